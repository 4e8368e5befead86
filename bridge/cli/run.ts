import { availableParallelism } from 'node:os';
import { drawGlass } from '../report/glass.js';
import { toJson } from '../report/json.js';
import { runSummary, scenarioReport } from '../report/text.js';
import { describeRun, type RegressionOptions, runRegression } from '../run/regression.js';
import { EXIT_CODES, type RunResult, runVerdict, type ScenarioResult } from '../run/result.js';
import { romOf } from '../run/scenario-run.js';
import { chooseScenarios } from '../run/scenarios.js';
import { buildDesign, findSimulator } from '../sim/design.js';
import { onInterrupt } from './interrupt.js';
import { againWords, chooseConfig, type DesignFlags, oneOf, scopeOf, wholeNumber } from './options.js';
import type { Output } from './output.js';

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
    output.say(runSummary(chip, result));
    output.result(() => toJson(result));
    return EXIT_CODES[runVerdict(result)];
  };
  onInterrupt((error) => conclude({ ...describeRun(design, options, finished), error }));
  return conclude(await runRegression(design, scenarios, options));
}
