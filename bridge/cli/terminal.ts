import { writeSync } from 'node:fs';
import type { Reporter } from '../commands/publish.js';

/** Writes at once and in full, so that nothing is lost if the process exits next. A closed pipe is not an error. */
function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let sent = 0; sent < bytes.length; ) {
    try {
      sent += writeSync(descriptor, bytes, sent);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Standard output, standard error and signals. With `--json`, standard output is one object and nothing else. */
export class Terminal implements Reporter {
  private save: ((reason: string) => void) | undefined;
  private stop: ((reason: string) => void) | undefined;

  constructor(readonly json: boolean) {}

  say(text: string): void {
    if (!this.json && text) writeAll(1, `${text}\n`);
  }

  result(make: () => object): void {
    if (this.json) writeAll(1, `${JSON.stringify(make(), undefined, 1)}\n`);
  }

  complain(text: string): void {
    writeAll(2, text);
  }

  onInterrupt(save: (reason: string) => void): void {
    this.save = save;
  }

  deferInterrupt(stop: (reason: string) => void): void {
    this.stop = stop;
  }

  /** Turns signals into an exit with status 3, which also ends every simulator and removes every unfinished file. */
  catchSignals(): void {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(signal, () => {
        const { stop } = this;
        this.stop = undefined;
        if (stop) return stop(`interrupted by ${signal}`);
        try {
          this.save?.(`interrupted by ${signal}`);
        } finally {
          process.exit(3);
        }
      });
    }
  }
}
