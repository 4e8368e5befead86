import { addTallies } from '../check/outcome.js';
import type { ScenarioResult } from '../run/result.js';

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
      files: {},
    });
  }

  results(): ScenarioResult[] {
    return [...this.byBus.keys()].sort().flatMap((bus) => this.byBus.get(bus) ?? []);
  }
}
