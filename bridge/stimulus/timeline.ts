import type { Model } from '../../models/chip.js';
import { SECOND_RATE } from '../../models/pins.js';
import { ClockLine, GRAIN, type HalfPeriods, HOST_PHASE, WINDOW_PHASE } from '../base/clock.js';

/** An event or a record: a time in picoseconds as a little-endian double, then a 32-bit word. */
export const EVENT_BYTES = 12;

/** The input changes up to a time. */
export interface Window {
  readonly events: Uint8Array;
  readonly until: number;
}

/** Input changes in a window. The simulator runs one while the bridge prepares and checks others. */
const WINDOW_EVENTS = 8192;
/** Room for what the host may add before it next looks at `full`. */
const SPARE_EVENTS = 1024;
const STROBE_BYTES = 4 * EVENT_BYTES;

/**
 * The input changes that the host has made and the simulator has yet to be sent.
 * A model of its own runs on them at once, so that the host knows when the chip is busy and how long a frame is.
 */
export class Timeline {
  /** The time of the last change, or the end of the last wait. */
  now = HOST_PHASE;
  pins: number;
  /** The model's RAM and reads are wanted too, so it sees every byte and takes its own answers. */
  wholeModel = false;
  private readonly clock: ClockLine;
  private readonly bytes = new Uint8Array((WINDOW_EVENTS + SPARE_EVENTS) * EVENT_BYTES);
  private readonly view = new DataView(this.bytes.buffer);
  private used = 0;
  private taken = 0;

  /** `spareEdges` are added to each wait for the chip, where its clock is not quite this one. */
  constructor(
    readonly model: Model,
    halves: HalfPeriods,
    pins: number,
    private readonly spareEdges = 0,
  ) {
    this.clock = new ClockLine(halves);
    this.pins = pins;
    this.record(pins, 0);
  }

  get full(): boolean {
    return this.used >= WINDOW_EVENTS * EVENT_BYTES;
  }

  /** Chip clock edges up to now. */
  get edges(): number {
    this.clock.advance(this.now);
    return this.clock.edges;
  }

  /** Changes the inputs at `time`, or as soon after as is possible. Returns when. */
  set(pins: number, time: number): number {
    this.now = time > this.now ? time : this.now + GRAIN;
    const word = this.model.secondRate ? pins | SECOND_RATE : pins & ~SECOND_RATE;
    if (word !== this.pins) this.record(word, this.now);
    return this.now;
  }

  /**
   * Repeats the last four changes, which are one write strobe, every `period`, with the bytes from `from` up to `to` on
   * DB in the middle two. The model does not see them. Returns how many bytes there was room for.
   */
  repeatWrite(period: number, bytes: ArrayLike<number>, from: number, to: number): number {
    if (this.wholeModel) return 0;
    const { view } = this;
    const count = Math.max(
      0,
      Math.min(to - from, Math.floor((WINDOW_EVENTS * EVENT_BYTES - this.used) / STROBE_BYTES)),
    );
    for (let change = 0; change < 4; change++) {
      let at = this.used - STROBE_BYTES + change * EVENT_BYTES;
      let time = view.getFloat64(at, true);
      const data = change === 1 || change === 2 ? 0xff : 0;
      const pins = view.getInt32(at + 8, true) & ~data;
      for (let index = from; index < from + count; index++) {
        at += STROBE_BYTES;
        time += period;
        view.setFloat64(at, time, true);
        view.setInt32(at + 8, pins | (bytes[index] & data), true);
      }
    }
    this.used += count * STROBE_BYTES;
    this.now += count * period;
    return count;
  }

  waitUntil(time: number): void {
    if (time > this.now) this.now += Math.ceil((time - this.now) / GRAIN) * GRAIN;
  }

  /** The first moment at which this many edges have passed, or now if they have. */
  timeOfEdge(wanted: number): number {
    const { clock } = this;
    const edge = wanted > 0 ? wanted + this.spareEdges : 0;
    if (edge <= clock.edges) return this.now;
    const ahead = edge - this.edges;
    return ahead > 0 ? clock.next + (ahead - 1) * clock.step + HOST_PHASE : this.now;
  }

  /** The moment that many clocks from now. */
  afterClocks(clocks: number): number {
    return this.now + (Math.round(2 * clocks) + (clocks > 0 ? this.spareEdges : 0)) * this.clock.step;
  }

  /** Everything up to now that has not been taken yet. */
  take(): Window | undefined {
    const until = this.now - HOST_PHASE + WINDOW_PHASE;
    if (until === this.taken) return undefined;
    const events = this.bytes.slice(0, this.used);
    this.used = 0;
    this.taken = until;
    return { events, until };
  }

  private record(pins: number, time: number): void {
    const { clock, view, used } = this;
    view.setFloat64(used, time, true);
    view.setInt32(used + 8, pins, true);
    this.used = used + EVENT_BYTES;
    this.pins = pins;
    clock.advance(time);
    clock.inputs(pins);
    // All ones, so that this model never takes a read for "not busy": only the device can say that.
    this.model.inputs(pins, time, clock.edges, this.wholeModel ? -1 : 0xff);
  }
}
