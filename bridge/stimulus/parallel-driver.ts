import { NS, type ParallelBus, RELEASE_TIME, type StrobeTiming } from '../../models/bus/spec.js';
import { DB, E, RS, RW, withBits } from '../../models/pins.js';
import { Driver } from './driver.js';

/** How long past tD a read strobe is held, and how long the bus is watched once the chip should have let go of it. */
const READ_WINDOW = 100;
const WATCH = 50 * NS;

/**
 * The 6800 and 8080 hosts. In a write DB is driven only about the trailing edge, so a clone that latches at the leading
 * edge fails, and one that drives DB during a write is seen to.
 */
export class ParallelDriver extends Driver<ParallelBus> {
  private readonly timing = this.bus.timing[0];
  /** The earliest times for the next leading edge, and for the next change of RS, R/W or the selects. */
  private nextLead = 0;
  private nextLeadEdge = 0;
  private holdUntil = 0;
  /** From the last leading edge to the next. */
  private period = 0;
  private data = false;
  private reading = false;
  private select = 0;

  begin(data: boolean, read: boolean, select: number): void {
    const { bus, line } = this;
    this.data = data;
    this.reading = read;
    this.select = select;
    let pins = (withBits(line.pins, RS, data) & ~bus.selectMask) | select;
    if (bus.kind === '6800') pins = withBits(pins, RW, read);
    // These lines settle just in time, as a processor's would, rather than all through a wait.
    const setup = this.least((read ? this.timing.read : this.timing.write).setup);
    line.waitUntil(this.earliestLead() - setup);
    this.nextLead = Math.max(this.nextLead, line.set(pins, this.holdUntil) + setup);
  }

  write(byte: number): void {
    if (this.bus.width === 8) this.writeStrobe(0xff00 | byte);
    else {
      this.writeStrobe(0xf000 | (byte & 0xf0));
      this.betweenNibbles();
      this.writeStrobe(0xf000 | ((byte << 4) & 0xf0));
    }
  }

  /**
   * Data for a chip that is never busy goes out at a fixed pace, and changes nothing that the host's model is kept for.
   * So the last strobe is simply repeated with other bytes. The final byte is left to `write`, for that model to see.
   */
  override hurry(bytes: ArrayLike<number>, from: number): number {
    const { line, period } = this;
    const paced = this.bus.width === 8 && line.model.readyEdge === 0 && this.nextLeadEdge === 0;
    if (!paced || !this.data || this.budget !== Infinity || this.rest & DB) return 0;
    const count = line.repeatWrite(period, bytes, from, bytes.length - 1);
    this.nextLead += count * period;
    this.holdUntil += count * period;
    return count;
  }

  read(): void {
    this.readStrobe();
    if (this.bus.width === 8) return;
    this.betweenNibbles();
    this.readStrobe();
  }

  bit(): void {
    // A parallel bus has no serial bits, so a script that is run on every bus skips them here.
  }

  end(hold: boolean): void {
    const { line, bus } = this;
    const lines = RS | RW | (hold ? 0 : bus.selectMask);
    line.set((line.pins & ~lines) | (this.rest & lines), this.holdUntil);
    this.holdUntil = line.now + this.least(this.timing.write.hold);
  }

  private betweenNibbles(): void {
    if (this.style.select !== 'each' || this.budget <= 0) return;
    this.end(false);
    this.begin(this.data, this.reading, this.select);
  }

  private earliestLead(): number {
    const { line, nextLead, nextLeadEdge } = this;
    const ready = nextLeadEdge === 0 ? this.readyAt() : Math.max(this.readyAt(), line.timeOfEdge(nextLeadEdge));
    return Math.max(ready, nextLead);
  }

  /** Makes the leading edge, and returns the time for the trailing one. */
  private lead(strobe: number, timing: StrobeTiming, width: number): number {
    const { line } = this;
    const lead = line.set(line.pins ^ strobe, this.earliestLead());
    const trail = lead + this.least(Math.max(timing.active, width));
    this.nextLead = Math.max(lead + this.least(timing.cycle), trail + this.least(timing.idle));
    this.period = this.nextLead - lead;
    if (timing.cycleClocks) this.nextLeadEdge = line.edges + 2 * timing.cycleClocks + 1;
    this.holdUntil = trail + this.least(timing.hold);
    return trail;
  }

  private writeStrobe(db: number): void {
    if (this.budget-- <= 0) return;
    const { line, timing } = this;
    const strobe = this.bus.kind === '6800' ? E : RW;
    const trail = this.lead(strobe, timing.write, timing.dataSetup + 20);
    line.set((line.pins & ~DB) | db, trail - this.least(timing.dataSetup));
    line.set(line.pins ^ strobe, trail);
    line.set((line.pins & ~DB) | (this.rest & DB), trail + this.least(timing.dataHold));
  }

  private readStrobe(): void {
    if (this.budget-- <= 0) return;
    const { line, timing } = this;
    const trail = this.lead(E, timing.read, timing.delay + READ_WINDOW);
    line.set(line.pins ^ E, trail);
    // Staying selected past the release time shows up a clone that lets go of DB only when it is deselected.
    if (this.style.timing !== 'tight') this.holdUntil = Math.max(this.holdUntil, trail + RELEASE_TIME + WATCH);
    this.nextLead = Math.max(this.nextLead, trail + RELEASE_TIME);
  }
}
