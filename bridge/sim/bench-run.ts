import { Child } from '../base/processes.js';
import type { BenchSimulator } from './bench.js';
import type { Program } from './simulator.js';

/** How long a simulator gets to end by itself once it has been asked to. */
const GRACE_MS = 5000;

/** One run of a user's own bench. It passes on what the bench prints, and notes what that says of how it went. */
export class BenchRun {
  readonly child: Child;
  /** The first error that the bench printed, and the failed assertion by which it said that it was over. */
  failure: string | undefined;
  farewell: string | undefined;
  /** What the simulator said on giving up a zero-delay loop. */
  hang: string | undefined;

  constructor(simulator: BenchSimulator, { command, args, env }: Program, print: (line: string) => void) {
    const onLine = (text: string): string => {
      if (text === '') return '';
      const line = text.replace(/\r?\n$/, '');
      const meaning = simulator.read(line);
      if (meaning.kind === 'failure') this.failure ??= meaning.message;
      if (meaning.kind === 'end') this.farewell = meaning.message;
      if (meaning.kind === 'hang') this.hang = meaning.message;
      if (meaning.kind !== 'noise') print(line);
      return '';
    };
    this.child = new Child(command, args, { env, onLine });
  }

  /** The shim answers this with all that it holds, and flushes the bench's own files. */
  stop(): void {
    this.child.terminate();
    setTimeout(this.child.kill, GRACE_MS).unref();
  }
}
