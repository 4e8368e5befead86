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
