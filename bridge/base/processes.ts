import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Readable } from 'node:stream';
import { ToolError } from './errors.js';
import { checkRoom, temporaryRoot } from './temporary.js';

const cleanUps = new Set<() => void>();

export function cleanUpAll(): void {
  for (const cleanUp of cleanUps) cleanUp();
}

/** Runs `cleanUp` once: when the returned function is called, or else when the process exits. */
export function onExit(cleanUp: () => void): () => void {
  const once = (): void => {
    if (!cleanUps.delete(once)) return;
    if (cleanUps.size === 0) process.off('exit', cleanUpAll);
    cleanUp();
  };
  if (cleanUps.size === 0) process.on('exit', cleanUpAll);
  cleanUps.add(once);
  return once;
}

/** The Debian and Ubuntu package of each tool, where it has another name. */
const PACKAGES: Readonly<Record<string, string>> = {
  vvp: 'iverilog',
  'iverilog-vpi': 'iverilog',
  vcd2fst: 'gtkwave',
  fst2vcd: 'gtkwave',
};

export function installHint(tool: string): string {
  return `On Debian or Ubuntu: sudo apt-get install ${PACKAGES[tool] ?? tool}`;
}

export function findTool(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
}

export function needTool(name: string): string {
  const path = findTool(name);
  if (path === undefined) throw new ToolError(`${name} is not on the PATH. ${installHint(name)}`);
  return path;
}

/** Changes whenever the tool is upgraded, and costs no process to find out. */
export function toolIdentity(path: string): string {
  const { size, mtimeMs } = statSync(path);
  return `${realpathSync(path)} ${size} ${mtimeMs}`;
}

export interface Exit {
  readonly code: number | null;
  readonly signal: string | null;
}

export interface SpawnOptions {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** Gets every line of output with its newline, and returns what to keep of it. A very long line comes in parts. */
  readonly onLine?: (line: string) => string;
  /** Gives it a standard input that never has data, and that ends when this process does. */
  readonly lifeline?: boolean;
}

/** A line that grows past this is passed on, but for its last part, which may be the start of something that matters. */
const LONGEST_LINE = 16 * 1024;
const LAST_PART = 4 * 1024;

function readLines(stream: Readable, take: (lines: string[]) => void): void {
  let unended = '';
  stream.setEncoding('utf8').on('data', (text) => {
    const lines = (unended + text).split('\n');
    unended = lines.pop() ?? '';
    take(lines.map((line) => `${line}\n`));
    if (unended.length <= LONGEST_LINE) return;
    take([unended.slice(0, -LAST_PART)]);
    unended = unended.slice(-LAST_PART);
  });
  stream.on('end', () => take([unended]));
}

const KEPT_OUTPUT = 32 * 1024;

/** The start and the end of a process's output are kept, and the middle of a long one is dropped. */
export class BoundedLog {
  private head = '';
  private tail = '';
  private printed = 0;

  get text(): string {
    const tail = this.tail.slice(-KEPT_OUTPUT);
    const dropped = this.printed - this.head.length - tail.length;
    const gap = dropped > 0 ? `\n[${dropped} characters are left out here]\n` : '';
    return (this.head + gap + tail).trimEnd();
  }

  add(text: string): void {
    const room = KEPT_OUTPUT - this.head.length;
    this.printed += text.length;
    this.head += text.slice(0, room);
    this.tail += text.slice(room);
    // Only now and then, since a cut copies it.
    if (this.tail.length > 2 * KEPT_OUTPUT) this.tail = this.tail.slice(-KEPT_OUTPUT);
  }
}

/** A process in a group of its own, which is ended with everything it started when this one exits. */
export class Child {
  readonly exited: Promise<Exit>;
  readonly kill: () => void;
  /** Asks it to end by itself. */
  readonly terminate: () => void;
  private readonly log = new BoundedLog();

  constructor(
    tool: string,
    args: readonly string[],
    { cwd, env, onLine = (line) => line, lifeline }: SpawnOptions = {},
  ) {
    const child: ChildProcess = spawn(tool, args, {
      cwd,
      env: { ...process.env, TMPDIR: temporaryRoot(), ...env },
      detached: true,
      stdio: [lifeline ? 'pipe' : 'ignore', 'pipe', 'pipe'],
    });
    this.terminate = () => child.kill('SIGTERM');
    this.kill = onExit(() => {
      try {
        if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
      } catch {
        // The whole group has gone already.
      }
    });
    for (const stream of [child.stdout, child.stderr]) {
      if (stream) readLines(stream, (lines) => this.log.add(lines.map(onLine).join('')));
    }
    // Anything that it left running would hold the pipes open.
    child.on('exit', this.kill);
    this.exited = new Promise((resolve) => {
      child.on('close', (code, signal) => resolve({ code, signal }));
      child.on('error', (error) => {
        this.log.add(`cannot start ${tool}: ${error.message}`);
        this.kill();
        resolve({ code: null, signal: null });
      });
    });
  }

  /** Standard output and standard error together. */
  get output(): string {
    return this.log.text;
  }
}

/**
 * Becomes the command in its arguments, and kills that command's whole group once standard input ends. No exit handler
 * of ours runs after SIGKILL, and a compiler would otherwise go on for minutes.
 */
const ON_LIFELINE = 'exec 3<&0 </dev/null; (read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & exec "$@" 3<&-';

/** Runs a tool from the PATH to its end. */
export async function runTool(
  name: string,
  args: readonly string[],
  options?: SpawnOptions,
): Promise<{ ok: boolean; output: string }> {
  const child = new Child('/bin/sh', ['-c', ON_LIFELINE, 'comseg', needTool(name), ...args], {
    ...options,
    lifeline: true,
  });
  const { code, signal } = await child.exited;
  if (signal) throw new ToolError(`${name} was ended by ${signal}\n${child.output}`.trimEnd());
  if (code !== 0) checkRoom(temporaryRoot(), 'the temporary folder', 'TMPDIR');
  return { ok: code === 0, output: child.output };
}

/** Runs a tool that has no reason to fail, and returns its output. */
export async function mustRun(name: string, args: readonly string[], options?: SpawnOptions): Promise<string> {
  const { ok, output } = await runTool(name, args, options);
  if (!ok) throw new ToolError(`${name} failed:\n${output}`);
  return output;
}
