import { join } from 'node:path';
import { Rom } from '../../models/font/rom.js';
import { allProbes, type Probe } from '../check/probe.js';
import { RecordingDevice } from '../link/device.js';
import type { Design } from '../sim/design.js';
import { removeWaves } from '../wave/folder.js';
import { type ScenarioResult, scenarioVerdict } from './result.js';
import { attempt, type RunSettings, sessionOptions, startSimulation } from './scenario-run.js';
import type { Scenario } from './scenarios.js';
import type { Session } from './session.js';

export interface ScenarioOptions extends RunSettings {
  readonly waves: 'all' | 'failure' | 'off';
  /** The folder for waves and reports. */
  readonly out: string;
  /** Dump the design's own signals with the waves, and write FST beside VCD. */
  readonly internals?: boolean;
  readonly fst?: boolean;
  /** Stop at the first mismatch. */
  readonly bail?: boolean;
  /** The words of the command that would run this scenario again. */
  again?(scenario: Scenario): string[];
  /** A further probe for a scenario's first pass. */
  probe?(scenario: Scenario): Probe | undefined;
}

function copyOf(rom: Rom): Rom {
  const copy = new Rom(rom.rows.slice());
  copy.missing.set(rom.missing);
  return copy;
}

/** Simulates and checks one scenario. */
export async function runScenario(
  design: Design,
  scenario: Scenario,
  options: ScenarioOptions,
): Promise<ScenarioResult> {
  const started = performance.now();
  const folder = join(options.out, scenario.id);
  const settings = sessionOptions(design, scenario, options);
  const before = { ...settings, rom: settings.rom && copyOf(settings.rom) };
  const play = (session: Session): Promise<void> =>
    scenario.windows ? session.playWindows(scenario.windows()) : session.play(scenario.actions);
  const waves = options.waves === 'all' ? await import('../wave/recording.js') : undefined;
  let recording = waves && new waves.Recording(folder, settings, waves.WHOLE);
  const simulation = startSimulation(design, options);
  const device = new RecordingDevice(simulation);
  const { outcome, error } = await attempt(
    device,
    {
      ...settings,
      probe: allProbes([options.probe?.(scenario), recording?.probe]),
      stop: ({ findings }) => options.bail === true && findings.mismatches.length > 0,
    },
    play,
  );
  const verdict = scenarioVerdict(outcome, error);
  removeWaves(folder);
  if (verdict !== 'pass' && options.waves === 'failure') {
    const { Recording, extentAround } = await import('../wave/recording.js');
    const [mismatch] = outcome.mismatches;
    const time = mismatch?.time ?? outcome.time;
    const extent = extentAround(before, time);
    recording = new Recording(folder, before, extent, { time, mismatch });
    const end = Math.min(extent.until, outcome.time);
    const again = device.replay() ?? startSimulation(design, options);
    await attempt(again, { ...before, probe: recording.probe, stop: (_, now) => now >= end }, play);
  }
  return {
    id: scenario.id,
    name: scenario.name,
    bus: scenario.bus.name,
    verdict,
    error,
    ...outcome,
    seconds: (performance.now() - started) / 1000,
    again: options.again?.(scenario),
    files: (await recording?.save()) ?? {},
    log: verdict === 'fail' ? simulation.log || undefined : undefined,
  };
}
