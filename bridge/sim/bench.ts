/** What comseg needs of a simulator to run a user's own bench, and the part of the shim that all of them share. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../base/paths.js';
import { mustRun, needTool, toolIdentity } from '../base/processes.js';
import { parameterLiterals, type Rtl, verilogString } from '../config/config.js';
import { cached, shimIdentity } from './cache.js';
import type { Program } from './simulator.js';

/** What a Makefile adds to its commands. No word needs quotes, since each path is in the cache. */
export interface BenchFlags {
  readonly compile: readonly string[];
  readonly run: readonly string[];
}

/** What a line of a simulator's output means. */
export type PrintedLine =
  { readonly kind: 'failure' | 'end' | 'hang'; readonly message: string } | { readonly kind: 'noise' | 'plain' };

export interface BenchSimulator {
  readonly name: string;
  /** `bridge` is the command by which the shim is to start a bridge. */
  flags(bridge: readonly string[]): Promise<BenchFlags>;
  /** Builds for a bridge that is waiting. `until` is the time in picoseconds at which to end the simulation. */
  build(rtl: Rtl, until: number | undefined): Promise<Program>;
  read(line: string): PrintedLine;
}

const SHIM_FLAGS = ['-std=c++17', '-O2', '-fPIC', '-pthread'];

export const shimFile = (name: string): string => packagePath('hdl', 'shim', name);

/** Stands for the shim, the compiler and the bridge's command. */
export function shimKey(bridge: readonly string[]): string[] {
  return [shimIdentity(), toolIdentity(needTool('g++')), JSON.stringify(bridge)];
}

/** Compiles a file of the shim, and returns the object file. `tool` stands for the simulator whose headers it reads. */
export async function shimObject(name: string, flags: readonly string[] = [], tool = ''): Promise<string> {
  const folder = await cached('attach-object', [name, tool, ...flags, ...shimKey([])], async (scratch) => {
    await mustRun('g++', [...SHIM_FLAGS, ...flags, '-c', shimFile(name), '-o', join(scratch, 'shim.o')]);
    return undefined;
  });
  return join(folder, 'shim.o');
}

/** Links the shared part of the shim and `inputs` into `folder/name`, with the bridge's command in it. */
export async function linkShim(
  folder: string,
  name: string,
  bridge: readonly string[],
  inputs: readonly string[],
): Promise<void> {
  // Verilog's escapes in a string are also those of C++.
  const words = [...bridge.map(verilogString), 'nullptr'].join(', ');
  const source = join(folder, 'bridge.cpp');
  writeFileSync(source, `namespace comseg::attach { extern const char* const kBridgeCommand[] = {${words}}; }\n`);
  await mustRun('g++', [
    '-std=c++17',
    '-fPIC',
    source,
    await shimObject('attach.cpp'),
    ...inputs,
    '-o',
    join(folder, name),
  ]);
}

/** A library must outlive its unloading, because the report comes at the process's exit. */
export const LIBRARY_FLAGS = ['-pthread', '-Wl,-z,nodelete'];

/** The words that a tool prints as its compiler's or linker's flags. */
export async function flagsFrom(tool: string, option: string): Promise<string[]> {
  return (await mustRun(tool, [option])).split(/\s+/).filter(Boolean);
}

/** The top's parameters, which a bench's `Rtl` has as they were typed. Here they are Verilog literals. */
export function verilogParameters({ parameters }: Rtl): [string, string][] {
  return Object.entries(parameterLiterals(parameters));
}

export const limitVariable = (until: number | undefined): Record<string, string> => ({ COMSEG_UNTIL: `${until ?? 0}` });

/** The files of hdl/attach with an extension, as names and texts. */
export function attachFiles(extension: string): [string, string][] {
  const names = readdirSync(packagePath('hdl', 'attach')).filter((name) => name.endsWith(extension));
  return names.sort().map((name) => [name, readFileSync(packagePath('hdl', 'attach', name), 'utf8')]);
}

/** A folder of the Verilog modules, in which a simulator finds those that a bench uses. */
export function moduleFolder(): Promise<string> {
  const files = attachFiles('.v');
  return cached('attach-modules', files.flat(), async (scratch) => {
    for (const [name, text] of files) writeFileSync(join(scratch, name), text);
    return undefined;
  });
}
