import { join, resolve } from 'node:path';
import { findChip } from '../config/names.js';
import { InputError } from '../files/errors.js';
import { fuzzLine } from '../report/fuzz.js';
import { scenarioReport } from '../report/text.js';
import { mergeResults } from '../run/merge.js';
import { readResults } from '../run/read-results.js';
import { RESULTS_NAME } from '../run/stored.js';
import type { Output } from './output.js';
import { type PublishFlags, publish } from './publish.js';

export function merge(output: Output, paths: readonly string[], flags: PublishFlags): number {
  const files = readResults(paths);
  const result = mergeResults(files);
  const clash = files.find(({ file }) => resolve(file) === resolve(join(flags.out, RESULTS_NAME)));
  if (clash) throw new InputError('the merged results would replace these. Choose another --out', { file: clash.file });
  const chip = findChip(result.chip);
  if (result.fuzz) output.say(fuzzLine(result.fuzz));
  for (const scenario of result.scenarios) output.say(scenarioReport(chip, scenario));
  if (result.script !== undefined) output.say(`script     ${result.script}`);
  return publish(output, result, flags);
}
