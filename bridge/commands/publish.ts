import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findChip } from '../base/names.js';
import { OutputFile, writeFileAtomic } from '../base/output.js';
import { CONFIG_NAME, type Config } from '../config/config.js';
import { toJson } from '../report/json.js';
import { toJunit } from '../report/junit.js';
import { writePage } from '../report/page/page.js';
import { EXIT_CODES, RESULTS_NAME, runVerdict, type StoredResult } from '../report/result.js';
import { rtlShares, writeLcov } from '../report/rtl-coverage.js';
import { runSummary } from '../report/text.js';

/** Where a command's words and results go. */
export interface Reporter {
  /** The result is wanted as an object, and text for people is not. */
  readonly json: boolean;
  /** Text for people. */
  say(text: string): void;
  /** The object for programs. It is made only if it is wanted. */
  result(make: () => object): void;
  /** Errors, and a progress bar. */
  complain(text: string): void;
  /** Sets what to save and print if the command is interrupted. It must not wait for anything. */
  onInterrupt(save: (reason: string) => void): void;
  /** Leaves the first interruption to the command, which is to wind up and report as usual. */
  deferInterrupt?(stop: (reason: string) => void): void;
}

export interface PublishOptions {
  readonly out: string;
  readonly junit?: string;
}

/** Says at once that this run is not of the user's design. Its last line says so again. */
export function announceReference(output: Reporter, { reference, chip }: Config): void {
  if (!reference) return;
  const passedOver = existsSync(CONFIG_NAME) ? ` To run the design in ${CONFIG_NAME}, leave out --chip.` : '';
  output.say(`note       This runs comseg's reference clone of the ${chip.name}, not your design.${passedOver}`);
}

/** Refuses a place that cannot be written to, before a long run rather than after it. */
export function checkWritable({ out, junit }: PublishOptions): void {
  for (const path of [join(out, RESULTS_NAME), junit]) if (path !== undefined) new OutputFile(path).discard();
}

/** Prints and stores a finished run, and returns its exit status. It waits for nothing, so a signal handler can call it. */
export function publish(output: Reporter, result: StoredResult, options: PublishOptions): number {
  const chip = findChip(result.chip);
  const json = toJson(result);
  try {
    writeFileAtomic(join(options.out, RESULTS_NAME), `${JSON.stringify(json)}\n`);
    if (options.junit !== undefined) writeFileAtomic(options.junit, toJunit(chip, result));
    if (result.rtlCoverage) {
      json.lcov = writeLcov(result.rtlCoverage, options.out);
      output.say(
        `RTL        ${rtlShares(result.rtlCoverage)} reached. The page lists the rest, and ${json.lcov} has the counts`,
      );
    }
    json.page = writePage(result, options.out);
    output.say(`report     ${json.page}`);
  } finally {
    // A full disk must not hide the verdict.
    output.say(runSummary(chip, result));
  }
  output.result(() => json);
  return EXIT_CODES[runVerdict(result)];
}
