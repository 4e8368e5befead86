import type { Layout, Screen } from '../../models/lcd/screen.js';
import type { Expected, Scan } from './expected.js';
import type { Rows } from './rows.js';
import type { Sample } from './sample.js';

/**
 * Locks onto a clone's scan (rule `scan-start`). At the deadline it takes the line and M from the pins. It learns the
 * phase from the next change of line, and which of the allowed places M flips at from the first that it passes.
 * From there it runs free, and never looks at the pins to decide what they should be.
 */
export class ScanLock implements Scan {
  lineEdges = 0;
  private locked = false;
  private events = -1;
  private phaseKnown = false;
  /** Edges since the line began, or since the lock. */
  private age = 0;
  private line = 0;
  private frame = 0;
  private m = 0;
  private flipSide: 'before-icons' | 'after-icons' | undefined;
  private flipKnown = false;
  private linesSinceFlip = 0;

  /** `followsM` says whether M is left to the device in a layout. */
  constructor(
    private readonly screen: Screen,
    private readonly rows: Rows,
    private readonly followsM: (layout: Layout) => boolean,
  ) {}

  expect(expected: Expected, edge: number, most: number, sample: Sample): number {
    const { screen } = this;
    if (edge < screen.from) {
      expected.kind = 'open';
      return Math.min(most, screen.from - edge);
    }
    if (screen.mode !== 'scanning') {
      expected.kind = screen.mode;
      return most;
    }
    const { layout } = screen.state;
    if (this.events !== screen.events) {
      this.events = screen.events;
      this.frame = 0;
      this.locked = false;
    }
    if (!this.locked && !this.lock(layout, sample)) {
      expected.kind = 'any-line';
      return most;
    }
    if (this.lineEdges === 0 || !this.phaseKnown) this.seek(layout, sample);
    else if (this.age === this.lineEdges) this.nextLine(layout, sample);

    const row = this.rows.get(this.line, edge);
    expected.select(layout, this.line);
    expected.m = sample.m !== this.m && this.followsM(layout) ? sample.m : this.m;
    expected.frame = this.frame;
    expected.row = row;
    let span = (this.lineEdges || 2 * layout.maxClocks) - this.age;
    // A line that ends too soon, or on half a clock, is wrong until an edge at which it could have ended.
    if (this.lineEdges === 0 && sample.first !== expected.first) span = 1;
    return Math.min(most, span, row.until - edge);
  }

  passed(_edge: number, count: number): void {
    this.age += count;
  }

  /** Locks again, so that one slip is one mismatch and later faults still show. */
  slipped(): void {
    this.locked = false;
  }

  private lock(layout: Layout, sample: Sample): boolean {
    this.line = sample.regular ? layout.com.indexOf(sample.first) : -1;
    if (this.line < 0) return false;
    this.locked = true;
    this.m = sample.m;
    this.lineEdges = layout.minClocks === layout.maxClocks ? 2 * layout.maxClocks : 0;
    this.age = this.linesSinceFlip = 0;
    this.phaseKnown = this.flipKnown = false;
    this.flipSide = undefined;
    return true;
  }

  /** Watches for the end of a line whose start, or whose length, is not known yet. */
  private seek(layout: Layout, sample: Sample): void {
    const moved = sample.first !== layout.com[this.line];
    const couldEnd = !this.phaseKnown || (this.age >= 2 * layout.minClocks && this.age % 2 === 0);
    if (!(moved && couldEnd) && this.age < 2 * layout.maxClocks) return;
    if (this.phaseKnown) {
      this.lineEdges = this.age;
      this.screen.adoptLineLength(this.age / 2);
    }
    this.phaseKnown = true;
    this.nextLine(layout, sample);
  }

  private nextLine(layout: Layout, sample: Sample): void {
    this.age = 0;
    if (++this.line === layout.lines) {
      this.line = 0;
      this.frame++;
    }
    if (this.flips(layout, sample.m !== this.m)) this.m ^= 1;
  }

  /** Whether M must flip on entering this line (rules `ac-drive` and `n-line`). `seen` settles only what is still open. */
  private flips(layout: Layout, seen: boolean): boolean {
    if (layout.inversion > 0) {
      if (++this.linesSinceFlip < layout.inversion && (this.flipKnown || !seen)) return false;
      this.linesSinceFlip = 0;
      this.flipKnown = true;
      return true;
    }
    if (this.line === 0) {
      this.flipSide ??= seen || !layout.iconLine ? 'after-icons' : 'before-icons';
      return this.flipSide === 'after-icons';
    }
    if (!layout.iconLine || this.line !== layout.lines - 1) return false;
    this.flipSide ??= seen ? 'before-icons' : 'after-icons';
    return this.flipSide === 'before-icons';
  }
}

/** M may stand still for this many frames. */
const STILL_FRAMES = 4;
/** 32-line inversion, the slowest that any of the chips offers, can leave a line on one side for 32 frames. */
const UNEVEN_FRAMES = 33;

/** What is left of `ac-drive` or `n-line` once it is waived: M may do anything that leaves no DC on any line. */
export class DcBalance {
  private excess: number[] = [];
  private m = -1;
  private still = 0;

  restart(): void {
    this.excess = [];
    this.still = 0;
  }

  /** `line` was selected with this M for `count` edges. Returns what is wrong with that, if anything. */
  observe(line: number, m: number, count: number, lineEdges: number, lines: number): string | undefined {
    this.still = m === this.m ? this.still + count : count;
    this.m = m;
    this.excess[line] = (this.excess[line] ?? 0) + (m ? count : -count);
    const stuck = this.still > STILL_FRAMES * lines * lineEdges;
    if (!stuck && Math.abs(this.excess[line]) <= UNEVEN_FRAMES * lineEdges) return undefined;
    this.restart();
    return stuck
      ? `M has stayed at ${m} for over ${STILL_FRAMES} frames, so the glass sees DC`
      : `line ${line + 1} is nearly always selected with M = ${m}, so its dots see DC`;
  }
}
