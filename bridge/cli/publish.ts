import { findChip } from '../config/names.js';
import { toJson } from '../report/json.js';
import { writePage } from '../report/page.js';
import { runSummary } from '../report/text.js';
import { EXIT_CODES, type RunResult, runVerdict } from '../run/result.js';
import type { Output } from './output.js';

export interface PublishFlags {
  readonly out: string;
}

/** Prints and stores a finished run, and returns its exit status. It waits for nothing, so a signal handler can call it. */
export function publish(output: Output, result: RunResult, flags: PublishFlags): number {
  const page = writePage(result, flags.out);
  output.say(`report     ${page}`);
  output.say(runSummary(findChip(result.chip), result));
  output.result(() => ({ ...toJson(result), page }));
  return EXIT_CODES[runVerdict(result)];
}
