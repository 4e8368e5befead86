import type { Drive } from './drive.js';

/** The byte that a read would return. */
export class Answer {
  value = 0;
  required = 0;
  /** Required bits that hold only until the edge `expiryEdge`. */
  expiring = 0;
  expiryEdge = 0;
  /** A status byte: when its busy flag falls, and until when nothing else in it changes by itself. Otherwise 0. */
  busyUntil = 0;
  steadyUntil = 0;
  rule = '';
  what = '';

  set(value: number, required: number, rule: string, what: string): void {
    this.value = value;
    this.required = required;
    this.expiring = this.busyUntil = this.steadyUntil = 0;
    this.rule = rule;
    this.what = what;
  }
}

/** The chip behind a bus front end. */
export interface Target {
  readonly drive: Drive;
  readonly time: number;
  readonly edge: number;
  write(data: boolean, byte: number): void;
  /** A read begins. The chip's state does not move on until `finishRead`. */
  startRead(data: boolean): Answer;
  finishRead(data: boolean, seen: number, required: number): void;
  /** The host did something whose result no datasheet gives. */
  hostError(rule: string, message: string): void;
  /** The same, but the reference has a result for it, which `--exact` requires. */
  openUntilReset(rule: string, message: string): void;
  /** Raises a coverage point. */
  happened(point: string): void;
}
