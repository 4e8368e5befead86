import { RELEASE_TIME } from './spec.js';

/** What the chip must, and may, put on DB. */
export class Drive {
  value = 0;
  /** The pins that must show `value`, once both `fromTime` and `fromEdge` have come. */
  required = 0;
  fromTime = 0;
  fromEdge = 0;
  /** Pins of `required` that stop being required at `expiryEdge`: a busy flag that may fall during the read. */
  expiring = 0;
  expiryEdge = 0;
  /** A serial read: the edge by which the chip has fetched the next byte. The host waits for it. */
  fetchedEdge = 0;
  /** The pins that the chip may drive. Nothing is required of a device before its first reset. */
  allowed = 0xff;
  /** Those of them that it may only pull up. */
  pulledUp = 0;
  /** Pins that the datasheet itself says float during this read, so that no waiver frees them. */
  floating = 0;
  /** The pins that it may go on driving until `releaseTime`. */
  lingering = 0;
  releaseTime = 0;
  /** Counts read windows, so that a fault in one is reported once. */
  window = 0;
  startTime = 0;
  rule = '';
  /** The rule that data breaks if it is right but late. */
  delayRule = 'read-window';
  /** With `read-delay` waived, `value` is required only as the strobe ends, which is when `onClose` is called. */
  onlyAtEnd = false;
  onClose: ((time: number) => void) | undefined;
  what = '';
  /** In a byte's first strobe on a 4-bit bus, what the second shows; otherwise -1. */
  otherNibble = -1;
  /** The pins that carry `value` in the read that is open, whether or not it is required. */
  pins = 0;
  /** As in `Answer`, for a read on a parallel bus. */
  busyUntil = 0;
  steadyUntil = 0;

  /** Starts a read window at a strobe's leading edge. */
  open(value: number, required: number, time: number, delay: number, pins = required): void {
    this.pins = pins;
    this.value = value;
    this.required = required;
    this.startTime = time;
    this.fromTime = time + delay;
    this.fromEdge = 0;
    this.expiring = 0;
    this.otherNibble = -1;
    this.busyUntil = this.steadyUntil = 0;
    this.window++;
  }

  /** Ends any read window, and leaves the chip these pins to drive. */
  allow(pins: number, time: number): void {
    this.required = this.pins = this.pulledUp = this.floating = 0;
    const dropped = this.allowed & ~pins;
    if (dropped) {
      this.lingering = dropped | (time < this.releaseTime ? this.lingering : 0);
      this.releaseTime = time + RELEASE_TIME;
    }
    this.allowed = pins;
  }

  /** A read strobe ends. */
  close(time: number): void {
    if (this.onlyAtEnd) this.onClose?.(time);
    this.allow(0, time);
  }

  requiredAt(edge: number): number {
    if (edge < this.fromEdge) return 0;
    return edge < this.expiryEdge ? this.required : this.required & ~this.expiring;
  }
}
