import { InOrder } from '../base/pool.js';
import { type Output, onInterrupt } from '../cli/terminal.js';
import type { RunResult, ScenarioResult } from '../report/result.js';
import { scenarioReport } from '../report/text.js';
import { buildDesign, findSimulator } from '../sim/design.js';
import { checkWritable, publish } from './publish.js';
import { type BatchFlags, batchOptions, seedWords } from './scenario/batch.js';
import { describeRun, runRegression } from './scenario/regression.js';
import { romOf } from './scenario/session-setup.js';
import { chooseStored, fitNotes } from './vectors/fit.js';
import { storedScenarios } from './vectors/stored.js';

export interface ReplayFlags extends BatchFlags {
  readonly bail?: boolean;
}

export async function replay(
  output: Output,
  vectors: string,
  path: string | undefined,
  flags: ReplayFlags,
): Promise<number> {
  const simulator = findSimulator(flags.sim);
  const { written, config, playable, notes } = chooseStored(vectors, path, flags);
  const options = { ...batchOptions(flags, flags.out), exact: false, bail: flags.bail, rom: romOf(config) };
  checkWritable(flags);
  const design = await buildDesign(config, simulator, { internals: flags.internals });

  const finished: ScenarioResult[] = [];
  const printed = new InOrder<ScenarioResult>((result) => output.say(scenarioReport(config.chip, result)));
  const conclude = (result: RunResult): number => {
    printed.flush();
    const all = [...result.notes, ...notes, ...fitNotes(playable, written, design, result)];
    return publish(output, { ...result, notes: all }, flags);
  };
  onInterrupt((error) => conclude({ ...describeRun(design, options, finished.filter(Boolean)), error }));
  const result = await runRegression(design, storedScenarios(playable), {
    ...options,
    again: ({ script }) => [
      ...['comseg', 'replay', script],
      ...(config.reference ? [] : [config.file]),
      ...(flags.chip === undefined ? [] : ['--chip', config.chip.name]),
      ...(flags.sim === 'icarus' ? [] : ['--sim', flags.sim]),
      ...(flags.define ?? []).flatMap((define) => ['--define', define]),
      ...seedWords(simulator, options.seed),
    ],
    onResult: (result, position) => {
      finished[position] = result;
      printed.add(position, result);
    },
  });
  return conclude(result);
}
