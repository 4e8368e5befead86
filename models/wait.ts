/** The time that a datasheet tells the host to wait, and the words for a host that does not. */
import type { ModelOptions } from './chip.js';
import { formatTime } from './format.js';

/** Picoseconds. */
export const US = 1e6;
export const MS = 1e9;

/** A clock's period is rounded to whole picoseconds, which must not make the printed time itself too short. */
const ROUNDING = 1e-5;

/** A time that is printed for a clock of `hertz`, at the clock that the chip really has. */
export function atClock(printed: number, hertz: number, { clockPeriod }: ModelOptions): number {
  const period = clockPeriod?.();
  return period ? (printed * period * hertz) / 1e12 : printed;
}

/** Such as `Write Data came 100 us after Clear Display, which needs 1.53 ms`. */
export function cameEarly(what: string, given: number, after: string, needed: number): string {
  return `${what} came ${formatTime(Math.max(given, 0))} after ${after}, which needs ${formatTime(needed)}`;
}

/** Of the operations that have begun, the one that ends last. */
export class Wait {
  /** Its name, such as `Clear Display`. */
  after = '';
  end = -Infinity;
  private start = 0;

  /** In a capture, a wait is short only if it is short by more than `samplePeriod`. */
  constructor(private readonly samplePeriod = 0) {}

  begin(after: string, time: number, needed: number): void {
    if (time + needed < this.end) return;
    this.after = after;
    this.start = time;
    this.end = time + needed;
  }

  /** The chip has said that it is ready, or has been reset. */
  cancel(): void {
    this.end = -Infinity;
  }

  isShort(time: number): boolean {
    if (time >= this.end) return false;
    return this.end - time > this.samplePeriod + (this.end - this.start) * ROUNDING;
  }

  describe(what: string, time: number): string {
    return cameEarly(what, time - this.start, this.after, this.end - this.start);
  }
}
