/** Removes what an earlier run stored, so that a run which stops early, however it stops, leaves no pass behind. */
import { readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../base/errors.js';
import { isFile } from '../base/paths.js';
import { RESULTS_NAME } from '../report/result.js';
import type { PublishOptions } from './publish.js';

/** How each of our files starts. A mistyped flag may name somebody else's, which must not be lost. */
const OURS = {
  results: /^\{\s*"version": ?\d+,\s*"verdict":/,
  page: /^<!doctype html>[\s\S]{0,1000}?<title>(?:PASS|FAIL|ERROR): /,
  junit: /^<\?xml[^>]*>\s*<testsuites/,
};

/** Returns the error, if there is one. */
function remove(file: string | undefined, start: RegExp): unknown {
  if (file === undefined || !isFile(file)) return undefined;
  try {
    if (start.test(readFileSync(file, 'latin1'))) rmSync(file);
    return undefined;
  } catch (error) {
    return fileError(error, 'write', file);
  }
}

/** A merge must not remove what it is to read: a file that it was given, or a shard's results. */
function isMergeInput(file: string, inputs: readonly string[]): boolean {
  if (inputs.length === 0 || !isFile(file)) return false;
  const isNamed = inputs.some((input) => isFile(input) && realpathSync(input) === realpathSync(file));
  return isNamed || /"shard": ?\{/.test(readFileSync(file, 'latin1'));
}

export function removeEarlierResults({ out, junit }: PublishOptions, mergeInputs: readonly string[] = []): void {
  const results = join(out, RESULTS_NAME);
  const inOut = isMergeInput(results, mergeInputs)
    ? []
    : [remove(results, OURS.results), remove(join(out, 'report.html'), OURS.page)];
  // One that cannot be removed is no reason to leave the others.
  const error = [...inOut, remove(junit, OURS.junit)].find(Boolean);
  if (error) throw error;
}
