import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError, ToolError } from '../base/errors.js';
import { packagePath } from '../base/paths.js';
import { errorJson } from '../report/json.js';
import { declareCheck } from './check.js';
import { declareSetup } from './setup.js';
import { declareShow } from './show.js';
import { declareSim } from './sim.js';
import { declareSimulating } from './simulate.js';
import { Terminal } from './terminal.js';
import { declareVectors } from './vectors.js';

const output = new Terminal(process.argv.includes('--json'));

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

function makeProgram(): Command {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('comseg').description(description).version(version).exitOverride();
  for (const declare of [declareSimulating, declareShow, declareVectors, declareCheck, declareSim, declareSetup]) {
    declare(program, output, (status) => process.exit(status));
  }
  return program;
}

output.catchSignals();
output.onInterrupt(report);
process.on('uncaughtException', (error) => process.exit(statusOf(error)));
// Until a command has reached its verdict, no way of ending may look like a pass.
process.exitCode = 3;
makeProgram()
  .parseAsync()
  .catch((error) => process.exit(statusOf(error)));
