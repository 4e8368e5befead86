/** The sources of chip clock edges: a signal of the trace, two of them, or a frequency. */
import { SECOND_RATE } from '../../models/pins.js';
import { ClockLine, type HalfPeriods } from '../base/clock.js';
import { InputError } from '../base/errors.js';
import { formatCount, LIMITS } from '../base/limits.js';

/** Takes `count` edges, the first at `time`, `step` apart. */
export type EdgeSink = (time: number, step: number, count: number) => void;

export interface Clock {
  /** The time from one edge to the next, as last seen. */
  readonly half: number;
  /** Hands on every edge up to and at `time`. */
  flush(time: number): void;
}

export class NominalClock implements Clock {
  private readonly line: ClockLine;

  /** It starts out of step with `start`, so that its edges keep clear of those of a real clock that started there too. */
  constructor(
    halves: HalfPeriods,
    private readonly start: number,
    private readonly sink: EdgeSink,
  ) {
    this.line = new ClockLine(halves);
    this.line.next = start + halves[0] / 2;
  }

  get half(): number {
    return this.line.step;
  }

  setRate(second: boolean): void {
    this.line.inputs(second ? SECOND_RATE : 0);
  }

  flush(time: number): void {
    const { line } = this;
    const first = line.next;
    if (time - this.start > LIMITS.simulatedSeconds * 1e12) {
      throw new InputError(
        `the trace runs past the limit of ${formatCount(LIMITS.simulatedSeconds)} s. With no \`timescale, a simulator may count in seconds`,
      );
    }
    if (time > first) this.sink(first, line.step, line.advance(time));
  }
}

/** Collects the edges of a recorded clock into evenly spaced runs, which the scoreboard passes at one go. */
export class TracedClock implements Clock {
  half = 0;
  last = -Infinity;
  private high = false;
  private first = 0;
  private count = 0;

  constructor(private readonly sink: EdgeSink) {}

  /** The scoreboard's edges rise and fall by turns, so one that would break the order is dropped. */
  edge(time: number, rising: boolean): void {
    if (rising === this.high) return;
    this.high = rising;
    const half = time - this.last;
    if (this.count > 1 && half !== this.half) this.flush();
    if (this.count++ === 0) this.first = time;
    if (half !== Infinity) this.half = half;
    this.last = time;
  }

  toggle(time: number): void {
    this.edge(time, !this.high);
  }

  flush(): void {
    if (this.count > 0) this.sink(this.first, this.half, this.count);
    this.count = 0;
  }
}

/** How many edges a design's own clock may miss, as it does while it starts, and how many show that it has died. */
const STAND_IN = { after: 128, most: 100_000 };

/** Makes the edges that a design's own clock should have made and did not, so that a dead oscillator fails the scan. */
export class StandIn {
  private next = Infinity;
  private made = 0;

  constructor(
    private readonly clock: TracedClock,
    private readonly half: number,
  ) {}

  /** The clock has moved, or need not have. */
  excuse(time: number): void {
    this.next = time + STAND_IN.after * this.half;
  }

  fill(time: number): void {
    for (; this.next < time && this.made < STAND_IN.most; this.next += this.half, this.made++)
      this.clock.toggle(this.next);
  }
}

/** An external clock has stopped once it has missed this many edges, of its own and of the oscillator. */
const MISSED_EDGES = 16;

/** Tells whether the external clock runs. */
export class ClockMonitor {
  runs = false;
  private last = -Infinity;
  private half = 0;
  private missed = 0;

  edge(time: number): void {
    if (this.last > -Infinity) this.half = time - this.last;
    this.last = time;
    this.missed = 0;
    this.runs = true;
  }

  oscillatorEdge(time: number): void {
    if (++this.missed > MISSED_EDGES && time - this.last > MISSED_EDGES * this.half) this.runs = false;
  }
}
