import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../base/errors.js';
import type { Config, Rtl } from '../config/config.js';
import type { Port } from '../pins/port.js';
import type { Wiring } from '../pins/wiring.js';
import { contentsOf } from './cache.js';

/** How to start a built simulation. It finds the bridge through `COMSEG_SOCKET`. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
}

export interface BuildOptions {
  /** The program can dump the design's own signals, to the VCD named by the argument `+comseg_dump=FILE`. */
  readonly internals?: boolean;
}

/** The one interface to a simulator. Its quirks stay in its own file. */
export interface Simulator {
  readonly name: string;
  /** It has X and Z. */
  readonly fourState: boolean;
  ports(rtl: Rtl): Promise<Port[]>;
  /** Builds the design with its harness and the shim, unless that build is in the cache. */
  build(config: Config, wiring: Wiring, options: BuildOptions): Promise<Program>;
}

/** The folders that `include searches: those named, then those of the sources and of the config. */
export function includeFolders(rtl: Rtl): string[] {
  return [...new Set([...rtl.includes, ...rtl.sources.map((source) => dirname(source)), rtl.folder])];
}

/** The part of a cache key that stands for the design. A new header could hide another, so their names count too. */
export function rtlKey(rtl: Rtl): string[] {
  const headers = includeFolders(rtl).map((folder) =>
    readdirSync(folder).filter((name) => /\.(s?vh?|h|inc|svi)$/i.test(name)),
  );
  return [JSON.stringify([rtl, headers]), contentsOf(rtl.sources)];
}

export function compileError(tool: string, output: string): InputError {
  return new InputError(`${tool} cannot compile the design:\n${output}`);
}

/** `.name(value), ...` for the top module's parameters, as it follows the module's name in an instance. */
export function parameterList({ parameters }: Rtl): string {
  const list = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  return list.length > 0 ? ` #(${list.join(', ')})` : '';
}
