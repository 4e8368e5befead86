import { RELEASE_TIME } from '../../models/bus/spec.js';

/**
 * Who is on a shared DB during a read:
 * `chip` nobody else; `host` the host has not let go; `nobody` DB stays at zero, as an undriven net does in a two-state
 * simulator, so nothing can be told.
 */
export type Driver = 'chip' | 'host' | 'nobody';

/**
 * Tells from a simulator's trace whether the host drives DB in a read, as it does when it writes with R/W high. It does
 * if DB has a value before the strobe, and keeps that value or goes X where the chip would answer with another.
 */
export class ContentionWatch {
  /** In the read in progress, or else in the last. */
  driver: Driver = 'chip';
  private reading = false;
  private lastReadEnd = -Infinity;
  /** What DB last had, or -1 if some pin was X or Z. */
  private db = -1;
  private held = -1;

  /** With `modelAnswers` the chip never drives X, so any X in a read is the host's doing. */
  constructor(private readonly modelAnswers = false) {}

  /**
   * DB is now like this, in the form that `Levels` gives. `mask` has the pins in use, and `answer` what the model drives.
   * Returns true as a read in which the host drove DB ends.
   */
  update(reading: boolean, value: number, unknown: number, mask: number, answer: number, time: number): boolean {
    const was = this.reading;
    const before = this.db;
    this.reading = reading;
    this.db = unknown & mask ? -1 : value & mask;
    if (!reading) {
      if (was) this.lastReadEnd = time;
      return was && this.driver === 'host';
    }
    if (!was) this.begin(before, mask, answer & mask, time);
    if (this.driver === 'chip' && !this.modelAnswers) return false;
    if (unknown & value & mask) this.driver = 'host';
    else if (this.db !== this.held) this.driver = 'chip';
    return false;
  }

  private begin(db: number, mask: number, answer: number, time: number): void {
    this.held = db;
    // All ones may be the pull-ups, and just after a read the chip itself may still be driving.
    if (db < 0 || db === mask || db === answer || time - this.lastReadEnd <= RELEASE_TIME) this.driver = 'chip';
    else this.driver = db === 0 ? 'nobody' : 'host';
  }
}
