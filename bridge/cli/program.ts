import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packagePath } from '../files/package.js';
import type { Output } from './output.js';

const repeatable = (value: string, before: string[] = []): string[] => [...before, value];

/** The flags of every command that simulates a design. */
function designFlags(command: Command): Command {
  return command
    .option('--chip <chip>', "with no config, use this chip's reference clone")
    .option('--sim <name>', 'icarus or verilator', 'icarus')
    .option('--bus <bus>', 'use only this bus')
    .option('--define <name[=value]>', 'define a Verilog macro', repeatable)
    .option('--pin <name=level>', 'hold a strap at 0 or 1', repeatable)
    .option('--exact', 'require the reference choice wherever a rule is open')
    .option('--waves <when>', 'write waveforms for all, failure or off', 'failure')
    .option('--out <dir>', 'where to write waveforms and reports', 'out')
    .option('--jobs <n>', 'simulations at a time (default: one for each core)')
    .option('--timeout <seconds>', 'how long a simulator may make no progress', '10')
    .option('--json', 'print one JSON object and nothing else');
}

/** The commands and their flags. Each command's code is loaded only when it runs. `done` gets its exit status. */
export function makeProgram(output: Output, done: (status: number) => void): Command {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('comseg').description(description).version(version).exitOverride();

  designFlags(
    program.command('run').description('run scenarios against a design').argument('[config]', 'default: comseg.yaml'),
  )
    .option('--script <file>', 'run this script rather than the directed set', repeatable)
    .option('--lockstep', 'exchange one clock edge at a time: slower, with the same results')
    .option('--seed <n>', "seeds Verilator's initial state", '1')
    .option('--bail', 'stop at the first mismatch')
    .option('--glass', "draw the glass, decoded from the design's pins, after each scenario")
    .action(async (config, flags) => done(await (await import('./run.js')).run(output, config, flags)));

  program
    .command('show')
    .description('run a script on the model alone, and draw the glass')
    .argument('[config]', 'take the chip, font, clock and board from this config')
    .option('--chip <chip>', 'the chip')
    .requiredOption('--script <file>', 'the script')
    .option('--bus <bus>', "default: the chip's first")
    .option('--pin <name=level>', 'hold a strap at 0 or 1', repeatable)
    .option('--font <file>', 'the character ROM, as $readmemh text')
    .option('--board <name=value>', 'a supply, resistor or analogue pin, such as vdd=3.3', repeatable)
    .option('--png <file>', 'draw to a PNG rather than the terminal')
    .option('--json', 'print one JSON object and nothing else')
    .action(async (config, flags) => done(await (await import('./show.js')).show(output, config, flags)));

  return program;
}
