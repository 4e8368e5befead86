import { type Declare, designFlags, repeatable } from './common.js';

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
    .action(async (config, flags) => done(await (await import('../run.js')).run(output, config, flags)));
};
