import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import * as z from 'zod/mini';
import { fileError, InputError } from '../base/errors.js';
import { formatSize } from '../base/limits.js';
import { findChip } from '../base/names.js';
import { RESULT_VERSION } from './json.js';
import { MOST_SHARDS, RESULTS_NAME, SHARD_FOLDER, type StoredResult } from './result.js';

const MOST_BYTES = 256 * 1024 * 1024;

const count = z.number().check(z.nonnegative());
const strings = z.array(z.string());
const finding = { time: count, rule: z.string(), message: z.string() };

const scenarioSchema = z
  .looseObject({
    id: z.string(),
    name: z.string(),
    bus: z.string(),
    verdict: z.enum(['pass', 'fail', 'error']),
    error: z.optional(z.string()),
    tally: z.object({ edges: count, displayed: count, required: count, locked: count, reads: count, differing: count }),
    time: count,
    seconds: count,
    mismatches: z.array(z.looseObject({ ...finding, pin: z.string(), expected: z.string(), actual: z.string() })),
    warnings: z.array(z.looseObject({ ...finding, count })),
    glass: strings,
    reads: strings,
    covered: strings,
    supply: z.looseObject({}),
    again: z.optional(strings),
    log: z.optional(z.string()),
    playback: z.optional(z.string()),
    files: z.record(z.string(), z.string()),
  })
  .check(z.refine(({ verdict, mismatches }) => verdict === 'error' || (verdict === 'fail') === mismatches.length > 0));

const pointSchema = z.object({
  file: z.string(),
  line: count,
  column: count,
  kind: z.enum(['line', 'branch', 'toggle']),
  name: z.string(),
  lines: z.array(count),
  count,
});

const shardNumber = z.int().check(z.gte(1), z.lte(MOST_SHARDS));

/** It drops the fields that are worked out from the others, such as the verdict and the coverage. */
const resultSchema = z.object({
  chip: z.string(),
  subject: z.optional(z.string()),
  simulator: z.optional(z.string()),
  reference: z.optional(z.boolean()),
  exact: z.boolean(),
  waived: strings,
  notes: strings,
  scenarios: z.array(scenarioSchema),
  error: z.optional(z.string()),
  script: z.optional(z.string()),
  rtlCoverage: z.optional(z.object({ folder: z.string(), points: z.array(pointSchema) })),
  fuzz: z.optional(z.object({ seed: count, passed: count, failedRun: z.optional(count) })),
  shard: z.optional(
    z
      .object({
        index: shardNumber,
        count: shardNumber,
        design: z.string(),
        plan: z.string(),
        ids: strings,
        out: z.string(),
      })
      .check(z.refine(({ index, count }) => index <= count)),
  ),
});

export interface ResultFile {
  readonly file: string;
  readonly result: StoredResult;
}

/** A folder stands for the shards in it. Its own results, which may be those of an earlier merge, count only if it has none. */
function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const shards = readdirSync(path).filter((name) => SHARD_FOLDER.test(name));
  const folders = shards.length > 0 ? shards.sort().map((name) => join(path, name)) : [path];
  return folders.map((folder) => join(folder, RESULTS_NAME)).filter((file) => existsSync(file));
}

function parseJson(file: string): { version?: unknown } | null {
  const stats = statSync(file);
  if (!stats.isFile() || stats.size > MOST_BYTES)
    throw new InputError(`results must be a regular file of at most ${formatSize(MOST_BYTES)}`, { file });
  const text = readFileSync(file, 'utf8');
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(`this is not JSON, or it is cut short. Name the ${RESULTS_NAME} of a shard`, { file });
  }
}

/** A shard's files may have been moved since, as a CI system does with artifacts. */
function relocated(result: StoredResult, file: string): StoredResult {
  const { shard, script, scenarios } = result;
  if (!shard) return result;
  const moved = (path: string): string => {
    const beside = join(dirname(file), relative(shard.out, path));
    return existsSync(beside) ? beside : path;
  };
  return {
    ...result,
    script: script && moved(script),
    scenarios: scenarios.map((scenario) => ({
      ...scenario,
      files: Object.fromEntries(Object.entries(scenario.files).map(([kind, path]) => [kind, moved(path)])),
      again: scenario.again?.map((word) => (word === script ? moved(word) : word)),
    })),
  };
}

function readResult(file: string): ResultFile {
  const json = parseJson(file);
  if (typeof json?.version === 'number' && json.version !== RESULT_VERSION) {
    throw new InputError(
      `these results are of version ${json.version}, and this comseg reads version ${RESULT_VERSION}. Run and merge with the same comseg`,
      { file },
    );
  }
  const parsed = resultSchema.safeParse(json);
  if (!parsed.success || json?.version !== RESULT_VERSION) {
    const field = parsed.error?.issues[0].path.join('.') || 'version';
    throw new InputError(`these are not comseg's results: \`${field}\` is missing or wrong. Run the shard again`, {
      file,
    });
  }
  const { rules } = findChip(parsed.data.chip, { file });
  if (parsed.data.waived.some((rule) => !Object.hasOwn(rules, rule)))
    throw new InputError('these results waive a rule that this comseg lacks. Run the shard again', { file });
  // The schema checks what a merge relies on, and passes the rest of each scenario through.
  return { file, result: relocated(parsed.data as unknown as StoredResult, file) };
}

/** The results in the files and folders that were named. */
export function readResults(paths: readonly string[]): ResultFile[] {
  const found = paths.flatMap((path) => {
    try {
      return filesAt(path).map(readResult);
    } catch (error) {
      throw fileError(error, 'read', path);
    }
  });
  if (found.length > 0) return found;
  throw new InputError(`there is no ${RESULTS_NAME} in ${paths.join(', ')}. Name the folders that --out named`);
}
