/** What `run`, `fuzz` and `replay` have in common: their options, and the command that repeats a scenario. */
import { availableParallelism } from 'node:os';
import type { ConfigChoice, ScopeChoice } from '../../config/choose.js';
import type { Config } from '../../config/config.js';
import type { Shard } from '../../report/result.js';
import { simulatorsFor } from '../../sim/design.js';
import type { Simulator } from '../../sim/simulator.js';
import type { Scenario } from '../../stimulus/scenarios.js';
import { removeEarlierResults } from '../earlier-results.js';
import type { PublishOptions } from '../publish.js';
import type { RegressionOptions } from './regression.js';
import { shardFolder } from './shard.js';

export interface DesignOptions extends ConfigChoice, ScopeChoice {
  /** The simulator's name. Default: the usual one for the design's language. */
  readonly sim?: string;
}

export interface BatchOptions extends DesignOptions, PublishOptions {
  readonly exact?: boolean;
  readonly waves: RegressionOptions['waves'];
  /** Default: one for each core. */
  readonly jobs?: number;
  /** The bundle that further threads are to run. Without it, all checking is on this thread. */
  readonly threadScript?: string;
  readonly seed: number;
  /** Seconds for which a simulator may make no progress. */
  readonly timeout: number;
  readonly internals?: boolean;
  readonly fst?: boolean;
  readonly plainVcd?: boolean;
  readonly shard?: Shard;
}

/**
 * The folder to write to. Call it first: it removes older results, which would otherwise stand as a pass, or merge as
 * one, if this attempt ended before it stored any.
 */
export function claimFolder({ out, junit, shard }: Pick<BatchOptions, 'out' | 'junit' | 'shard'>): string {
  const folder = shard ? shardFolder(out, shard) : out;
  removeEarlierResults({ out: folder, junit });
  return folder;
}

export function regressionOptions(options: BatchOptions, out: string): RegressionOptions & { readonly seed: number } {
  const {
    exact,
    internals,
    fst,
    plainVcd,
    waves,
    jobs = availableParallelism(),
    threadScript,
    seed,
    timeout,
  } = options;
  return { out, exact, internals, fst, plainVcd, waves, jobs, threadScript, seed, timeout };
}

/** The words of a command that choose the same design, on the same simulator. */
export function designWords(config: Config, { chip, sim, defines = {}, parameters = {} }: DesignOptions): string[] {
  return [
    ...(chip === undefined ? [] : ['--chip', config.chip.name]),
    ...(sim === undefined || sim === simulatorsFor(config.rtl)[0].name ? [] : ['--sim', sim]),
    ...Object.entries(defines).flatMap(([name, value]) => ['--define', value ? `${name}=${value}` : name]),
    ...Object.entries(parameters).flatMap(([name, value]) => ['--parameter', `${name}=${value}`]),
  ];
}

/** The words that give a rerun the same initial state, on a simulator that draws one. */
export function seedWords({ fourState }: Simulator, seed: number): string[] {
  return fourState || seed === 1 ? [] : ['--seed', String(seed)];
}

/** The words of `comseg run` that run one script as this command ran it. */
export function againWords(config: Config, options: BatchOptions, { script, bus, pins }: Scenario): string[] {
  return [
    ...['comseg', 'run'],
    ...(config.reference ? [] : [config.file]),
    ...(options.chip === undefined ? [] : ['--chip', config.chip.name]),
    ...['--script', script, '--bus', bus.name],
    ...Object.entries(pins).flatMap(([name, level]) => ['--pin', `${name}=${level}`]),
    ...designWords(config, { ...options, chip: undefined }),
    ...(options.exact ? ['--exact'] : []),
  ];
}
