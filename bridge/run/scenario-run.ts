import { Rom } from '../../models/font/rom.js';
import type { Outcome } from '../check/outcome.js';
import type { Probe } from '../check/probe.js';
import type { Config } from '../config/config.js';
import { ToolError } from '../files/errors.js';
import { type Device, NoDevice } from '../link/device.js';
import type { Design } from '../sim/design.js';
import { DEFAULT_TIMEOUT, Simulation } from '../sim/simulation.js';
import { totalWidth } from '../sim/wiring.js';
import type { Scenario } from './scenarios.js';
import { Session, type SessionOptions } from './session.js';

/** How every scenario of a run is simulated and checked. */
export interface RunSettings {
  readonly exact?: boolean;
  readonly lockstep?: boolean;
  readonly seed?: number;
  readonly timeout?: number;
  /** Shared by the run's scenarios, so that a glyph learnt in one is required in the next. */
  readonly rom?: Rom;
}

/** What was found, and why the scenario did not reach its end if it did not. */
export interface Attempt {
  readonly outcome: Outcome;
  readonly error?: string;
}

export function romOf({ font }: Pick<Config, 'font'>): Rom | undefined {
  return font && new Rom(font === 'learn' ? undefined : font);
}

export function startSimulation(
  design: Design,
  { seed = 1, timeout = DEFAULT_TIMEOUT }: RunSettings,
  dumpFile?: string,
): Simulation {
  return new Simulation(design, { seed, timeout, dumpFile });
}

/** How to drive and check a design on one bus. */
export function sessionOptions(
  design: Design,
  { bus, pins, scoreboard }: Pick<Scenario, 'bus' | 'pins' | 'scoreboard'>,
  settings: RunSettings,
): SessionOptions {
  const { config, wiring } = design;
  const { chip, halves, coding, waive, board } = config;
  return {
    ...{ chip, halves, coding, waive, board, scoreboard },
    hostBus: bus,
    pins: { ...pins, ...config.pins },
    exact: settings.exact,
    lockstep: settings.lockstep,
    rom: settings.rom ?? romOf(config),
    singleClock: wiring.singleClock,
    panel: { showsM: coding.levels !== undefined || wiring.m !== undefined },
    bus: { release: true, sharedEnable: wiring.db.enable !== undefined && totalWidth(wiring.db.enable) === 1 },
  };
}

/** Runs `play` on a device. A simulator that fails gives an attempt with an error, holding all that came before. */
export async function attempt(
  device: Device,
  options: SessionOptions,
  play: (session: Session) => Promise<void>,
): Promise<Attempt> {
  let session: Session | undefined;
  try {
    session = new Session(device, options);
    await play(session);
  } catch (error) {
    if (session && error instanceof ToolError) return { outcome: await session.finish(), error: error.message };
    await device.close();
    throw error;
  }
  return { outcome: await session.finish() };
}

/** Runs a scenario on the model alone, which gives the reference's outputs. */
export async function runModel(
  scenario: Scenario,
  options: Pick<SessionOptions, 'chip' | 'halves' | 'exact' | 'waive' | 'rom' | 'board' | 'startReset' | 'singleClock'>,
  probe?: Probe,
): Promise<Outcome> {
  const session = new Session(new NoDevice(), { ...options, hostBus: scenario.bus, pins: scenario.pins, probe });
  await session.play(scenario.actions);
  return session.finish();
}
