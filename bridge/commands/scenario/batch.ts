/** What `run` and `fuzz` do alike with their flags. */
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../../base/errors.js';
import { type DesignFlags, oneOf, wholeNumber } from '../../cli/values.js';
import type { Config } from '../../config/config.js';
import { RESULTS_NAME, type Shard } from '../../report/result.js';
import type { PublishFlags } from '../publish.js';
import type { RegressionOptions } from './regression.js';
import { parseShard, shardFolder } from './shard.js';

export interface BatchFlags extends DesignFlags, PublishFlags {
  readonly waves: string;
  readonly jobs?: string;
  readonly seed: string;
  readonly timeout: string;
  readonly internals?: boolean;
  readonly fst?: boolean;
  readonly shard?: string;
}

/**
 * The shard, if there is one, and the folder to write to. Call it first: it removes the shard's older results, which
 * would otherwise merge as a pass if this attempt ended before it stored any.
 */
export function claimShard(flags: BatchFlags): { shard?: Shard; out: string } {
  if (flags.shard === undefined) return { out: flags.out };
  const shard = parseShard(flags.shard);
  const out = shardFolder(flags.out, shard);
  try {
    rmSync(join(out, RESULTS_NAME), { force: true });
  } catch (error) {
    throw fileError(error, 'write', out);
  }
  return { shard, out };
}

export function batchOptions(flags: BatchFlags, out: string): RegressionOptions & { readonly seed: number } {
  return {
    out,
    exact: flags.exact,
    internals: flags.internals,
    fst: flags.fst,
    waves: oneOf('--waves', flags.waves, ['all', 'failure', 'off']),
    jobs: flags.jobs === undefined ? availableParallelism() : wholeNumber('--jobs', flags.jobs, 1, 1024),
    seed: wholeNumber('--seed', flags.seed, 0, 2 ** 32 - 1),
    timeout: wholeNumber('--timeout', flags.timeout, 1, 86_400),
  };
}

/** The words that give a rerun the same initial state, on a simulator that draws one. */
export function seedWords({ fourState }: { fourState: boolean }, seed: number): string[] {
  return fourState || seed === 1 ? [] : ['--seed', String(seed)];
}

/** The words of `comseg run` that run one script as this command ran it. */
export function againWords(
  config: Config,
  flags: DesignFlags,
  { script, bus, pins }: { script: string; bus: { name: string }; pins: Readonly<Record<string, number>> },
): string[] {
  return [
    ...['comseg', 'run'],
    ...(config.reference ? [] : [config.file]),
    ...(flags.chip === undefined ? [] : ['--chip', config.chip.name]),
    ...['--script', script, '--bus', bus.name],
    ...Object.entries(pins).flatMap(([name, level]) => ['--pin', `${name}=${level}`]),
    ...(flags.sim === 'icarus' ? [] : ['--sim', flags.sim]),
    ...(flags.define ?? []).flatMap((define) => ['--define', define]),
    ...(flags.exact ? ['--exact'] : []),
  ];
}
