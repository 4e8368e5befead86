import { findChip } from '../base/names.js';
import { addTallies, comparedShare } from '../scoreboard/outcome.js';
import { coverageOf, emptyRunMismatch, type RunResult, runVerdict, withoutPlaybacks } from './result.js';

/** The version of the JSON that commands print and store. docs/results.md describes it. */
export const RESULT_VERSION = 1;

export function toJson(result: RunResult): Record<string, unknown> {
  const { scenarios } = result;
  const tally = addTallies(scenarios.map((scenario) => scenario.tally));
  const last = scenarios.at(-1);
  const empty = emptyRunMismatch(result);
  return {
    version: RESULT_VERSION,
    verdict: runVerdict(result),
    edges: tally.edges,
    compared: comparedShare(tally),
    mismatches: [
      ...scenarios.flatMap(({ id, mismatches }) => mismatches.map((found) => ({ ...found, scenario: id }))),
      ...(empty ? [empty] : []),
    ],
    warnings: scenarios.flatMap(({ id, warnings }) => warnings.map((found) => ({ ...found, scenario: id }))),
    glass: last?.glass ?? [],
    text: last?.text,
    codes: last?.codes,
    reads: last?.reads ?? [],
    voltages: last?.supply,
    coverage: coverageOf(findChip(result.chip), scenarios),
    ...result,
    // Only the page wants the playbacks, and so only a shard, whose page `merge` will write, has to store them.
    scenarios: 'shard' in result ? scenarios : scenarios.map(withoutPlaybacks),
    error: result.error ?? scenarios.find(({ error }) => error !== undefined)?.error,
  };
}

/** What a command prints when it could not run at all. */
export function errorJson(message: string): Record<string, unknown> {
  return {
    version: RESULT_VERSION,
    verdict: 'error',
    error: message,
    edges: 0,
    compared: 0,
    mismatches: [],
    warnings: [],
    glass: [],
    reads: [],
  };
}
