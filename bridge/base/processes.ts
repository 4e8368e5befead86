import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ToolError } from './errors.js';
import { checkRoom, temporaryRoot } from './temporary.js';

const cleanUps = new Set<() => void>();

function cleanUpAll(): void {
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
}

/** The start and the end of a process's output are kept, and the middle of a long one is dropped. */
const KEPT_OUTPUT = 32 * 1024;

/** A process in a group of its own, which is ended with everything it started when this one exits. */
export class Child {
  readonly exited: Promise<Exit>;
  readonly kill: () => void;
  private head = '';
  private tail = '';

  constructor(tool: string, args: readonly string[], { cwd, env }: SpawnOptions = {}) {
    const child: ChildProcess = spawn(tool, args, {
      cwd,
      env: { ...process.env, TMPDIR: temporaryRoot(), ...env },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.kill = onExit(() => {
      try {
        if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
      } catch {
        // The whole group has gone already.
      }
    });
    for (const stream of [child.stdout, child.stderr])
      stream?.setEncoding('utf8').on('data', (text) => this.collect(text));
    // Anything that it left running would hold the pipes open.
    child.on('exit', this.kill);
    this.exited = new Promise((resolve) => {
      child.on('close', (code, signal) => resolve({ code, signal }));
      child.on('error', (error) => {
        this.collect(`cannot start ${tool}: ${error.message}`);
        this.kill();
        resolve({ code: null, signal: null });
      });
    });
  }

  /** Standard output and standard error together. */
  get output(): string {
    return (this.head + this.tail).trimEnd();
  }

  private collect(text: string): void {
    if (this.head.length < KEPT_OUTPUT) this.head += text;
    else this.tail = (this.tail + text).slice(-KEPT_OUTPUT);
  }
}

/** Runs a tool from the PATH to its end. */
export async function runTool(
  name: string,
  args: readonly string[],
  options?: SpawnOptions,
): Promise<{ ok: boolean; output: string }> {
  const child = new Child(needTool(name), args, options);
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
