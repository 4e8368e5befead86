import type { Drive } from '../../models/bus/drive.js';
import { NS } from '../../models/bus/spec.js';
import { range } from '../../models/format.js';
import type { Cause } from '../stimulus/step-log.js';
import type { Findings, Mismatch } from './findings.js';

export interface BusContext {
  readonly drive: Drive;
  readonly findings: Findings;
  readonly pullUps: boolean;
  /** One enable drives all of DB, so a chip that may drive one pin may drive them all. */
  readonly sharedEnable: boolean;
  readonly checksRelease: boolean;
  causeAt(time: number): Cause;
}

/** Eight pins, DB7 first. `mask` names those that have a value; the others show as `blank`. */
function bits(value: number, mask: number, blank: string, unknown = 0): string {
  const bit = (pin: number): string =>
    (unknown >> pin) & 1 ? 'x' : (mask >> pin) & 1 ? `${(value >> pin) & 1}` : blank;
  return range(8).reverse().map(bit).join('');
}

const lowestPin = (mask: number): string => `DB${31 - Math.clz32(mask & -mask)}`;
const nanoseconds = (time: number): string => `${Number((time / NS).toFixed(1))} ns`;

/** Checks DB at every instant: read data throughout its window, and a released bus at all other times. */
export class BusCheck {
  /** What the device drives, and which of those pins are X. */
  value = 0;
  driven = 0;
  unknown = 0;
  /** Counts faults, so that callers can tell whether a stretch was clean. */
  faults = 0;
  private since = 0;
  private failedWindow = -1;
  /** The mismatch of that window, until the data is seen to be merely late. */
  private mayBeLate: Mismatch | undefined;
  private straying = false;

  private readonly drive: Drive;

  constructor(private readonly context: BusContext) {
    this.drive = context.drive;
  }

  /** DB as a host would read it. An undriven or unknown pin counts as 1, so that it never passes for "not busy". */
  get seen(): number {
    return (this.value | ~this.driven | this.unknown) & 0xff;
  }

  /** True if up to `time` nothing was driven and nothing required, which leaves `settle` nothing to do. */
  idle(time: number): boolean {
    if ((this.driven | this.drive.required) !== 0) return false;
    this.since = time;
    this.straying = false;
    return true;
  }

  /** Neither the device nor the expectation changed between the last call and `time`. Checks that stretch. */
  settle(time: number, edge: number, hostDriven: number): void {
    const from = this.since;
    this.since = time;
    if (this.driven === 0) this.straying = false;
    if (time <= from) return;
    this.checkRead(from, time, edge);
    this.checkRelease(from, time, hostDriven);
  }

  private checkRead(from: number, to: number, edge: number): void {
    const { drive, pullUps } = this.context;
    const required = to > drive.fromTime ? drive.requiredAt(edge) : 0;
    if (required === 0) return;
    const floating = ~this.driven & required;
    const wrong = ((this.seen ^ drive.value) | this.unknown | (pullUps ? 0 : floating)) & required;
    if (drive.window === this.failedWindow) {
      if (wrong === 0 && this.mayBeLate) this.wasLate(this.mayBeLate, from);
      return;
    }
    if (wrong === 0) return;
    const expected = bits(drive.value, required, '-');
    const actual = bits(this.value, this.driven, pullUps ? '1' : 'z', this.unknown);
    const time = Math.max(from, drive.fromTime);
    let { rule } = drive;
    if (rule !== 'serial-read' && (from > drive.fromTime || (floating === required && !pullUps))) rule = 'read-window';
    else if (!floating && (this.value & 0xf0) === drive.otherNibble) rule = 'nibble-order';
    const message = `DB is ${actual}, expected ${expected}, ${nanoseconds(time - drive.startTime)} into the read of ${drive.what}`;
    this.failedWindow = drive.window;
    const mismatch = this.fail({ time, rule, message, pin: lowestPin(wrong), expected, actual });
    // A busy flag that falls during the read was set for too long; the data was not late.
    const stillBusy = rule === 'status' && wrong === 0x80 && !floating;
    this.mayBeLate = from <= drive.fromTime && !stillBusy ? mismatch : undefined;
  }

  private wasLate(mismatch: Mismatch, time: number): void {
    const { startTime, fromTime, what, rule } = this.context.drive;
    if (rule !== 'serial-read') mismatch.rule = 'read-window';
    mismatch.message = `${what} is on DB only after ${nanoseconds(time - startTime)}; tD is ${nanoseconds(fromTime - startTime)}`;
    this.mayBeLate = undefined;
  }

  private checkRelease(from: number, to: number, hostDriven: number): void {
    const { drive, sharedEnable, checksRelease } = this.context;
    const widen = (pins: number): number => (sharedEnable && pins ? 0xff : pins);
    const stray = checksRelease ? this.driven & ~widen(drive.allowed) : 0;
    const early = stray & ~widen(drive.lingering);
    const wasStraying = this.straying;
    this.straying = early !== 0 || (stray !== 0 && to > drive.releaseTime);
    if (!this.straying || wasStraying) return;
    const actual = bits(this.value, this.driven, 'z', this.unknown);
    const lingered = !early && from <= drive.releaseTime;
    const when =
      stray & hostDriven
        ? 'against the host (contention)'
        : lingered
          ? 'over 200 ns after a read'
          : 'with no read in progress';
    this.fail({
      time: early ? from : Math.max(from, drive.releaseTime),
      rule: 'bus-release',
      message: `the device drives DB with ${actual} ${when}`,
      pin: lowestPin(stray),
      expected: 'zzzzzzzz',
      actual,
    });
  }

  private fail(fault: Mismatch): Mismatch {
    const { findings } = this.context;
    const mismatch = { ...fault, after: this.context.causeAt(fault.time) };
    this.faults++;
    findings.differing++;
    findings.add(mismatch);
    return mismatch;
  }
}
