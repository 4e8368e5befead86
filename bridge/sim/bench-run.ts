import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { type Exit, onExit } from '../base/processes.js';
import type { BenchSimulator } from './bench.js';
import type { Program } from './simulator.js';

/** How long a simulator gets to end by itself once it has been asked to. */
const GRACE_MS = 5000;

/** One run of a user's own bench. Unlike a `Child`, it passes on what it prints as it goes, and can be asked to stop. */
export class BenchRun {
  readonly exited: Promise<Exit>;
  readonly kill: () => void;
  /** The first error that the bench printed, and the failed assertion by which it said that it was over. */
  failure: string | undefined;
  farewell: string | undefined;
  /** What the simulator said on giving up a zero-delay loop. */
  hang: string | undefined;
  private readonly child: ChildProcess;

  constructor(simulator: BenchSimulator, { command, args, env }: Program, print: (line: string) => void) {
    // In a group of its own, so that Ctrl-C reaches only comseg, which then stops it in good order.
    const child = spawn(command, args, {
      env: { ...process.env, ...env },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.child = child;
    this.kill = onExit(() => {
      try {
        if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
      } catch {
        // The whole group has gone already.
      }
    });
    const take = (line: string): void => {
      const meaning = simulator.read(line);
      if (meaning.kind === 'failure') this.failure ??= meaning.message;
      if (meaning.kind === 'end') this.farewell = meaning.message;
      if (meaning.kind === 'hang') this.hang = meaning.message;
      if (meaning.kind !== 'noise') print(line);
    };
    for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', take);
    child.on('exit', this.kill);
    this.exited = new Promise((resolve) => {
      child.on('close', (code, signal) => resolve({ code, signal }));
      child.on('error', (error) => {
        print(`cannot start ${command}: ${error.message}`);
        resolve({ code: null, signal: null });
      });
    });
  }

  /** The shim answers this with all that it holds, and flushes the bench's own files. */
  stop(): void {
    this.child.kill('SIGTERM');
    setTimeout(this.kill, GRACE_MS).unref();
  }
}
