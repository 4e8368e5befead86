import { InputError, quoted } from '../../base/errors.js';
import { plural } from '../../base/units.js';
import { type Output, onInterrupt } from '../../cli/terminal.js';
import { wholeNumber } from '../../cli/values.js';
import { chooseConfig, scopeOf } from '../../config/choose.js';
import { Progress } from '../../report/progress.js';
import { coverageOf } from '../../report/result.js';
import { fuzzLine, scenarioReport, scriptListing } from '../../report/text.js';
import { buildDesign, findSimulator } from '../../sim/design.js';
import { generate } from '../../stimulus/random-run.js';
import { checkWritable, publish } from '../publish.js';
import { againWords, type BatchFlags, batchOptions, claimShard, seedWords } from '../scenario/batch.js';
import { describeRun } from '../scenario/regression.js';
import { recordShard, WHOLE } from '../scenario/shard.js';
import { type Failure, reduce } from './reduce.js';
import { search, Totals } from './search.js';
import { Trial } from './trial.js';

export interface FuzzFlags extends BatchFlags {
  readonly runs?: string;
  readonly time?: string;
  readonly shrinkTime: string;
}

const MOST_RUNS = 1_000_000_000;
const DEFAULT_TIME = '60s';
const SECONDS_IN: Readonly<Record<string, number>> = { ms: 0.001, '': 1, s: 1, m: 60, min: 60, h: 3600 };

function seconds(flag: string, text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?(ms|s|m|min|h)?$/.exec(text.toLowerCase()) ?? [];
  if (number !== undefined) return Number(number) * SECONDS_IN[unit];
  throw new InputError(`${flag} takes a duration such as 90s, 10m or 2h, not ${quoted(text)}`);
}

export async function fuzz(output: Output, path: string | undefined, flags: FuzzFlags): Promise<number> {
  const { shard, out } = claimShard(flags);
  const config = chooseConfig(path, flags);
  const { chip } = config;
  const simulator = findSimulator(flags.sim);
  const scope = scopeOf(config, flags);
  const options = batchOptions(flags, out);
  const { seed } = options;
  const runs = flags.runs === undefined ? MOST_RUNS : wholeNumber('--runs', flags.runs, 1, MOST_RUNS);
  const time = flags.time ?? (flags.runs === undefined ? DEFAULT_TIME : undefined);
  const limit = time === undefined ? Infinity : seconds('--time', time);
  const shrinkTime = seconds('--shrink-time', flags.shrinkTime);
  const files = { out, junit: flags.junit };
  checkWritable(files);
  const buses = scope.buses.map(({ name }) => name);
  const plan = { simulator: simulator.name, exact: options.exact, seed, runs, time, buses, pins: scope.pins };
  const record = shard && recordShard(shard, config, out, plan);
  const design = await buildDesign(config, simulator, { internals: flags.internals });

  const progress = new Progress(output);
  const totals = new Totals();
  let passed = 0;
  let failedRun: number | undefined;
  let failure: Failure | undefined;
  const conclude = (error?: string): number => {
    progress.close();
    const scenarios = [...totals.results(), ...(failure ? [failure.result] : [])];
    const result = describeRun(design, options, scenarios);
    const summary = { seed, passed, failedRun };
    output.say(fuzzLine(summary));
    for (const scenario of scenarios) output.say(scenarioReport(chip, scenario));
    if (failure) output.say(scriptListing(failure.script, failure.steps));
    const notes = [...result.notes, ...(failure?.notes ?? [])];
    const part = record && { shard: record, mayBeEmpty: true };
    return publish(output, { ...result, ...part, notes, error, fuzz: summary, script: failure?.script.path }, files);
  };
  onInterrupt(conclude);

  const nameOf = (index: number): string => `fuzz-${seed}-${index}`;
  const trialOf = (index: number): Trial =>
    new Trial(design, scope, generate(scope, seed, index), options, (scenario, stateSeed) => [
      ...againWords(config, flags, scenario),
      ...seedWords(simulator, stateSeed),
    ]);
  const started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  try {
    const found = await search({
      runs,
      shard: shard ?? WHOLE,
      jobs: options.jobs,
      expired: () => elapsed() >= limit,
      simulate: (index) => trialOf(index).simulate(nameOf(index)),
      onPass: (result) => {
        totals.add(result);
        const { hit, total } = coverageOf(chip, totals.results());
        const share = Math.max((++passed * (shard?.count ?? 1)) / runs, elapsed() / limit);
        progress.update(share, `${plural(passed, 'run')} in ${Math.round(elapsed())} s, ${hit} of ${total} points`);
      },
    });
    if (found) {
      failedRun = found.index;
      failure = await reduce(trialOf(found.index), found.result, {
        name: nameOf(found.index),
        origin: `Run ${found.index} of fuzzing seed ${seed}`,
        seconds: shrinkTime,
        onSaved: (saved) => {
          failure = saved;
        },
        onProgress: (share, text) => progress.update(share, text),
      });
    }
  } finally {
    progress.close();
  }
  return conclude();
}
