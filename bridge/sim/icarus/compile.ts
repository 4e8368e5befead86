/** Runs Icarus's compiler. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { isFile } from '../../base/paths.js';
import { runTool } from '../../base/processes.js';
import type { Rtl } from '../../config/config.js';
import type { Reads } from '../cache.js';
import { type Compilation, type Dialect, dialectsOf, firstThatCompiles, isSystemVerilog } from '../dialects.js';
import { includeFolders, readsOf } from '../inputs.js';
import { compileError } from '../simulator.js';

const TOOL = 'Icarus Verilog';

/** Icarus ends its program with the files' names, in which it leaves a double quote bare for vvp to stumble on. */
function escapeFileNames(program: string): void {
  const text = readFileSync(program, 'latin1');
  const start = text.lastIndexOf('\n:file_names');
  const names = text.slice(start).replace(/(?<=^ +").*(?=";$)/gm, (name) => name.replaceAll('"', '\\042'));
  if (names !== text.slice(start)) writeFileSync(program, text.slice(0, start) + names, 'latin1');
}

interface Way {
  readonly flags: readonly string[];
  readonly files: readonly string[];
}

/** The ways to read the sources in a dialect, in the order in which to try them. */
function waysToRead({ sources }: Rtl, dialect: Dialect, folder: string): Way[] {
  if (dialect === 'systemverilog') return [{ flags: ['-g2012'], files: [...sources] }];
  if (!sources.some(isSystemVerilog)) {
    // Without v2009 a call such as $countones compiles, and then cannot run.
    const flags = ['-g2005', '-mv2009'];
    // Icarus's extended types reserve `logic` and `bool`, but a design may rely on them for `wire real`.
    return [[...flags, '-gno-xtypes'], flags].map((way) => ({ flags: way, files: [...sources] }));
  }
  // Icarus has one language for a whole design, so beside SystemVerilog a Verilog file keeps only its own keywords.
  const [begin, end] = [join(folder, 'begin.v'), join(folder, 'end.v')];
  writeFileSync(begin, '`begin_keywords "1364-2005"\n');
  writeFileSync(end, '`end_keywords\n');
  return [{ flags: ['-g2012'], files: sources.flatMap((file) => (isSystemVerilog(file) ? file : [begin, file, end])) }];
}

/** Compiles the design under a top module of ours into `design.vvp`. */
export async function compile(rtl: Rtl, top: string, text: string, folder: string): Promise<Reads> {
  const path = (name: string): string => join(folder, name);
  writeFileSync(path(`${top}.v`), text);
  // With no `timescale Icarus counts in seconds. Only a command file can set the default.
  writeFileSync(path('options'), '+timescale+1ns/1ps\n');
  const args = [
    ...['-o', path('design.vvp'), '-s', top, '-c', path('options'), `-Mall=${path('reads')}`],
    ...includeFolders(rtl).map((include) => `-I${include}`),
    ...Object.entries(rtl.defines).map(([name, value]) => `-D${name}${value && `=${value}`}`),
    ...(rtl.flags?.icarus ?? []),
  ];
  const ways = dialectsOf(rtl).flatMap((dialect) => waysToRead(rtl, dialect, folder));
  const attempt = ({ flags, files }: Way): Promise<Compilation> =>
    runTool('iverilog', [...flags, ...args, ...files, path(`${top}.v`)], { cwd: rtl.folder });
  const { ok, output } = await firstThatCompiles(rtl, ways, attempt);
  if (!ok) throw compileError(TOOL, output.replaceAll(path(`${top}.v`), 'the harness'));
  const [, unknown] = /warning: parameter (\S+) not found in/.exec(output) ?? [];
  if (unknown) throw new InputError(`${rtl.top} has no parameter ${unknown}. Remove it from \`parameters\``);
  const listed = isFile(path('reads')) ? readFileSync(path('reads'), 'utf8').split('\n').filter(Boolean) : [];
  const reads = readsOf(TOOL, rtl, listed);
  escapeFileNames(path('design.vvp'));
  return reads;
}
