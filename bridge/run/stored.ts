import type { RunResult } from './result.js';
import type { ShardRecord } from './shard.js';

export const RESULTS_NAME = 'results.json';

export interface FuzzSummary {
  readonly seed: number;
  /** How many runs passed. */
  readonly passed: number;
  /** The lowest run that did not, from 1. */
  readonly failedRun?: number;
}

/** A result with what sharding and fuzzing add to it, as `results.json` holds it. */
export interface StoredResult extends RunResult {
  readonly shard?: ShardRecord;
  readonly fuzz?: FuzzSummary;
  /** The script to which a fuzzing failure was shrunk. */
  readonly script?: string;
}
