/** The flags of `init`, `list` and `doctor`. */
import { type Declare, ifGiven, JSON_FLAG, oneOf, PARAMETER_FLAG, pairs, repeatable } from './flags.js';

export const declareSetup: Declare = (program, output, done) => {
  program
    .command('init')
    .description("write a comseg.yaml from a design's ports")
    .argument('<file...>', 'Verilog or VHDL files, or folders of them')
    .requiredOption('--chip <chip>', 'the chip that the design clones')
    .option('--top <module>', 'default: the module or entity that no other instantiates')
    .option('--include <dir>', 'a folder of headers', repeatable)
    .option('--define <name[=value]>', 'define a Verilog macro', repeatable)
    .option(...PARAMETER_FLAG)
    .option('--sim <name>', 'read the ports with icarus, verilator or ghdl (default: the first that can)')
    .option('--output <file>', 'the config to write', 'comseg.yaml')
    .option('--force', 'replace it if it exists')
    .action(async (files, flags) => {
      const [defines, parameters] = [pairs('--define', flags.define, ''), pairs('--parameter', flags.parameter)];
      const options = { ...flags, includes: flags.include, defines, parameters };
      done(await (await import('../commands/init/init.js')).init(output, files, options));
    });
  program
    .command('list')
    .description("print a chip's scenarios, rules and instructions")
    .argument('[what]', 'scenarios, rules or instructions (default: all)')
    .option('--chip <chip>', 'the chip')
    .option('--config <file>', 'list the scenarios that this design can run (default: comseg.yaml, without --chip)')
    .option(...JSON_FLAG)
    .action(async (what, flags) => {
      const { list, SUBJECTS } = await import('../commands/list.js');
      done(await list(output, { ...flags, only: ifGiven(what, (text: string) => oneOf('list', text, SUBJECTS)) }));
    });
  program
    .command('doctor')
    .description('check the tools, and run a short co-simulation on each simulator')
    .option('--sim <name>', 'check only what this simulator needs')
    .option(...JSON_FLAG)
    .action(async (flags) => done(await (await import('../commands/doctor.js')).doctor(output, flags)));
};
