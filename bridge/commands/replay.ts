import { InOrder } from '../base/pool.js';
import type { RunResult, ScenarioResult } from '../report/result.js';
import { scenarioReport } from '../report/text.js';
import { buildDesign, chooseSimulator } from '../sim/design.js';
import type { Reporter } from './publish.js';
import { announceReference, checkWritable, publish } from './publish.js';
import { type BatchOptions, designWords, regressionOptions, seedWords } from './scenario/batch.js';
import { describeRun, runRegression } from './scenario/regression.js';
import { romOf } from './scenario/session-setup.js';
import { checkTakesClock, chooseStored, fitNotes } from './vectors/fit.js';
import { storedScenarios } from './vectors/stored.js';

export interface ReplayOptions extends BatchOptions {
  readonly bail?: boolean;
}

export async function replay(output: Reporter, vectors: string, options: ReplayOptions): Promise<number> {
  const { written, config, playable, notes } = chooseStored(vectors, options);
  const simulator = chooseSimulator(options.sim, config);
  const settings = { ...regressionOptions(options, options.out), exact: false, bail: options.bail, rom: romOf(config) };
  checkWritable(options);
  announceReference(output, config);
  const design = await buildDesign(config, simulator, { internals: options.internals });
  checkTakesClock(config, design.wiring);

  const finished: ScenarioResult[] = [];
  const printed = new InOrder<ScenarioResult>((result) => output.say(scenarioReport(config.chip, result)));
  const conclude = (result: RunResult): number => {
    printed.flush();
    const all = [...result.notes, ...notes, ...fitNotes(playable, written, design, result)];
    return publish(output, { ...result, notes: all }, options);
  };
  const interrupt = new AbortController();
  output.onInterrupt((error) => {
    interrupt.abort(error);
    conclude({ ...describeRun(design, settings, finished.filter(Boolean)), error });
  });
  const result = await runRegression(design, storedScenarios(playable), {
    ...settings,
    again: ({ script }) => [
      ...['comseg', 'replay', script],
      ...(config.reference ? [] : [config.file]),
      ...designWords(config, options),
      ...seedWords(simulator, settings.seed),
    ],
    interrupt: interrupt.signal,
    onResult: (result, position) => {
      finished[position] = result;
      printed.add(position, result);
    },
  });
  return conclude(result);
}
