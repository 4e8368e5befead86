import { availableParallelism } from 'node:os';
import { drawGlass } from '../report/glass.js';
import { scenarioReport } from '../report/text.js';
import { describeRun, type RegressionOptions, runRegression } from '../run/regression.js';
import type { RunResult, ScenarioResult } from '../run/result.js';
import { romOf } from '../run/scenario-run.js';
import { chooseScenarios } from '../run/scenarios.js';
import { buildDesign, findSimulator } from '../sim/design.js';
import { onInterrupt } from './interrupt.js';
import { againWords, chooseConfig, type DesignFlags, oneOf, scopeOf, wholeNumber } from './options.js';
import type { Output } from './output.js';
import { publish } from './publish.js';

export interface RunFlags extends DesignFlags {
  readonly script?: readonly string[];
  readonly lockstep?: boolean;
  readonly waves: string;
  readonly out: string;
  readonly jobs?: string;
  readonly seed: string;
  readonly timeout: string;
  readonly bail?: boolean;
  readonly glass?: boolean;
  readonly internals?: boolean;
  readonly fst?: boolean;
  readonly vectors?: string;
}

export async function run(output: Output, path: string | undefined, flags: RunFlags): Promise<number> {
  const config = chooseConfig(path, flags);
  const { chip } = config;
  const simulator = findSimulator(flags.sim);
  const finished: ScenarioResult[] = [];
  const options: RegressionOptions = {
    exact: flags.exact,
    lockstep: flags.lockstep,
    bail: flags.bail,
    out: flags.out,
    internals: flags.internals,
    fst: flags.fst,
    waves: oneOf('--waves', flags.waves, ['all', 'failure', 'off']),
    jobs: flags.jobs === undefined ? availableParallelism() : wholeNumber('--jobs', flags.jobs, 1, 1024),
    seed: wholeNumber('--seed', flags.seed, 0, 2 ** 32 - 1),
    timeout: wholeNumber('--timeout', flags.timeout, 1, 86_400),
    rom: romOf(config),
    again: (scenario) => againWords(config, flags, scenario),
    onResult: (result) => {
      finished.push(result);
      output.say(scenarioReport(chip, result));
      if (flags.glass) output.say(drawGlass(result.glass));
    },
  };
  const scenarios = await chooseScenarios(flags.script ?? [], scopeOf(config, flags));
  const design = await buildDesign(config, simulator);
  const conclude = (result: RunResult): number => {
    return publish(output, result, flags);
  };
  onInterrupt((error) => conclude({ ...describeRun(design, options, finished), error }));
  const recorder =
    flags.vectors === undefined
      ? undefined
      : new (await import('../vectors/record.js')).RunRecorder(design, flags.vectors);
  const result = await runRegression(design, scenarios, { ...options, probe: (scenario) => recorder?.probe(scenario) });
  const notes = [...result.notes, ...(recorder?.finish(result) ?? [])];
  if (config.font === 'learn' && options.rom)
    notes.push(...(await import('../report/learnt-font.js')).saveLearntFont(chip, options.rom, flags.out));
  return conclude({ ...result, notes });
}
