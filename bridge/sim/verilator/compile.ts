/** Runs Verilator, and then the C++ compiler on what it wrote. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { InputError, ToolError } from '../../base/errors.js';
import { isFile } from '../../base/paths.js';
import { findTool, mustRun, needTool, runTool, toolIdentity } from '../../base/processes.js';
import type { Rtl } from '../../config/config.js';
import { cached, type Reads } from '../cache.js';
import { type Dialect, dialectsOf, firstThatCompiles, isSystemVerilog } from '../dialects.js';
import { includeFolders, readsOf } from '../inputs.js';
import { compileError } from '../simulator.js';
import { makeProgram, OPTIMISE } from './make.js';

const FLAGS = [
  ...['--cc', '--prefix', 'Vharness', '--no-MMD', '-O3', '--timing', '--timescale', '1ns/1ps'],
  // The user's warnings are not errors, but for a module defined twice, of which Verilator would just take the first.
  ...['-Wno-fatal', '-Wno-lint', '-Wno-style', '-Wno-BLKANDNBLK', '-Werror-MODDUP'],
  // Only from 5.038 are assertions evaluated without it.
  '--assert',
  // X becomes a random value rather than a convenient one.
  ...['--x-assign', 'unique', '--x-initial', 'unique'],
];

export function identity(): string {
  const script = needTool('verilator');
  const program = [join(dirname(script), 'verilator_bin'), findTool('verilator_bin')].find(
    (path) => path && existsSync(path),
  );
  const tools = [toolIdentity(script), program && toolIdentity(program), process.env.VERILATOR_ROOT];
  return JSON.stringify([...tools, FLAGS, OPTIMISE]);
}

/** What `verilator --version` prints. It takes as long as listing a small design's ports, so it is asked once. */
export async function version(): Promise<string> {
  const folder = await cached('verilator-version', [identity()], async (scratch) => {
    writeFileSync(join(scratch, 'version'), await mustRun('verilator', ['--version']));
    return undefined;
  });
  return readFileSync(join(folder, 'version'), 'utf8');
}

/**
 * A path as Verilator needs it. Its messages cut a name at the first space, so one below the folder that it runs in is
 * given from there. It expands environment variables, so each `$` is written as one that holds it.
 */
function literalPath(path: string, folder: string): string {
  const short = /\s/.test(folder) && `${path}/`.startsWith(`${folder}/`) ? `.${path.slice(folder.length)}` : path;
  return short.replaceAll('$', '$(COMSEG_DOLLAR)');
}

/** Verilator chooses the language of each file by its extension, and takes SystemVerilog unless it is told. */
function dialectFlags({ sources }: Rtl, dialect: Dialect): string[] {
  if (dialect === 'systemverilog') return [];
  const extensions = sources.filter((file) => !isSystemVerilog(file)).map((file) => extname(file).slice(1));
  return [...new Set(['v', ...extensions.filter(Boolean)])].map((extension) => `+1364-2005ext+${extension}`);
}

/** The files in Verilator's record of a run. Each `S` line has numbers, from 5.040 a quoted hash, and a quoted name. */
export function filesInRecord(record: string): string[] {
  return [...record.matchAll(/^S [\d ]+(?:"[^"]*" )?"(.*)"$/gm)].map(([, file]) => file);
}

/** Newer versions, such as 5.032, copy a path into a `line directive as it is, and then cannot read that back. */
function refuseQuotedPath(rtl: Rtl, output: string): void {
  const file = [...rtl.sources, ...rtl.includes].find((path) => path.includes('"'));
  if (file !== undefined && output.includes('`line was not properly formed'))
    throw new InputError('this version of Verilator cannot take a " in a path. Rename it, or give --sim icarus', {
      file,
    });
}

/** Turns the design into C++ in `folder`, in the first of the dialects that it compiles in. */
export async function verilate(
  rtl: Rtl,
  folder: string,
  extra: readonly string[],
  dialects = dialectsOf(rtl),
): Promise<Reads & { dialect: Dialect }> {
  const args = [
    ...[...FLAGS, '--Mdir', folder],
    ...includeFolders(rtl).map((include) => `-I${literalPath(include, rtl.folder)}`),
    ...Object.entries(rtl.defines).map(([name, value]) => `-D${name}=${value || '1'}`),
    ...(rtl.flags?.verilator ?? []),
    ...[...(rtl.controls ?? []), ...rtl.sources].map((source) => literalPath(source, rtl.folder)),
    ...extra,
  ];
  const options = { cwd: rtl.folder, env: { COMSEG_DOLLAR: '$' } };
  let [dialect] = dialects;
  const { ok, output } = await firstThatCompiles(rtl, dialects, (next) => {
    dialect = next;
    return runTool('verilator', [...dialectFlags(rtl, dialect), ...args], options);
  });
  if (/Invalid option: --timing/.test(output))
    throw new ToolError('this Verilator is too old. Install version 5 or later');
  if (!ok) refuseQuotedPath(rtl, output);
  if (!ok) throw compileError('Verilator', output.replaceAll(join(folder, 'harness.sv'), 'the harness'));
  const record = join(folder, 'Vharness__verFiles.dat');
  const listed = filesInRecord(isFile(record) ? readFileSync(record, 'utf8') : '');
  // It also lists itself, and a name with a space once more, cut off there.
  const isCut = (file: string): boolean =>
    !isFile(resolve(rtl.folder, file)) && listed.some((other) => other.startsWith(file) && other !== file);
  const reads = readsOf(
    'Verilator',
    rtl,
    listed.filter((file) => !/verilator_bin\w*$/.test(file) && !isCut(file)),
  );
  return { ...reads, dialect };
}

/** Compiles the C++ into the program `Vharness`, and returns the files that this read. See `makeProgram` for `main`. */
export function compile(folder: string, main?: string): Promise<string[]> {
  return makeProgram(folder, identity(), main);
}
