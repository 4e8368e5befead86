import { InOrder } from '../run/in-order.js';
import { inPool } from '../run/pool.js';
import type { ScenarioResult } from '../run/result.js';
import type { Shard } from '../run/shard.js';

export interface SearchOptions {
  /** The number of runs over all shards. */
  readonly runs: number;
  readonly shard: Shard;
  readonly jobs: number;
  expired(): boolean;
  simulate(index: number): Promise<ScenarioResult>;
  /** Gets each run before the first that does not pass, in order. */
  onPass(result: ScenarioResult): void;
}

export interface Find {
  readonly index: number;
  readonly result: ScenarioResult;
}

/** The lowest run that does not pass. Runs that were started beyond it are dropped, so `jobs` changes nothing. */
export async function search(options: SearchOptions): Promise<Find | undefined> {
  const { runs, shard, jobs } = options;
  let found: Find | undefined;
  let started = 0;
  let failed = false;
  const ordered = new InOrder<Find>((run) => {
    if (found) return;
    if (run.result.verdict === 'pass') options.onPass(run.result);
    else found = run;
  });
  function* indices(): Generator<number> {
    for (let index = shard.index; index <= runs; index += shard.count) yield index;
  }
  const work = async (index: number): Promise<void> => {
    const position = started++;
    const result = await options.simulate(index);
    failed ||= result.verdict !== 'pass';
    ordered.add(position, { index, result });
  };
  await inPool(indices(), jobs, work, () => failed || (started > 0 && options.expired()));
  return found;
}
