import type { Command } from 'commander';
import type { Output } from '../terminal.js';

/**
 * Adds commands to the program. Every start pays for what these files import, so each loads its command's code only in
 * the action. `done` takes the exit status.
 */
export type Declare = (program: Command, output: Output, done: (status: number) => void) => void;

export const repeatable = (value: string, before: string[] = []): string[] => [...before, value];

export const JSON_FLAG = ['--json', 'print one JSON object and nothing else'] as const;
export const PIN_FLAG = ['--pin <name=level>', 'hold a strap at 0 or 1', repeatable] as const;
export const OUT_FLAG = ['--out <dir>', 'where to write waveforms and reports', 'out'] as const;

/** The flags of every command that simulates a design. */
export function designFlags(command: Command): Command {
  return command
    .option('--chip <chip>', "with no config, use this chip's reference clone")
    .option('--sim <name>', 'icarus or verilator', 'icarus')
    .option('--bus <bus>', 'use only this bus')
    .option('--define <name[=value]>', 'define a Verilog macro', repeatable)
    .option(...PIN_FLAG)
    .option('--exact', 'require the reference choice wherever a rule is open')
    .option('--waves <when>', 'write waveforms for all, failure or off', 'failure')
    .option('--internals', "dump the design's own signals with the waveforms")
    .option('--fst', 'write FST as well as VCD (needs vcd2fst)')
    .option(...OUT_FLAG)
    .option('--jobs <n>', 'simulations at a time (default: one for each core)')
    .option('--timeout <seconds>', 'how long a simulator may make no progress', '10')
    .option(...JSON_FLAG);
}
