import type { Chip } from '../../models/chip.js';
import { systematicPoints } from '../../models/systematic/plan.js';
import type { RtlPoint } from '../formats/rtl-coverage.js';
import type { Mismatch } from '../scoreboard/findings.js';
import { addTallies, emptyReason, type Outcome } from '../scoreboard/outcome.js';
import type { Detail } from './detail/detail.js';

export type Verdict = 'pass' | 'fail' | 'error';

export interface ShrunkScript {
  readonly text: string;
  readonly steps: number;
  /** The first mismatch that it gives. */
  readonly message: string;
  /** The time ran out, so there may be a shorter one. */
  readonly timedOut: boolean;
  /** As a scenario's, for this script. */
  readonly playback?: string;
}

/** One scenario as it is reported and stored. It is plain JSON. */
export interface ScenarioResult extends Outcome {
  readonly id: string;
  readonly name: string;
  readonly bus: string;
  readonly verdict: Verdict;
  /** Why it did not reach its end. */
  readonly error?: string;
  /** Wall-clock seconds. */
  readonly seconds: number;
  /** The command that runs it again, as its words. */
  readonly again?: readonly string[];
  /** The files written for it, by kind: `vcd`, `gtkw` and so on. */
  readonly files: Readonly<Record<string, string>>;
  /** What the design and the simulator printed, if it did not pass. */
  readonly log?: string;
  /** The short script that its failure was shrunk to. `files.script` has it too. */
  readonly shrunk?: ShrunkScript;
  /** What the HTML page draws of its first mismatch. */
  readonly detail?: Detail;
  /** What the page steps through: a `Playback`, packed. */
  readonly playback?: string;
}

export interface RtlCoverage {
  /** The config's folder, which the points' files are relative to. */
  readonly folder: string;
  readonly points: readonly RtlPoint[];
}

/** A whole run. It is plain JSON. */
export interface RunResult {
  readonly chip: string;
  /** The top module or the trace that was checked, and the simulator; missing for the model alone. */
  readonly subject?: string;
  readonly simulator?: string;
  /** The subject is comseg's reference clone, and no design of the user's. */
  readonly reference?: boolean;
  readonly exact: boolean;
  readonly waived: readonly string[];
  /** What was not checked, and what to try. */
  readonly notes: readonly string[];
  readonly scenarios: readonly ScenarioResult[];
  /** Why the run as a whole did not finish. */
  readonly error?: string;
  /** What was reached of the design's own source, if that was asked for. */
  readonly rtlCoverage?: RtlCoverage;
  /** It passes even if it compared nothing: the model alone, or one part of a larger run. */
  readonly mayBeEmpty?: boolean;
}

export function withoutPlaybacks({ playback: _, ...result }: ScenarioResult): ScenarioResult {
  return result.shrunk ? { ...result, shrunk: { ...result.shrunk, playback: undefined } } : result;
}

export function scenarioVerdict(outcome: Outcome, error: string | undefined): Verdict {
  return error !== undefined ? 'error' : outcome.mismatches.length > 0 ? 'fail' : 'pass';
}

/** The mismatch of a run that found no difference only because it proved nothing. */
export function emptyRunMismatch({ scenarios, mayBeEmpty, error }: RunResult): Mismatch | undefined {
  if (mayBeEmpty || error !== undefined || scenarios.some(({ verdict }) => verdict !== 'pass')) return undefined;
  const message = emptyReason(addTallies(scenarios.map(({ tally }) => tally)));
  if (message === undefined) return undefined;
  const time = scenarios.at(-1)?.time ?? 0;
  return { time, rule: 'nothing-compared', message, pin: 'all', expected: 'a required value', actual: 'none' };
}

/** The transfers judged, if there were only hosts to check, and so no COM or SEG pins to count. */
export function hostTransfers(scenarios: readonly ScenarioResult[]): number | undefined {
  const counts = scenarios.flatMap(({ tally }) => tally.judged ?? []);
  return counts.length > 0 && counts.length === scenarios.length ? counts.reduce((a, b) => a + b) : undefined;
}

export function runVerdict(result: RunResult): Verdict {
  const has = (verdict: Verdict): boolean => result.scenarios.some((scenario) => scenario.verdict === verdict);
  if (result.error !== undefined || has('error')) return 'error';
  return has('fail') || emptyRunMismatch(result) ? 'fail' : 'pass';
}

export const EXIT_CODES: Readonly<Record<Verdict, number>> = { pass: 0, fail: 1, error: 3 };

export interface CoverageSummary {
  readonly hit: number;
  readonly total: number;
  readonly covered: readonly string[];
  readonly holes: readonly string[];
}

/** Which of a chip's points some scenario covered. */
export function coverageOf(chip: Chip, scenarios: readonly { readonly covered: readonly string[] }[]): CoverageSummary {
  const seen = new Set(scenarios.flatMap(({ covered }) => covered));
  const points = [...chip.points(), ...systematicPoints(chip)];
  const covered = points.filter((point) => seen.has(point));
  return { hit: covered.length, total: points.length, covered, holes: points.filter((point) => !seen.has(point)) };
}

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

/** One of `count` parts of a run, from 1. It takes every `count`th scenario or fuzz run. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** What a shard stores about itself, so that a merge can tell that it belongs with the others. */
export interface ShardRecord extends Shard {
  /** Digests of what was simulated, and of what it was asked to do. */
  readonly design: string;
  readonly plan: string;
  /** The scenarios of the whole run, in order. Fuzzing has none. */
  readonly ids: readonly string[];
  /** The folder that it wrote to, as its results name it. */
  readonly out: string;
}

export const MOST_SHARDS = 10_000;

export const SHARD_FOLDER = /^shard-\d+-of-\d+$/;
