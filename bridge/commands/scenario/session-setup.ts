import { Rom } from '../../../models/font/rom.js';
import type { Config } from '../../config/config.js';
import { NoDevice } from '../../link/device.js';
import type { OwnClock } from '../../link/followed-clock.js';
import { Session, type SessionOptions } from '../../link/session.js';
import { totalWidth } from '../../pins/wiring.js';
import type { Outcome } from '../../scoreboard/outcome.js';
import type { Probe } from '../../scoreboard/probe.js';
import type { Design } from '../../sim/design.js';
import { DEFAULT_TIMEOUT, Simulation } from '../../sim/simulation.js';
import type { Scenario } from '../../stimulus/scenarios.js';

/** How every scenario of a run is simulated and checked. */
export interface RunSettings {
  readonly exact?: boolean;
  readonly lockstep?: boolean;
  readonly seed?: number;
  readonly timeout?: number;
  /** Shared by the run's scenarios, so that a glyph learnt in one is required in the next. */
  readonly rom?: Rom;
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

function ownClockOf({ config: { chip, locate }, wiring }: Design): OwnClock | undefined {
  if (!wiring.followed) return undefined;
  return {
    name: wiring.followed.path.join('.'),
    speedUp: chip.hertz[1] / chip.hertz[0],
    hasExternal: wiring.gatedClock.length > 0,
    where: locate('clock'),
  };
}

/** How to drive and check a design on one bus. */
export function sessionOptions(
  design: Design,
  { bus, pins, vectorFile, powerOn }: Pick<Scenario, 'bus' | 'pins' | 'vectorFile' | 'powerOn'>,
  settings: RunSettings,
): SessionOptions {
  const { config, wiring } = design;
  const { chip, halves, coding, waive, board } = config;
  return {
    ...{ chip, halves, coding, waive, board, vectorFile },
    hostBus: bus,
    pins: { ...pins, ...config.pins },
    exact: settings.exact,
    lockstep: settings.lockstep,
    rom: settings.rom ?? romOf(config),
    singleClock: wiring.singleClock,
    ownClock: ownClockOf(design),
    boardReset: wiring.resets.length > 0,
    powerOn: powerOn || config.resetBy === 'power',
    panel: { showsM: coding.levels !== undefined || wiring.m !== undefined },
    bus: { release: true, sharedEnable: wiring.db.enable !== undefined && totalWidth(wiring.db.enable) === 1 },
  };
}

/** Runs a scenario on the model alone, which gives the reference's outputs. */
export async function runModel(
  scenario: Scenario,
  options: Pick<
    SessionOptions,
    | 'chip'
    | 'halves'
    | 'exact'
    | 'waive'
    | 'rom'
    | 'board'
    | 'glass'
    | 'startReset'
    | 'powerOn'
    | 'singleClock'
    | 'boardReset'
  >,
  probe?: Probe,
): Promise<Outcome> {
  const session = new Session(new NoDevice(), { ...options, hostBus: scenario.bus, pins: scenario.pins, probe });
  await session.play(scenario.actions);
  return session.finish();
}
