import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError, ToolError } from '../base/errors.js';
import { packagePath } from '../base/paths.js';
import { removeEarlierResults } from '../commands/earlier-results.js';
import { errorJson } from '../report/json.js';
import { declareCheck } from './check.js';
import { parseShard } from './flags.js';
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

/** Acts on as many of a command's flags as could be read, if it is one that stores a verdict. */
async function forgetResults(command: Command): Promise<void> {
  const { out, junit, shard = '', list } = command.opts();
  if (list || !command.options.some(({ long }) => long === '--junit')) return;
  const part = parseShard(shard);
  const mergeInputs = command.name() === 'merge' ? process.argv.slice(3) : [];
  const folder = part ? (await import('../commands/scenario/shard.js')).shardFolder(out, part) : out;
  removeEarlierResults({ out: folder, junit }, mergeInputs);
}

/** Earlier results go before anything can fail, and also when the command line itself is wrong. */
async function runProgram(program: Command): Promise<void> {
  let chosen: Command | undefined;
  program.hook('preSubcommand', (_, command) => {
    chosen = command;
  });
  program.hook('preAction', (_, command) => forgetResults(command));
  try {
    await program.parseAsync();
  } catch (error) {
    if (chosen && error instanceof CommanderError && error.exitCode !== 0) await forgetResults(chosen);
    throw error;
  }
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
runProgram(makeProgram()).catch((error) => process.exit(statusOf(error)));
