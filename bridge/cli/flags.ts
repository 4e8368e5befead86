/** The flags that several commands share, and the turning of their text into options. */
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { InputError, quoted } from '../base/errors.js';
import { formatCount } from '../base/limits.js';
import { unknownName } from '../base/names.js';
import { wholeNumber } from '../base/units.js';
import type { Reporter } from '../commands/publish.js';
import type { BatchOptions, DesignOptions } from '../commands/scenario/batch.js';
import { checkSetting, type Setting } from '../config/choose.js';
import { MOST_SHARDS, type Shard } from '../report/result.js';

/**
 * Adds commands to the program. Every start pays for what these files import, so each loads its command's code only in
 * the action. `done` takes the exit status.
 */
export type Declare = (program: Command, output: Reporter, done: (status: number) => void) => void;

export const repeatable = (value: string, before: string[] = []): string[] => [...before, value];

export const JSON_FLAG = ['--json', 'print one JSON object and nothing else'] as const;
export const PIN_FLAG = ['--pin <name=level>', 'hold a strap at 0 or 1', repeatable] as const;
export const PARAMETER_FLAG = [
  '--parameter <name=value>',
  'set a parameter or a generic of the top',
  repeatable,
] as const;
export const OUT_FLAG = ['--out <dir>', 'where to write waveforms and reports', 'out'] as const;
export const JUNIT_FLAG = ['--junit <file>', 'write the results as JUnit XML'] as const;
export const SHARD_FLAG = ['--shard <i/n>', 'do part I of N, counting from 1; `comseg merge` joins them'] as const;

/** The flags of every command that simulates a design. */
export function designFlags(command: Command): Command {
  return command
    .option('--chip <chip>', "with no config, use this chip's reference clone")
    .option('--sim <name>', 'icarus, verilator or ghdl (default: icarus, or ghdl for VHDL)')
    .option('--bus <bus>', 'use only this bus')
    .option('--define <name[=value]>', 'define a Verilog macro', repeatable)
    .option(...PARAMETER_FLAG)
    .option(...PIN_FLAG)
    .option('--exact', 'require the reference choice wherever a rule is open')
    .option('--waves <when>', 'write waveforms for all, failure or off', 'failure')
    .option('--internals', "dump the design's own signals with the waveforms")
    .option('--fst', 'write FST as well as VCD (needs vcd2fst)')
    .option('--plain-vcd', 'write a VCD of one-bit signals as well, for sigrok and PulseView')
    .option(...OUT_FLAG)
    .option('--jobs <n>', 'simulations at a time (default: one for each core)')
    .option('--timeout <seconds>', 'how long a simulator may make no progress', '10')
    .option(...JSON_FLAG);
}

/** Flags as commander gives them: those that need no reading are options already, and the rest are text. */
export interface DesignFlags extends Omit<DesignOptions, 'config' | 'defines' | 'parameters' | 'pins'> {
  readonly parameter?: readonly string[];
  readonly define?: readonly string[];
  readonly pin?: readonly string[];
}

export interface BatchFlags
  extends DesignFlags,
    Pick<BatchOptions, 'out' | 'junit' | 'exact' | 'internals' | 'fst' | 'plainVcd'> {
  readonly waves: string;
  readonly jobs?: string;
  readonly seed: string;
  readonly timeout: string;
  readonly shard?: string;
}

export const ifGiven = <Text, Value>(text: Text | undefined, parse: (text: Text) => Value): Value | undefined =>
  text === undefined ? undefined : parse(text);

export const numberFlag = (setting: Setting, text: string): number => checkSetting(setting, text, `--${setting}`);

/** `NAME=VALUE` flags as a record. With `bare`, a name alone is allowed and has that value. */
export function pairs(flag: string, items: readonly string[] = [], bare?: string): Record<string, string> {
  return Object.fromEntries(
    items.map((item) => {
      const [, name, value = bare] = /^([^=]+)(?:=(.*))?$/s.exec(item) ?? [];
      if (name === undefined || value === undefined)
        throw new InputError(`${flag} takes NAME=VALUE, not ${quoted(item)}`);
      return [name, value];
    }),
  );
}

export function oneOf<Choice extends string>(flag: string, text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((known) => known === text.toLowerCase());
  if (choice === undefined) throw new InputError(unknownName(`${flag} value`, text, choices));
  return choice;
}

/** The straps of `--pin NAME=LEVEL`. */
export function strapFlags(items: readonly string[]): Record<string, number> {
  const entries = Object.entries(pairs('--pin', items));
  return Object.fromEntries(entries.map(([name, level]) => [name, wholeNumber(`--pin ${name}`, level, 0, 1)]));
}

/** Nothing, unless the text is a shard's. */
export function parseShard(text: string): Shard | undefined {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  return index >= 1 && index <= count && count <= MOST_SHARDS ? { index, count } : undefined;
}

function shardFlag(text: string): Shard {
  const shard = parseShard(text);
  if (shard) return shard;
  throw new InputError(
    `--shard takes I/N, such as 2/4, with I from 1 to N and N up to ${formatCount(MOST_SHARDS)}, not ${quoted(text)}`,
  );
}

export function designOptions(config: string | undefined, flags: DesignFlags): DesignOptions {
  const { chip, sim, bus, define, pin } = flags;
  const parameters = pairs('--parameter', flags.parameter);
  return { config, chip, sim, bus, defines: pairs('--define', define, ''), parameters, pins: ifGiven(pin, strapFlags) };
}

export async function batchOptions(config: string | undefined, flags: BatchFlags): Promise<BatchOptions> {
  const { out, junit, exact, internals, fst, plainVcd } = flags;
  const shard = ifGiven(flags.shard, shardFlag);
  return {
    ...designOptions(config, flags),
    ...{ out, junit, exact, internals, fst, plainVcd, shard },
    waves: oneOf('--waves', flags.waves, ['all', 'failure', 'off']),
    jobs: ifGiven(flags.jobs, (text) => numberFlag('jobs', text)),
    // This file is only ever run as part of the bundle.
    threadScript: fileURLToPath(import.meta.url),
    seed: numberFlag('seed', flags.seed),
    timeout: numberFlag('timeout', flags.timeout),
  };
}
