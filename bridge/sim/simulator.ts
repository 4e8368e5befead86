import { InputError } from '../base/errors.js';
import type { Config, Language, Rtl } from '../config/config.js';
import type { RtlPoint } from '../formats/rtl-coverage.js';
import type { Port } from '../pins/port.js';
import type { Wiring } from '../pins/wiring.js';

export { includeFolders, rtlKey } from './inputs.js';

/** How to start a built simulation. It finds the bridge through `COMSEG_SOCKET`. The config's plusargs follow `args`. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

export interface BuildOptions {
  /** The program can dump the design's own signals. */
  readonly internals?: boolean;
  /** The program counts what it reaches of the design's source. */
  readonly rtlCoverage?: boolean;
}

export interface RtlCoverageTool {
  /** The arguments that make a program leave its counts in a folder as it ends. */
  arguments(folder: string): string[];
  /** Reads and removes the counts that are there, one list for each simulation. */
  take(folder: string): RtlPoint[][];
}

/** A program that must be on the PATH. */
export interface Tool {
  readonly name: string;
  readonly version?: {
    /** The flag that prints it. */
    readonly flag: string;
    /** The oldest major version that will do. */
    readonly oldest: number;
    /** The newest version that comseg has been tried with, to as many parts as matter: `13` or `5.048`. */
    readonly newestTried?: string;
  };
}

/** An `$error` or a failed assertion, as a simulator prints it. */
export interface PrintedError {
  readonly file: string;
  readonly line: number;
  readonly message: string;
  /**
   * In picoseconds. Without it, the text counts only if the shim vouches for it with `markError` in session.h, which gives
   * the time. That is the better way where a shim can see errors, since no design can then print one by accident.
   */
  readonly time?: number;
}

/** The one interface to a simulator. Its name, tools and quirks stay in its own folder. */
export interface Simulator {
  readonly name: string;
  /** It has X and Z. */
  readonly fourState: boolean;
  readonly languages: readonly Language[];
  /** Its shim starts before any of the design has run, so one process can fork a copy of itself for each scenario. */
  readonly forks?: boolean;
  /** What `doctor` looks for, besides g++. */
  readonly tools: readonly Tool[];
  readonly rtlCoverage?: RtlCoverageTool;
  ports(rtl: Rtl): Promise<Port[]>;
  /** Builds the design with its harness and the shim, unless that build is in the cache. */
  build(config: Config, wiring: Wiring, options: BuildOptions): Promise<Program>;
  /** The arguments that make a program dump the design's own signals to a VCD. */
  dumpArguments(file: string): string[];
  /** The error of the design's that a line of a simulation's output reports, if it reports one. */
  errorIn(line: string): PrintedError | undefined;
  /** Whether a line is only the simulator's word on how it started, which has no place in the design's log. */
  isChatter?(line: string): boolean;
}

export function compileError(tool: string, output: string): InputError {
  return new InputError(`${tool} cannot compile the design:\n${output}`);
}

/** `.name(value), ...` for the top module's parameters, as it follows the module's name in an instance. */
export function parameterList({ parameters }: Rtl): string {
  const list = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  return list.length > 0 ? ` #(${list.join(', ')})` : '';
}
