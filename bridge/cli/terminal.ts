import { writeSync } from 'node:fs';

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

/** Where a command's words go. With `--json`, standard output is one object and nothing else. */
export class Output {
  constructor(readonly json: boolean) {}

  /** Text for people. */
  say(text: string): void {
    if (!this.json && text) writeAll(1, `${text}\n`);
  }

  /** The object for programs. It is made only if it is wanted. */
  result(make: () => object): void {
    if (this.json) writeAll(1, `${JSON.stringify(make(), undefined, 1)}\n`);
  }

  complain(text: string): void {
    writeAll(2, text);
  }
}

let handler: ((reason: string) => void) | undefined;

/** Sets what to save and print if a signal ends the command. It must not wait for anything. */
export function onInterrupt(save: (reason: string) => void): void {
  handler = save;
}

/** Turns signals into an exit with status 3, which also ends every simulator and removes every unfinished file. */
export function catchSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      try {
        handler?.(`interrupted by ${signal}`);
      } finally {
        process.exit(3);
      }
    });
  }
}
