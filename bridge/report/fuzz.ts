import type { FuzzSummary } from '../run/stored.js';
import { plural } from './text.js';

/** A script of more steps than this is named but not printed. */
const MOST_PRINTED = 40;

export function fuzzLine({ seed, passed, failedRun }: FuzzSummary): string {
  const failure = failedRun === undefined ? '' : `, and run ${failedRun} did not`;
  return `fuzz       seed ${seed}: ${plural(passed, 'run')} passed${failure}`;
}

/** `steps` is missing for a script that was not shrunk. */
export function scriptListing({ path, text }: { path: string; text: string }, steps: number | undefined): string {
  if (steps === undefined) return `script     ${path}`;
  const heading = `script     ${path}, ${plural(steps, 'step')}`;
  return steps > MOST_PRINTED ? heading : `${heading}\n${text.trimEnd().replace(/^/gm, '    ')}`;
}
