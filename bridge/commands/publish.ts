import { join } from 'node:path';
import { findChip } from '../base/names.js';
import { OutputFile, writeFileAtomic } from '../base/output.js';
import type { Output } from '../cli/terminal.js';
import { toJson } from '../report/json.js';
import { toJunit } from '../report/junit.js';
import { writePage } from '../report/page/page.js';
import { EXIT_CODES, RESULTS_NAME, runVerdict, type StoredResult } from '../report/result.js';
import { runSummary } from '../report/text.js';

export interface PublishFlags {
  readonly out: string;
  readonly junit?: string;
}

/** Refuses a place that cannot be written to, before a long run rather than after it. */
export function checkWritable({ out, junit }: PublishFlags): void {
  for (const path of [join(out, RESULTS_NAME), junit]) if (path !== undefined) new OutputFile(path).discard();
}

/** Prints and stores a finished run, and returns its exit status. It waits for nothing, so a signal handler can call it. */
export function publish(output: Output, result: StoredResult, flags: PublishFlags): number {
  const chip = findChip(result.chip);
  const json = toJson(result);
  try {
    writeFileAtomic(join(flags.out, RESULTS_NAME), `${JSON.stringify(json)}\n`);
    if (flags.junit !== undefined) writeFileAtomic(flags.junit, toJunit(chip, result));
    json.page = writePage(result, flags.out);
    output.say(`report     ${json.page}`);
  } finally {
    // A full disk must not hide the verdict.
    output.say(runSummary(chip, result));
  }
  output.result(() => json);
  return EXIT_CODES[runVerdict(result)];
}
