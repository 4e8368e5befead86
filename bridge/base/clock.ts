import { SECOND_RATE } from '../../models/pins.js';

/**
 * Time has a grain of 10 ps, and each kind of event has its own place in it, so that no two ever share a time step:
 * chip clock edges at 0, other clocks at 2, the host's pins at 5, and the ends of windows at 7.
 */
export const GRAIN = 10;
export const OTHER_CLOCK_PHASE = 2;
export const HOST_PHASE = 5;
export const WINDOW_PHASE = 7;

/** Half periods of the chip clock in picoseconds: normally, and while the input word asks for the second rate. */
export type HalfPeriods = readonly [number, number];

export function halfPeriod(hertz: number): number {
  return Math.max(1, Math.round(1e12 / (2 * hertz) / GRAIN)) * GRAIN;
}

/** The board's resets are held for 16 clocks or 10 us, whichever is longer. */
export function boardResetClocks([half]: HalfPeriods): number {
  return Math.max(16, Math.ceil(10e6 / (2 * half)));
}

/** Counts the chip clock's edges. It starts low, and each edge takes the time to the next from the rate then in force. */
export class ClockLine {
  edges = 0;
  /** The time of the next edge. */
  next: number;
  /** The time from that edge to the one after. */
  step: number;

  constructor(private readonly halves: HalfPeriods) {
    this.next = this.step = halves[0];
  }

  /** Passes the edges before `time`, and returns how many there were. */
  advance(time: number): number {
    if (time <= this.next) return 0;
    const count = Math.ceil((time - this.next) / this.step);
    this.next += count * this.step;
    this.edges += count;
    return count;
  }

  inputs(pins: number): void {
    this.step = this.halves[pins & SECOND_RATE ? 1 : 0];
  }
}
