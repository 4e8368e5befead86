/** The flags of `run`, `merge` and `fuzz`. */
import { InputError, quoted } from '../base/errors.js';
import {
  batchOptions,
  type Declare,
  designFlags,
  ifGiven,
  JSON_FLAG,
  JUNIT_FLAG,
  numberFlag,
  OUT_FLAG,
  repeatable,
  SHARD_FLAG,
} from './flags.js';

const SECONDS_IN: Readonly<Record<string, number>> = { ms: 0.001, '': 1, s: 1, m: 60, min: 60, h: 3600 };

function seconds(flag: string, text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?(ms|s|m|min|h)?$/.exec(text.toLowerCase()) ?? [];
  if (number !== undefined) return Number(number) * SECONDS_IN[unit];
  throw new InputError(`${flag} takes a duration such as 90s, 10m or 2h, not ${quoted(text)}`);
}

const declareRun: Declare = (program, output, done) => {
  designFlags(
    program.command('run').description('run scenarios against a design').argument('[config]', 'default: comseg.yaml'),
  )
    .option('--script <file>', "run this script, or the scenario of this name, rather than the chip's own", repeatable)
    .option('--thorough', 'the sign-off: every scenario on every bus, and seeded random traffic. Best on Verilator')
    .option('--lockstep', 'exchange one clock edge at a time: slower, with the same results')
    .option('--seed <n>', "seeds Verilator's initial state", '1')
    .option('--bail', 'stop at the first mismatch')
    .option('--shrink-time <duration>', 'the longest to spend on shrinking the first failure', '8s')
    .option('--rtl-coverage', "count the lines and toggles of the design's own source that were reached (Verilator)")
    .option(
      '--diagnose-time <duration>',
      'the longest to spend on trying changes to the config when most scenarios fail',
      '20s',
    )
    .option('--glass', "draw the glass, decoded from the design's pins, after each scenario")
    .option('--vectors <dir>', "record a passing run as vectors with the design's own phase and ports")
    .option(...SHARD_FLAG)
    .option(...JUNIT_FLAG)
    .action(async (config, flags) => {
      const options = {
        ...flags,
        ...(await batchOptions(config, flags)),
        scripts: flags.script,
        diagnoseTime: seconds('--diagnose-time', flags.diagnoseTime),
        shrinkTime: seconds('--shrink-time', flags.shrinkTime),
      };
      done(await (await import('../commands/run.js')).run(output, options));
    });
};

const declareMerge: Declare = (program, output, done) => {
  program
    .command('merge')
    .description('join the shards of a run or of fuzzing into one verdict')
    .argument('<results...>', "the shards' results.json files, or the folders that --out named")
    .option(...OUT_FLAG)
    .option(...JUNIT_FLAG)
    .option(...JSON_FLAG)
    .action(async (paths, flags) => done((await import('../commands/merge.js')).merge(output, paths, flags)));
};

const declareFuzz: Declare = (program, output, done) => {
  designFlags(
    program
      .command('fuzz')
      .description('send random legal traffic, and shrink a failure to a short script')
      .argument('[config]', 'default: comseg.yaml'),
  )
    .option('--seed <n>', 'chooses the traffic', '1')
    .option('--runs <n>', 'stop after this many runs, over all shards')
    .option('--time <duration>', 'start no run after this long, such as 90s or 10m (default: 60s, without --runs)')
    .option('--shrink-time <duration>', 'the longest to spend on shrinking a failure', '60s')
    .option(...SHARD_FLAG)
    .option(...JUNIT_FLAG)
    .action(async (config, flags) => {
      const options = {
        ...(await batchOptions(config, flags)),
        runs: ifGiven(flags.runs, (text) => numberFlag('runs', text)),
        time: ifGiven(flags.time, (text) => seconds('--time', text)),
        shrinkTime: seconds('--shrink-time', flags.shrinkTime),
      };
      done(await (await import('../commands/fuzz/fuzz.js')).fuzz(output, options));
    });
};

export const declareSimulating: Declare = (...context) => {
  for (const declare of [declareRun, declareMerge, declareFuzz]) declare(...context);
};
