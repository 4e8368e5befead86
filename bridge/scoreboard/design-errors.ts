/** The rule `design-error`: a design whose own checks fail does not pass, whatever its pins do. */
import { CS_N, CS2, E, RESET_N } from '../../models/pins.js';
import type { Mismatch } from './findings.js';

export const DESIGN_ERROR = 'design-error';

/** An `$error`, or a failed assertion. */
export interface DesignError {
  /** In picoseconds. */
  readonly time: number;
  readonly file: string;
  readonly line: number;
  /** Empty where the design gave none. */
  readonly message: string;
}

/** Tells which of a design's errors count. Until the first reset has ended, its registers may hold anything. */
export class DesignErrorCheck {
  private countsFrom = Infinity;
  /** The input word before the latest change. */
  private before: number | undefined;
  private readonly places = new Set<string>();

  /** With `powerOn` the design resets itself, and is taken to have done so when the host first turns to it. */
  constructor(
    private readonly waived: boolean,
    private readonly powerOn: boolean,
  ) {}

  /** The input word changes. */
  inputs(pins: number, time: number): void {
    if (this.countsFrom !== Infinity) return;
    const changed = pins ^ (this.before ?? pins);
    this.before = pins;
    const resetHasEnded = this.powerOn ? changed & (CS_N | CS2 | E) : changed & pins & RESET_N;
    if (resetHasEnded) this.countsFrom = time;
  }

  /** The mismatch for an error that counts, if it is the first from its line. The inputs up to its time come first. */
  judge({ time, file, line, message }: DesignError): Mismatch | undefined {
    const place = `${file}:${line}`;
    if (this.waived || time < this.countsFrom || this.places.has(place)) return undefined;
    this.places.add(place);
    const actual = message || 'an assertion failed';
    const words = { message: `${place}: ${actual}`, pin: 'design', expected: 'no error', actual };
    return { time, rule: DESIGN_ERROR, ...words, file, line };
  }
}
