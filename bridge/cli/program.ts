import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { packagePath } from '../base/paths.js';
import { declareCheck } from './flags/check.js';
import { declareFuzz } from './flags/fuzz.js';
import { declareRun } from './flags/run.js';
import { declareSetup } from './flags/setup.js';
import { declareShow } from './flags/show.js';
import { declareVectors } from './flags/vectors.js';
import type { Output } from './terminal.js';

/** The commands and their flags. `done` gets the exit status. */
export function makeProgram(output: Output, done: (status: number) => void): Command {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('comseg').description(description).version(version).exitOverride();
  for (const declare of [declareRun, declareFuzz, declareShow, declareVectors, declareCheck, declareSetup]) {
    declare(program, output, done);
  }
  return program;
}
