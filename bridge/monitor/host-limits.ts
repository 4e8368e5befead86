import { NS } from '../../models/bus/spec.js';
import { formatTime } from '../base/units.js';
import type { Warning } from '../scoreboard/findings.js';

/** One minimum of a timing table, and how the trace has fallen short of it. */
export class Limit {
  count = 0;
  first = 0;
  worst = Infinity;

  /** A time that measures under `floor` is short for certain, however the samples fell. */
  constructor(
    readonly rule: string,
    readonly what: string,
    readonly least: number,
    readonly unit: 'time' | 'clocks',
    private readonly floor: number,
  ) {}

  judge(time: number, measured: number): void {
    if (measured >= this.floor) return;
    if (this.count++ === 0) this.first = time;
    if (measured < this.worst) this.worst = measured;
  }
}

/** The limits that the host is held to. Each gives one warning, with a count and the worst case. */
export class HostLimits {
  private readonly limits = new Map<string, Limit>();

  constructor(private readonly samplePeriod: number) {}

  time(rule: string, what: string, nanoseconds: number): Limit {
    const least = nanoseconds * NS;
    return this.keep(new Limit(rule, what, least, 'time', least > 0 ? least - this.samplePeriod : -Infinity));
  }

  clocks(rule: string, what: string, clocks = 0): Limit {
    return this.keep(new Limit(rule, what, clocks, 'clocks', clocks));
  }

  /** Whether the samples are too far apart to judge some of the limits. */
  get someTooFine(): boolean {
    return [...this.limits.values()].some(
      ({ unit, least }) => unit === 'time' && least > 0 && least <= this.samplePeriod,
    );
  }

  warnings(): Warning[] {
    return [...this.limits.values()]
      .filter(({ count }) => count > 0)
      .map(({ rule, what, least, unit, first, worst, count }) => {
        const show = (amount: number): string =>
          unit === 'clocks' ? `${amount} clocks` : amount > 0 ? formatTime(amount) : '0 ns';
        const found = worst < 0 ? 'negative, since it changed during the strobe' : `as short as ${show(worst)}`;
        return { time: first, rule, message: `${what} was ${found}; the minimum is ${show(least)}`, count };
      });
  }

  private keep(limit: Limit): Limit {
    const key = `${limit.what} ${limit.least}`;
    const kept = this.limits.get(key) ?? limit;
    this.limits.set(key, kept);
    return kept;
  }
}
