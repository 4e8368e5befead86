import { allProbes, type Probe } from '../check/probe.js';
import { RecordingDevice } from '../link/device.js';
import type { Design } from '../sim/design.js';
import { type ScenarioResult, scenarioVerdict } from './result.js';
import { attempt, type RunSettings, sessionOptions, startSimulation } from './scenario-run.js';
import type { Scenario } from './scenarios.js';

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

/** Simulates and checks one scenario. */
export async function runScenario(
  design: Design,
  scenario: Scenario,
  options: ScenarioOptions,
): Promise<ScenarioResult> {
  const started = performance.now();
  const simulation = startSimulation(design, options);
  const device = new RecordingDevice(simulation);
  const { outcome, error } = await attempt(
    device,
    {
      ...sessionOptions(design, scenario, options),
      probe: allProbes([options.probe?.(scenario)]),
      stop: ({ findings }) => options.bail === true && findings.mismatches.length > 0,
    },
    (session) => (scenario.windows ? session.playWindows(scenario.windows()) : session.play(scenario.actions)),
  );
  const verdict = scenarioVerdict(outcome, error);
  return {
    id: scenario.id,
    name: scenario.name,
    bus: scenario.bus.name,
    verdict,
    error,
    ...outcome,
    seconds: (performance.now() - started) / 1000,
    again: options.again?.(scenario),
    files: {},
    log: verdict === 'fail' ? simulation.log || undefined : undefined,
  };
}
