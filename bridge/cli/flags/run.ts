import { type Declare, designFlags, JSON_FLAG, OUT_FLAG, repeatable } from './common.js';

export const JUNIT_FLAG = ['--junit <file>', 'write the results as JUnit XML'] as const;
export const SHARD_FLAG = ['--shard <i/n>', 'do part I of N, counting from 1; `comseg merge` joins them'] as const;

export const declareRun: Declare = (program, output, done) => {
  designFlags(
    program.command('run').description('run scenarios against a design').argument('[config]', 'default: comseg.yaml'),
  )
    .option('--script <file>', 'run this script rather than the directed set', repeatable)
    .option('--lockstep', 'exchange one clock edge at a time: slower, with the same results')
    .option('--seed <n>', "seeds Verilator's initial state", '1')
    .option('--bail', 'stop at the first mismatch')
    .option('--glass', "draw the glass, decoded from the design's pins, after each scenario")
    .option('--vectors <dir>', "record a passing run as vectors with the design's own phase and ports")
    .option(...SHARD_FLAG)
    .option(...JUNIT_FLAG)
    .action(async (config, flags) => done(await (await import('../../commands/run.js')).run(output, config, flags)));

  program
    .command('merge')
    .description('join the shards of a run or of fuzzing into one verdict')
    .argument('<results...>', "the shards' results.json files, or the folders that --out named")
    .option(...OUT_FLAG)
    .option(...JUNIT_FLAG)
    .option(...JSON_FLAG)
    .action(async (paths, flags) => done((await import('../../commands/merge.js')).merge(output, paths, flags)));
};
