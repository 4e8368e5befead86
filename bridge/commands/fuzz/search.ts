import { InOrder, inPool } from '../../base/pool.js';
import type { ScenarioResult, Shard } from '../../report/result.js';
import { addTallies } from '../../scoreboard/outcome.js';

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

/** Adds up passing runs, one result for each bus, so that a long search takes no more memory than a short one. */
export class Totals {
  private readonly byBus = new Map<string, ScenarioResult>();

  /** Warnings are dropped: in legal traffic they are about its random supply settings, and not about the design. */
  add(result: ScenarioResult): void {
    const { bus } = result;
    const before = this.byBus.get(bus);
    const parts = before ? [before, result] : [result];
    this.byBus.set(bus, {
      ...result,
      id: `fuzz.${bus}`,
      name: 'fuzz',
      tally: addTallies(parts.map(({ tally }) => tally)),
      seconds: parts.reduce((sum, { seconds }) => sum + seconds, 0),
      covered: [...new Set(parts.flatMap(({ covered }) => covered))].sort(),
      warnings: [],
      again: undefined,
      playback: undefined,
      files: {},
    });
  }

  results(): ScenarioResult[] {
    return [...this.byBus.keys()].sort().flatMap((bus) => this.byBus.get(bus) ?? []);
  }
}
