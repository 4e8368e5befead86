import { type Declare, designFlags } from './common.js';
import { JUNIT_FLAG, SHARD_FLAG } from './run.js';

export const declareFuzz: Declare = (program, output, done) => {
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
    .action(async (config, flags) =>
      done(await (await import('../../commands/fuzz/fuzz.js')).fuzz(output, config, flags)),
    );
};
