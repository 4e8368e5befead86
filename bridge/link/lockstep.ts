import { ClockLine, type HalfPeriods, WINDOW_PHASE } from '../stimulus/clock.js';
import { EVENT_BYTES, type Window } from './protocol.js';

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
