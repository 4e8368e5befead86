/** Remembers which scenarios failed, so that the next run can start with those that its user is waiting for. */
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeFileAtomic } from '../../base/output.js';
import type { ScenarioResult } from '../../report/result.js';
import type { Scenario } from '../../stimulus/scenarios.js';

/** It is kept apart from the results, which go even when a run gets no further than a compile error. */
const NAME = 'failed-last.json';
const VERSION = 1;

/** The list decides only an order, so one that cannot be read or written is no error. */
export class FailedLast {
  private readonly file: string;
  private readonly ids = new Set<string>();

  constructor(out: string) {
    this.file = join(out, NAME);
    try {
      const { version, scenarios } = JSON.parse(readFileSync(this.file, 'utf8'));
      if (version === VERSION) for (const id of scenarios) this.ids.add(id);
    } catch {
      this.ids.clear();
    }
  }

  first(scenarios: readonly Scenario[]): Scenario[] {
    return scenarios.toSorted((a, b) => Number(this.ids.has(b.id)) - Number(this.ids.has(a.id)));
  }

  /** A scenario that was not run stays as it was. */
  update(results: readonly ScenarioResult[]): void {
    const hadSome = this.ids.size > 0;
    for (const { id, verdict } of results) {
      if (verdict === 'pass') this.ids.delete(id);
      else this.ids.add(id);
    }
    try {
      if (this.ids.size > 0)
        writeFileAtomic(this.file, `${JSON.stringify({ version: VERSION, scenarios: [...this.ids] })}\n`);
      else if (hadSome) rmSync(this.file);
    } catch {
      // Writing the results, which comes next, says what is wrong with the folder.
    }
  }
}
