import { MS, US, Wait } from '../wait.js';

/** The clock that the datasheet's times are printed for. */
export const HERTZ = 270_000;

/** How long an operation takes. Each pair is in clocks, with the 5-dot font and with the 6-dot font. */
export interface Duration {
  /** The printed maximum itself, which is what a host has to wait with the 5-dot font. */
  readonly time: number;
  /** The printed maximum at 270 kHz (S6A0074, Table 6), and 6/5 of it (Extended Function Set). */
  readonly printed: readonly [number, number];
  readonly reference: readonly [number, number];
}

export const INSTRUCTION: Duration = { time: 39 * US, printed: [11, 14], reference: [10, 12] };
export const DATA: Duration = { time: 43 * US, printed: [12, 15], reference: [11, 13] };
export const CLEAR: Duration = { time: 1.53 * MS, printed: [414, 497], reference: [410, 492] };
/** No time is printed for the initialisation, so a clone may take 30 ms (rule `reset-busy`). */
export const RESET: Duration = { time: 30 * MS, printed: [8100, 8100], reference: [410, 410] };

/** Reset Timing prints the pulse as both 10 ms and 1 ms. A clone may need the longer, and under the shorter is an error. */
export const RESET_PULSE = { longest: 2700, shortest: 270 } as const;

/** What a clone may add to the printed time, to synchronise the strobe to its clock. */
export const SYNC_CLOCKS = 2;

/** The edges at which the operation in progress ends, by each measure. */
export class Busy {
  /** A transfer that is early both for this and for `printedEnd` draws a warning. */
  readonly owed: Wait;
  /** The printed time, rounded up to whole clocks. */
  printedEnd = 0;
  /** From this edge BF is 0 and AC is required. */
  certainEnd = 0;
  /** The reference's BF falls on this edge. */
  referenceEnd = 0;
  /** The time at which BF falls where the model stands for the chip. */
  flagFalls = 0;
  /** Until this edge a clone may not yet have stored the last byte written. */
  writeEnd = 0;

  constructor(samplePeriod?: number) {
    this.owed = new Wait(samplePeriod);
  }

  /** `widest` is the larger of FW before and after the operation, and `fw` what it leaves. */
  start(edge: number, { printed, reference }: Duration, widest: number, fw: number): void {
    this.printedEnd = Math.max(this.printedEnd, edge + 2 * printed[widest]);
    this.certainEnd = Math.max(this.certainEnd, edge + 2 * (printed[widest] + SYNC_CLOCKS) + 1);
    const nextRise = edge + 1 + (edge & 1);
    this.referenceEnd = nextRise + 2 * (reference[fw] - 1);
  }
}
