import { NS, RELEASE_TIME, type SerialBus } from '../../models/bus/spec.js';
import { DB6, DB7, E, RS, RW, withBits } from '../../models/pins.js';
import type { HostStyle } from '../../models/steps.js';
import { Driver } from './driver.js';

/** How long after the clock falls the next bit goes out. */
const OUTPUT_DELAY = 20 * NS;

/**
 * The serial hosts. With tight timing the data line, and RS where the datasheet allows it, holds the right level only
 * for the set-up and hold times, and the opposite one otherwise.
 */
export class SerialDriver extends Driver<SerialBus> {
  private readonly timing = this.bus.timing[0];
  private readonly framed = this.bus.kind === 'framed';
  private readonly clockPin = this.framed ? E : DB6;
  private readonly dataPin = this.framed ? RW : DB7;
  /** The earliest times for the clock to rise and to fall, and for the selects to change. */
  private nextRise = 0;
  private nextFall = 0;
  private selectFree = 0;
  private data = false;

  override restyle(style: HostStyle): void {
    const moved = style.idle !== this.style.idle;
    super.restyle(style);
    if (!moved) return;
    const { line } = this;
    this.end(false);
    this.rest = withBits(this.rest, this.clockPin, style.idle === 'high');
    line.set(withBits(line.pins, this.clockPin, style.idle === 'high'), this.selectFree);
    this.selectFree = line.now + this.least(this.timing.width);
  }

  begin(data: boolean | undefined, read: boolean, select: number): void {
    const { bus, line } = this;
    this.data = data === true;
    let pins = (line.pins & ~bus.selectMask) | select;
    if (this.usesRs && data !== undefined) pins = withBits(pins, RS, data);
    line.waitUntil(this.readyAt());
    const settled = line.set(pins, this.selectFree) + this.least(this.timing.selectSetup);
    this.nextRise = Math.max(this.nextRise, settled);
    this.nextFall = Math.max(this.nextFall, settled);
    if (!this.framed || data === undefined) return;
    for (const level of [true, true, true, true, true, read, data, false]) this.pulse(level);
  }

  write(byte: number): void {
    this.pause(this.readyAt());
    if (this.framed) {
      const padded = (byte & 0x0f) | ((byte & 0xf0) << 4);
      for (let bit = 0; bit < 16; bit++) this.pulse(((padded >> bit) & 1) === 1);
      return;
    }
    const lateRs = this.style.timing === 'tight' && this.bus.rsAtLastBit;
    for (let bit = 7; bit >= 0; bit--)
      this.pulse(((byte >> bit) & 1) === 1, lateRs ? this.data === (bit === 0) : undefined);
  }

  read(): void {
    const { line } = this;
    this.pause(Math.max(this.readyAt(), line.timeOfEdge(line.model.drive.fetchedEdge)));
    for (let bit = 0; bit < 8; bit++) this.pulse(false);
  }

  bit(level: boolean): void {
    this.pause(this.readyAt());
    this.pulse(level);
  }

  end(hold: boolean): void {
    const { line, bus, timing } = this;
    this.pause(0);
    if (hold || ((line.pins ^ this.rest) & bus.selectMask) === 0) {
      this.selectFree = Math.max(this.selectFree, line.now + this.least(timing.rsHold));
      return;
    }
    line.waitUntil(Math.max(this.nextFall, line.afterClocks(timing.selectHoldClocks ?? 0)));
    const lines = bus.selectMask | RS;
    line.set((line.pins & ~lines) | (this.rest & lines), line.now + this.least(timing.selectHold));
    this.selectFree = line.now + Math.max(this.least(timing.width), RELEASE_TIME);
  }

  private get usesRs(): boolean {
    return !this.framed && !this.bus.dataLength;
  }

  /** Rests the clock at its idle level until `time`. */
  private pause(time: number): void {
    if (this.budget <= 0 && time > 0) return;
    if (!(this.rest & this.clockPin)) this.fall();
    if (time <= this.line.now) return;
    this.line.waitUntil(time);
    // A read's first bit is required from the end of the wait, so it is given as long as any other.
    this.nextRise = Math.max(this.nextRise, this.line.now + this.least(this.timing.width));
  }

  private fall(): void {
    const { line, timing } = this;
    if (!(line.pins & this.clockPin)) return;
    const fell = line.set(line.pins & ~this.clockPin, this.nextFall);
    this.nextRise = Math.max(this.nextRise, fell + this.least(Math.max(timing.width, (timing.delay ?? 0) + 100)));
  }

  /** Clocks one bit out, with RS at `rs` if that is given. */
  private pulse(level: boolean, rs?: boolean): void {
    if (this.budget-- <= 0) return;
    const { line, timing, dataPin } = this;
    const tight = this.style.timing === 'tight';
    const setup = this.least(Math.max(timing.dataSetup, timing.rsSetup));
    this.fall();
    let pins = withBits(line.pins, dataPin, level);
    if (rs !== undefined) pins = withBits(pins, RS, rs);
    const changed = line.set(
      pins,
      tight ? Math.max(this.nextRise - setup, line.now + OUTPUT_DELAY) : line.now + OUTPUT_DELAY,
    );
    const rose = line.set(line.pins | this.clockPin, Math.max(this.nextRise, changed + setup));
    this.nextRise = rose + this.least(timing.cycle);
    this.nextFall = rose + this.least(timing.width);
    if (tight) line.set(line.pins ^ dataPin, rose + this.least(timing.dataHold));
  }
}
