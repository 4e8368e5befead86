import { NS } from '../../models/bus/spec.js';
import type { DecodedTransfer } from '../../models/chip.js';
import { formatTime } from '../base/units.js';
import type { Warning } from '../scoreboard/findings.js';

/** One minimum of a timing table, and how the trace has fallen short of it. */
export class Limit {
  count = 0;
  first = 0;
  worst = Infinity;
  /** A moment within the transfer of the worst case, and that transfer once it is known. */
  worstAt = 0;
  transfer: string | undefined;

  /** A time that measures under `floor` is short for certain, however the samples fell. */
  constructor(
    readonly rule: string,
    readonly what: string,
    readonly least: number,
    readonly unit: 'time' | 'clocks',
    private readonly floor: number,
    private readonly unnamed: Set<Limit>,
  ) {}

  /** Returns by how much the time was short, or 0. */
  judge(time: number, measured: number): number {
    // Apart, so that V8 folds this much into its callers.
    return measured >= this.floor ? 0 : this.fallShort(time, measured);
  }

  private fallShort(time: number, measured: number): number {
    if (this.count++ === 0) this.first = time;
    if (measured < this.worst) {
      this.worst = measured;
      // A hold belongs to the strobe that it is measured from.
      const since = this.unit === 'time' ? measured : Infinity;
      this.worstAt = this.rule === 'hold-time' ? time - since : time;
      this.transfer = undefined;
      this.unnamed.add(this);
    }
    return this.least - measured;
  }
}

function showAmount(amount: number, unit: Limit['unit']): string {
  if (unit === 'clocks') return `${amount} clocks`;
  return amount > 0 ? formatTime(amount) : '0 ns';
}

function describe({ what, least, unit, worst, count, transfer }: Limit): string {
  const found = worst < 0 ? 'negative, since it changed during the strobe' : `as short as ${showAmount(worst, unit)}`;
  const where = transfer === undefined ? '' : ` (${count > 1 ? 'worst ' : ''}in ${transfer})`;
  return `${what} was ${found}; the minimum is ${showAmount(least, unit)}${where}`;
}

/** The limits that the host is held to. Each gives one warning, with a count and the worst case. */
export class HostLimits {
  private readonly limits = new Map<string, Limit>();
  /** The limits whose worst case is in a transfer that is yet to be named. */
  private readonly unnamed = new Set<Limit>();
  private last: DecodedTransfer | undefined;

  constructor(private readonly samplePeriod: number) {}

  time(rule: string, what: string, nanoseconds: number): Limit {
    const least = nanoseconds * NS;
    const floor = least > 0 ? least - this.samplePeriod : -Infinity;
    return this.keep(new Limit(rule, what, least, 'time', floor, this.unnamed));
  }

  clocks(rule: string, what: string, clocks = 0): Limit {
    return this.keep(new Limit(rule, what, clocks, 'clocks', clocks, this.unnamed));
  }

  /** Whether the samples are too far apart to judge some of the limits. */
  get someTooFine(): boolean {
    return [...this.limits.values()].some(
      ({ unit, least }) => unit === 'time' && least > 0 && least <= this.samplePeriod,
    );
  }

  transferred(transfer: DecodedTransfer): void {
    if (this.unnamed.size > 0) this.name(transfer);
    this.last = transfer;
  }

  warnings(): Warning[] {
    this.name(undefined);
    return [...this.limits.values()]
      .filter(({ count }) => count > 0)
      .map((limit) => ({ time: limit.first, rule: limit.rule, message: describe(limit), count: limit.count }));
  }

  /** Each new worst case is in the last transfer, or else in this one. */
  private name(next: DecodedTransfer | undefined): void {
    const { last, unnamed } = this;
    for (const limit of unnamed) {
      limit.transfer = (last && limit.worstAt <= last.time ? last : next)?.text;
      if (limit.transfer !== undefined) unnamed.delete(limit);
    }
  }

  private keep(limit: Limit): Limit {
    const key = `${limit.what} ${limit.least}`;
    const kept = this.limits.get(key) ?? limit;
    this.limits.set(key, kept);
    return kept;
  }
}
