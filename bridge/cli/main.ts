import { CommanderError } from 'commander';
import { InputError, ToolError } from '../base/errors.js';
import { errorJson } from '../report/json.js';
import { makeProgram } from './program.js';
import { catchSignals, Output, onInterrupt } from './terminal.js';

const output = new Output(process.argv.includes('--json'));

function report(message: string): void {
  output.complain(`comseg: ${message}\n`);
  output.result(() => errorJson(message));
}

/** Says what went wrong, with no stack trace, and returns the exit status. */
function statusOf(error: unknown): number {
  if (error instanceof CommanderError) {
    // Commander has printed its own message.
    if (error.exitCode === 0) return 0;
    output.result(() => errorJson(error.message));
    return 2;
  }
  if (error instanceof InputError || error instanceof ToolError) {
    report(error.message);
    return error.exitCode;
  }
  if (process.env.COMSEG_DEBUG) console.error(error);
  report(`unexpected failure: ${(error as Error).message}. Set COMSEG_DEBUG=1 to see where`);
  return 3;
}

catchSignals();
onInterrupt(report);
process.on('uncaughtException', (error) => process.exit(statusOf(error)));
// Until a command has reached its verdict, no way of ending may look like a pass.
process.exitCode = 3;
makeProgram(output, (status) => process.exit(status))
  .parseAsync()
  .catch((error) => process.exit(statusOf(error)));
