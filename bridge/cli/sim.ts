/** The flags of `sim` and `flags`, and of the bridge that a bench starts for itself. */
import type { Command } from 'commander';
import { InputError, quoted } from '../base/errors.js';
import { parseTime } from '../base/units.js';
import type { ServeOptions } from '../commands/sim/sim.js';
import {
  type Declare,
  ifGiven,
  JSON_FLAG,
  JUNIT_FLAG,
  numberFlag,
  OUT_FLAG,
  oneOf,
  pairs,
  repeatable,
} from './flags.js';

interface ReportFlags extends Pick<ServeOptions, 'out' | 'junit' | 'strict'> {
  readonly waves: string;
  readonly timeout: string;
  readonly transfers?: string;
}

function reportFlags(command: Command): Command {
  return command
    .option('--strict', 'fail on any warning')
    .option('--waves <when>', 'write waveforms for all, failure or off', 'failure')
    .option('--transfers <n>', 'how many transfers to list (default: none, or 100,000 with --json)')
    .option('--timeout <seconds>', 'how long the simulator may spend on one time step', '10')
    .option(...OUT_FLAG)
    .option(...JUNIT_FLAG)
    .option(...JSON_FLAG);
}

function reportOptions({ out, junit, strict, waves, timeout, transfers }: ReportFlags): ServeOptions {
  return {
    ...{ out, junit, strict },
    waves: oneOf('--waves', waves, ['all', 'failure', 'off']),
    timeout: numberFlag('timeout', timeout),
    transfers: ifGiven(transfers, (text) => numberFlag('transfers', text)),
  };
}

function timeFlag(text: string): number {
  const time = parseTime(text);
  if (time !== undefined && time > 0 && Number.isSafeInteger(time)) return time;
  throw new InputError(`--time takes a simulated time with its unit, such as 200ms, not ${quoted(text)}`);
}

export const declareSim: Declare = (program, output, done) => {
  const commands = () => import('../commands/sim/sim.js');
  const sim = program
    .command('sim')
    .description('build and run your own test bench, with the model in it as the chip or as a monitor')
    .argument('<file...>', 'Verilog or VHDL files, folders of them or file lists, and any +plusargs')
    .option('--top <name>', 'default: the module or entity that no other instantiates')
    .option('--sim <name>', 'icarus, verilator or ghdl (default: icarus, or ghdl for VHDL)')
    .option('--include <dir>', 'a folder of headers', repeatable)
    .option('--define <name[=value]>', 'define a Verilog macro', repeatable)
    .option('--parameter <name=value>', 'set a parameter or a generic of the top', repeatable)
    .option('--time <time>', 'end the simulation at this simulated time, such as 200ms');
  reportFlags(sim).action(async (words: string[], flags) => {
    const options = {
      ...reportOptions(flags),
      ...{ top: flags.top, sim: flags.sim, includes: flags.include },
      defines: pairs('--define', flags.define, ''),
      parameters: pairs('--parameter', flags.parameter),
      time: ifGiven(flags.time, timeFlag),
      plusargs: words.filter((word) => word.startsWith('+')),
    };
    const files = words.filter((word) => !word.startsWith('+'));
    done(await (await commands()).sim(output, files, options));
  });

  program
    .command('flags')
    .description("print what your own Makefile adds to a simulator's commands, to have the model in its bench")
    .argument('<simulator>', 'icarus, verilator or ghdl')
    .option('--compile', 'the words for the command that compiles (the default)')
    .option('--run', 'the words for the end of the command that runs')
    .option(...JSON_FLAG)
    .action(async (name, flags) => done(await (await commands()).flags(output, name, flags)));

  reportFlags(program.command('serve', { hidden: true })).action(async (flags) =>
    done(await (await commands()).serve(output, reportOptions(flags))),
  );
};
