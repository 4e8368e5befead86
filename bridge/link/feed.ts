import { ClockLine, type HalfPeriods, WINDOW_PHASE } from '../base/clock.js';
import type { Sample, SampleDecoder } from '../scoreboard/sample.js';
import type { Scoreboard } from '../scoreboard/scoreboard.js';
import { EVENT_BYTES, type Window } from '../stimulus/timeline.js';
import { FollowedClock, type OwnClock } from './followed-clock.js';
import { garbled, Kind, REMEMBERED, type Reply } from './protocol.js';

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Merges the windows sent, the clock and the device's replies into one stream in time order, for the scoreboard. */
export class Feed {
  /** How far the device has answered. */
  time = 0;
  private readonly windows: { events: DataView; until: number }[] = [];
  /** The offset of the next event in the first window. */
  private at = 0;
  private readonly clock: ClockLine;
  private readonly followed: FollowedClock | undefined;
  private readonly samples: Sample[] = [];
  private readonly value: Int32Array;
  private readonly unknown: Int32Array;

  /** There is no `decoder` where there is no device. */
  constructor(
    private readonly scoreboard: Scoreboard,
    halves: HalfPeriods,
    private readonly decoder: SampleDecoder | undefined,
    ownClock?: OwnClock,
  ) {
    this.clock = new ClockLine(halves);
    this.followed = ownClock && new FollowedClock(scoreboard, this.clock, ownClock);
    this.value = new Int32Array(decoder?.words ?? 0);
    this.unknown = new Int32Array(decoder?.words ?? 0);
  }

  /** Windows that have not been answered in full. */
  get inFlight(): number {
    return this.windows.length;
  }

  sent({ events, until }: Window): void {
    this.windows.push({ events: viewOf(events), until });
  }

  take({ records, until }: Reply): void {
    const { scoreboard, samples, windows } = this;
    if (windows.length === 0 || until < this.time || until > windows[0].until) throw garbled('a reply out of turn');
    const view = viewOf(records);
    for (let at = 0; at < records.length; ) {
      if (at + EVENT_BYTES > records.length) throw garbled('half a record');
      const time = view.getFloat64(at, true);
      const word = view.getInt32(at + 8, true);
      const kind = word >>> 30;
      at += EVENT_BYTES;
      // A sample is stamped with the edge that takes it, which may be the picosecond after the reply's end.
      if (!(time >= this.time && time <= until + 1)) throw garbled('a record out of order');
      this.advance(time);
      this.tick(time);
      if (kind === Kind.bus) scoreboard.bus(time, word & 0xff, (word >> 8) & 0xff, (word >> 16) & 0xff);
      else if (kind === Kind.clock) this.followed?.edge(time, (word & 1) === 1);
      else {
        const id = word & (REMEMBERED - 1);
        if (kind === Kind.fresh) at = this.remember(id, view, at);
        if (id >= samples.length) throw garbled('a sample that it had not described');
        scoreboard.panel(samples[id]);
      }
    }
    if (until > this.time) this.advance(until);
    if (until < windows[0].until) return;
    windows.shift();
    this.at = 0;
  }

  /**
   * Passes the edges since the last change. They are held back until now, so that the scoreboard gets the same calls
   * however the windows and replies were cut.
   */
  flush(): number {
    this.tick(this.time);
    return this.time;
  }

  private remember(id: number, view: DataView, start: number): number {
    const { value, unknown, decoder } = this;
    const end = start + 8 * value.length;
    if (!decoder || end > view.byteLength || id > this.samples.length) throw garbled('a malformed sample');
    for (let word = 0; word < value.length; word++) {
      value[word] = view.getInt32(start + 4 * word, true);
      unknown[word] = view.getInt32(start + 4 * (value.length + word), true);
    }
    this.samples[id] = decoder.decode(value, unknown);
    return end;
  }

  /** Passes the input changes up to and at `time`. */
  private advance(time: number): void {
    const { events } = this.windows[0];
    const end = events.byteLength;
    for (; this.at < end; this.at += EVENT_BYTES) {
      const when = events.getFloat64(this.at, true);
      if (when > time) break;
      const pins = events.getInt32(this.at + 8, true);
      this.tick(when);
      this.clock.inputs(pins);
      this.scoreboard.inputs(pins, when);
      this.followed?.inputs(pins, when);
    }
    this.time = time;
  }

  private tick(time: number): void {
    const { clock } = this;
    const first = clock.next;
    if (this.followed) this.followed.advance(time);
    else if (time > first) this.scoreboard.edges(first, clock.step, clock.advance(time));
  }
}

/** Cuts windows into windows of one clock edge each, for `--lockstep`. */
export class Lockstep {
  private readonly clock: ClockLine;

  constructor(halves: HalfPeriods) {
    this.clock = new ClockLine(halves);
  }

  *split({ events, until }: Window): Generator<Window> {
    const { clock } = this;
    const view = new DataView(events.buffer, events.byteOffset, events.length);
    for (let at = 0, end = -1; end < until; ) {
      const start = at;
      end = Math.min(until, clock.next + WINDOW_PHASE);
      for (; at < events.length && view.getFloat64(at, true) < end; at += EVENT_BYTES) {
        clock.advance(view.getFloat64(at, true));
        clock.inputs(view.getInt32(at + 8, true));
      }
      clock.advance(end);
      yield { events: events.subarray(start, at), until: end };
    }
  }
}
