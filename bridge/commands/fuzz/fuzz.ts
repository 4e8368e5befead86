import { plural } from '../../base/units.js';
import { chooseConfig, scopeOf } from '../../config/choose.js';
import { Progress } from '../../report/progress.js';
import { coverageOf } from '../../report/result.js';
import { fuzzLine, scenarioReport, scriptListing } from '../../report/text.js';
import { buildDesign, chooseSimulator, type Design } from '../../sim/design.js';
import { generate } from '../../stimulus/random-run.js';
import type { Reporter } from '../publish.js';
import { announceReference, checkWritable, publish } from '../publish.js';
import { againWords, type BatchOptions, claimFolder, regressionOptions, seedWords } from '../scenario/batch.js';
import { describeRun } from '../scenario/regression.js';
import { recordShard, WHOLE } from '../scenario/shard.js';
import { type Check, withCheckers } from '../scenario/threads/checkers.js';
import { Trial } from '../scenario/trial.js';
import { type Failure, reduce } from './reduce.js';
import { search, Totals } from './search.js';

export interface FuzzOptions extends BatchOptions {
  readonly runs?: number;
  /** Seconds after which no run starts. Default: 60, unless `runs` is given. */
  readonly time?: number;
  /** The most seconds to spend on shrinking a failure. */
  readonly shrinkTime: number;
}

const DEFAULT_TIME = 60;

export async function fuzz(output: Reporter, options: FuzzOptions): Promise<number> {
  const { shard } = options;
  const out = claimFolder(options);
  const config = chooseConfig(options);
  const { chip } = config;
  const simulator = chooseSimulator(options.sim, config);
  const scope = scopeOf(config, options);
  const settings = regressionOptions(options, out);
  const { seed } = settings;
  const { runs = Infinity, shrinkTime } = options;
  const time = options.time ?? (options.runs === undefined ? DEFAULT_TIME : undefined);
  const limit = time ?? Infinity;
  const files = { out, junit: options.junit };
  checkWritable(files);
  const buses = scope.buses.map(({ name }) => name);
  const plan = { simulator: simulator.name, exact: settings.exact, seed, runs, time, buses, pins: scope.pins };
  const record = shard && recordShard(shard, config, out, plan);
  announceReference(output, config);
  const design = await buildDesign(config, simulator, { internals: options.internals });

  const progress = new Progress(output);
  const totals = new Totals();
  let passed = 0;
  let failedRun: number | undefined;
  let failure: Failure | undefined;
  const conclude = (error?: string): number => {
    progress.close();
    const scenarios = [...totals.results(), ...(failure ? [failure.result] : [])];
    const result = describeRun(design, settings, scenarios);
    const summary = { seed, passed, failedRun };
    output.say(fuzzLine(summary));
    for (const scenario of scenarios) output.say(scenarioReport(chip, scenario));
    if (failure) output.say(scriptListing(failure.script, failure.steps));
    const notes = [...result.notes, ...(failure?.notes ?? [])];
    const part = record && { shard: record, mayBeEmpty: true };
    return publish(output, { ...result, ...part, notes, error, fuzz: summary, script: failure?.script.path }, files);
  };
  output.onInterrupt(conclude);

  const nameOf = (index: number): string => `fuzz-${seed}-${index}`;
  const trialOf = (loaded: Design, index: number): Trial =>
    new Trial(loaded, scope, generate(scope, seed, index), settings, (scenario, stateSeed) => [
      ...againWords(config, options, scenario),
      ...seedWords(simulator, stateSeed),
    ]);
  const started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  const searchAndReduce = async (check: Check, loaded: Design): Promise<void> => {
    const found = await search({
      runs,
      shard: shard ?? WHOLE,
      jobs: settings.jobs,
      expired: () => elapsed() >= limit,
      simulate: (index) => trialOf(loaded, index).simulate(nameOf(index), check),
      onPass: (result) => {
        totals.add(result);
        const { hit, total } = coverageOf(chip, totals.results());
        const share = Math.max((++passed * (shard?.count ?? 1)) / runs, elapsed() / limit);
        progress.update(share, `${plural(passed, 'run')} in ${Math.round(elapsed())} s, ${hit} of ${total} points`);
      },
    });
    if (found) {
      failedRun = found.index;
      failure = await reduce(trialOf(loaded, found.index), found.result, {
        name: nameOf(found.index),
        origin: `Run ${found.index} of fuzzing seed ${seed}`,
        seconds: shrinkTime,
        onSaved: (saved) => {
          failure = saved;
        },
        onProgress: (share, text) => progress.update(share, text),
      });
    }
  };
  await withCheckers(design, settings.threadScript, searchAndReduce).finally(() => progress.close());
  return conclude();
}
