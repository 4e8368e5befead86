import { join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { findChip } from '../base/names.js';
import { addPoints } from '../formats/rtl-coverage.js';
import { type ResultFile, readResults } from '../report/read-results.js';
import { RESULTS_NAME, runVerdict, type ShardRecord, type StoredResult } from '../report/result.js';
import { fuzzLine, scenarioReport } from '../report/text.js';
import { Totals } from './fuzz/search.js';
import type { Reporter } from './publish.js';
import { type PublishOptions, publish } from './publish.js';

type Part = StoredResult & { readonly shard: ShardRecord };

/** How many missing shards or scenarios an error names. */
const FEW = 10;

function listed(items: readonly (string | number)[]): string {
  return items.slice(0, FEW).join(', ') + (items.length > FEW ? ` and ${items.length - FEW} more` : '');
}

/** The shards in order, once it is sure that they are different parts of one run. */
function partsOf(files: readonly ResultFile[]): Part[] {
  const [first] = files;
  const seen = new Map<number, string>();
  const parts = files.map(({ file, result }): Part => {
    const { shard } = result;
    const refuse = (message: string): InputError => new InputError(message, { file });
    if (!shard) throw refuse('these are the results of a whole run, not of a shard. Merge only runs that had --shard');
    const { count, design, plan } = first.result.shard ?? shard;
    const fix = 'Remove the older results, or run every shard with the same files and flags';
    if (shard.design !== design) throw refuse(`this shard simulated another design than ${first.file}. ${fix}`);
    if (shard.count !== count)
      throw refuse(`this is one of ${shard.count} shards, and ${first.file} of ${count}. ${fix}`);
    if (shard.plan !== plan) throw refuse(`this shard is from another run than ${first.file}. ${fix}`);
    const twin = seen.get(shard.index);
    if (twin !== undefined) throw refuse(`shard ${shard.index}/${count} is also in ${twin}. Name each shard once`);
    seen.set(shard.index, file);
    return { ...result, shard };
  });
  return parts.sort((a, b) => a.shard.index - b.shard.index);
}

/** Why the shards do not make a whole run. */
function shortfalls(parts: readonly Part[]): string[] {
  const { count, ids } = parts[0].shard;
  const present = new Set(parts.map(({ shard }) => shard.index));
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !present.has(index));
  const reasons = parts.flatMap(({ shard, error }) =>
    error === undefined ? [] : `shard ${shard.index}/${count}: ${error}`,
  );
  if (missing.length > 0) {
    const which =
      missing.length === 1 ? `shard ${missing[0]}/${count} is` : `shards ${listed(missing)} of ${count} are`;
    return [`${which} missing`, ...reasons];
  }
  // Only a failure, with --bail, or an error may leave scenarios unrun.
  if (parts.some((part) => runVerdict({ ...part, mayBeEmpty: true }) !== 'pass')) return reasons;
  const done = new Set(parts.flatMap(({ scenarios }) => scenarios.map(({ id }) => id)));
  const unrun = ids.filter((id) => !done.has(id));
  return unrun.length > 0 ? [`no shard ran ${listed(unrun)}`] : [];
}

function joinScenarios(parts: readonly Part[]): Pick<StoredResult, 'scenarios'> {
  const places = new Map(parts[0].shard.ids.map((id, place) => [id, place]));
  const scenarios = parts.flatMap((part) => part.scenarios);
  return { scenarios: scenarios.sort((a, b) => (places.get(a.id) ?? 0) - (places.get(b.id) ?? 0)) };
}

/** Each shard stops at its own first failure. The lowest of them, which one machine would have found, comes first. */
function joinFuzzing(parts: readonly Part[], seed: number): Pick<StoredResult, 'scenarios' | 'fuzz' | 'script'> {
  const totals = new Totals();
  for (const { scenarios } of parts) for (const result of scenarios) if (result.verdict === 'pass') totals.add(result);
  const failed = parts
    .filter(({ fuzz }) => fuzz?.failedRun !== undefined)
    .sort((a, b) => (a.fuzz?.failedRun ?? 0) - (b.fuzz?.failedRun ?? 0));
  const failures = failed.flatMap(({ scenarios }) => scenarios.filter(({ verdict }) => verdict !== 'pass'));
  const passed = parts.reduce((sum, { fuzz }) => sum + (fuzz?.passed ?? 0), 0);
  const lowest = failed.at(0);
  return {
    scenarios: [...totals.results(), ...failures],
    fuzz: { seed, passed, failedRun: lowest?.fuzz?.failedRun },
    script: lowest?.script,
  };
}

function joinRtlCoverage(parts: readonly Part[]): StoredResult['rtlCoverage'] {
  const counted = parts.flatMap(({ rtlCoverage }) => rtlCoverage ?? []);
  if (counted.length === 0) return undefined;
  return { folder: counted[0].folder, points: addPoints(counted.flatMap(({ points }) => points)) };
}

/** One result from the shards of a run. If any is missing or did not finish, it has an error that says so. */
export function mergeResults(files: readonly ResultFile[]): StoredResult {
  const parts = partsOf(files);
  const { chip, subject, simulator, reference, exact, waived, fuzz } = parts[0];
  const reasons = shortfalls(parts);
  return {
    ...{ chip, subject, simulator, reference, exact, waived },
    notes: [...new Set(parts.flatMap(({ notes }) => notes))],
    ...(fuzz ? joinFuzzing(parts, fuzz.seed) : joinScenarios(parts)),
    rtlCoverage: joinRtlCoverage(parts),
    error: reasons.length > 0 ? reasons.join('; ') : undefined,
  };
}

export function merge(output: Reporter, paths: readonly string[], options: PublishOptions): number {
  const files = readResults(paths);
  const result = mergeResults(files);
  const clash = files.find(({ file }) => resolve(file) === resolve(join(options.out, RESULTS_NAME)));
  if (clash) throw new InputError('the merged results would replace these. Choose another --out', { file: clash.file });
  const chip = findChip(result.chip);
  if (result.fuzz) output.say(fuzzLine(result.fuzz));
  for (const scenario of result.scenarios) output.say(scenarioReport(chip, scenario));
  if (result.script !== undefined) output.say(`script     ${result.script}`);
  return publish(output, result, options);
}
