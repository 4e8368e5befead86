import type { Drive } from '../../models/bus/drive.js';
import type { Expectations } from './expected.js';

export interface BusRules {
  readonly pullUps: boolean;
  /** One enable drives all of DB, so a chip that may drive one pin may drive them all. */
  readonly sharedEnable: boolean;
  /** What the device drives can be told from what the host does. */
  readonly seesRelease: boolean;
  readonly releaseWaived: boolean;
}

/** A time over which neither DB nor what is expected of it changed, and how the two compared. Pins are bit masks. */
export interface BusStretch {
  readonly from: number;
  /** What the device drove, and which of those pins were X. */
  readonly value: number;
  readonly driven: number;
  readonly unknown: number;
  readonly hostDriven: number;
  /** The pins that had a required value, and those of them that did not show it. */
  readonly required: number;
  readonly wrong: number;
  /** The pins that the device drove when it should have let go, and those of them that no recent read explains. */
  readonly stray: number;
  readonly unexplained: number;
  /** The stretch before had stray pins too. */
  readonly strayedBefore: boolean;
}

export const lowestDbPin = (mask: number): string => `DB${31 - Math.clz32(mask & -mask)}`;

/** Checks DB at every instant: read data throughout its window, and a released bus at all other times. */
export class BusCheck {
  /** What the device drives, and which of those pins are X. */
  value = 0;
  driven = 0;
  unknown = 0;
  /** Counts faults, so that callers can tell whether a stretch was clean. */
  faults = 0;
  private since = 0;
  private straying = false;
  private readonly drive: Drive;

  constructor(
    private readonly source: Expectations,
    private readonly rules: BusRules,
  ) {
    this.drive = source.drive;
    this.drive.onClose = (time) => this.checkLastMoment(time);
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
    const { drive } = this;
    this.check(time, time > drive.fromTime && !drive.onlyAtEnd ? drive.requiredAt(edge) : 0, hostDriven);
  }

  /** With `read-delay` waived, the data counts only in the last picosecond of the strobe. */
  private checkLastMoment(time: number): void {
    this.since = this.drive.fromTime = time - 1;
    this.check(time, this.drive.required, 0);
  }

  private check(time: number, required: number, hostDriven: number): void {
    const { drive, value, driven, unknown, since: from } = this;
    this.since = time;
    if (driven === 0) this.straying = false;
    if (time <= from) return;

    const undriven = this.rules.pullUps ? 0 : ~driven;
    const wrong = ((this.seen ^ drive.value) | unknown | undriven) & required;

    const unreleased = driven & this.mustBeReleased();
    const unexplained = unreleased & ~this.enabledWith(drive.lingering);
    const stray = unexplained !== 0 || time > drive.releaseTime ? unreleased : 0;
    const strayedBefore = this.straying;
    this.straying = stray !== 0;

    // A read that is right matters only after a fault, which it may show to have been late data.
    if ((wrong | stray) === 0 && (required === 0 || this.faults === 0)) return;
    const stretch = { from, value, driven, unknown, hostDriven, required, wrong, stray, unexplained, strayedBefore };
    if (this.source.reportBus(stretch)) this.faults++;
  }

  private mustBeReleased(): number {
    const { allowed, pulledUp, floating } = this.drive;
    const { seesRelease, releaseWaived } = this.rules;
    if (!seesRelease) return 0;
    const high = this.value & ~this.unknown;
    const free = this.enabledWith(allowed & ~pulledUp) | (pulledUp & high);
    return (releaseWaived ? floating : 0xff) & ~free;
  }

  /** The pins that the device cannot help driving when it drives these. */
  private enabledWith(pins: number): number {
    return this.rules.sharedEnable && pins ? 0xff : pins;
  }
}
