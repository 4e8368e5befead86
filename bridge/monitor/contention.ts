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
  /** DB as it last was between reads, in the form that `Levels` gives. */
  private value = 0;
  private unknown = 0xff;

  /** With `modelAnswers` the chip never drives X, so any X in a read is the host's doing. */
  constructor(private readonly modelAnswers = false) {}

  /** DB is now like this, with no read under way. Returns true as a read ends in which the host drove DB. */
  idle(value: number, unknown: number, time: number): boolean {
    this.value = value;
    this.unknown = unknown;
    if (!this.reading) return false;
    this.reading = false;
    this.lastReadEnd = time;
    return this.driver === 'host';
  }

  /** DB is now like this in a read. `mask` has the pins in use, and `answer` is what the model drives. */
  read(value: number, unknown: number, mask: number, answer: number, time: number): void {
    const held = this.unknown & mask ? -1 : this.value & mask;
    if (!this.reading) this.driver = this.driverOf(held, mask, answer & mask, time);
    this.reading = true;
    if (this.driver === 'chip' && !this.modelAnswers) return;
    if (unknown & value & mask) this.driver = 'host';
    else if (unknown & mask || (value & mask) !== held) this.driver = 'chip';
  }

  /** `held` is what DB had before the strobe, or -1 if some pin was X or Z. */
  private driverOf(held: number, mask: number, answer: number, time: number): Driver {
    // All ones may be the pull-ups, and just after a read the chip itself may still be driving.
    if (held < 0 || held === mask || held === answer || time - this.lastReadEnd <= RELEASE_TIME) return 'chip';
    return held === 0 ? 'nobody' : 'host';
  }
}
