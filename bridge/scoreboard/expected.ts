import type { Drive } from '../../models/bus/drive.js';
import type { Chip } from '../../models/chip.js';
import { COM_IDLE, COM_SELECTED, SEG_DARK, SEG_LIT } from '../../models/lcd/levels.js';
import type { Layout } from '../../models/lcd/screen.js';
import type { Change, Picture } from '../formats/vectors/format.js';
import type { BusStretch } from './bus-check.js';
import type { Mismatch } from './findings.js';
import { Need, type Row } from './rows.js';
import type { Sample } from './sample.js';

/** The levels that each pin may have, given pin by pin rather than as a line of a regular scan. */
export interface Pattern extends Picture {
  /** The device's levels are turned upside down first: logic outputs with no M are decoded as for M = 1. */
  readonly inverted: boolean;
}

/** What is required of COM and SEG for a run of edges. One object is reused, so copy what you keep. */
export class Expected {
  /**
   * `open` nothing; `dark` no lit dot; `parked` the parked level; `held` no move to another line; `line` the line
   * below; `any-line` some line of the frame, where the checker has found none to lock onto.
   */
  kind: 'open' | 'dark' | 'parked' | 'held' | 'line' | 'any-line' = 'open';
  /** Frames count from the lock, and lines from the top row, both from 0. */
  frame = 0;
  line = 0;
  m = 0;
  /** The selected COM pins, lowest first; `second` is -1 except on the icon line. */
  first = -1;
  second = -1;
  /** Cursor phase + 2 * pattern phase. */
  blinkState = 0;
  /** Where there is one, the pins are held to it, and the fields above serve only to draw waveforms and reports. */
  pattern: Pattern | undefined = undefined;

  constructor(public row: Row) {}

  select(layout: Layout, line: number): void {
    this.kind = 'line';
    this.line = line;
    this.first = layout.com[line];
    this.second = line === layout.lines - 1 ? layout.secondIconCom : -1;
  }

  /** The level of a pin, counting COM pins and then SEG pins, for a `parked` or `line` expectation. */
  level(chip: Chip, pin: number): number {
    const seg = pin - chip.com.length;
    if (this.kind !== 'line') return chip.parkedLevel;
    if (seg >= 0) return (this.row.isLit(seg, this.blinkState) ? SEG_LIT : SEG_DARK)[this.m];
    return (pin === this.first || pin === this.second ? COM_SELECTED : COM_IDLE)[this.m];
  }

  /** Whether a pin must have exactly that level. */
  requires(chip: Chip, pin: number): boolean {
    if (this.kind !== 'line') return this.kind === 'parked';
    return pin < chip.com.length || this.row.need(pin - chip.com.length) === Need.value;
  }
}

/** Follows the scan, and says what is expected of it. */
export interface Scan {
  /** Fills in the expectation from `edge` on, and returns for how many edges, at most `most`, it holds. */
  expect(expected: Expected, edge: number, most: number, sample: Sample | undefined): number;
  /** That many edges have been sampled. */
  passed(edge: number, count: number): void;
  /** The COM pins were not as expected. */
  slipped(): void;
  /** The length of a line in edges, or 0 while it is not known. */
  readonly lineEdges: number;
}

/**
 * Where the scoreboard's expected values come from: the model, or a vector file. A source says what the pins must do,
 * and puts a difference into words. The comparing is done by `PanelCheck` and `BusCheck`, the same way for both.
 */
export interface Expectations {
  /** What DB must do now. */
  readonly drive: Drive;
  /** What COM and SEG must do, once `scan` has filled it in. */
  readonly expected: Expected;
  readonly scan: Scan;
  /** The next change that comes at a set time. The model has none, since it follows the inputs and the clock. */
  readonly coming?: { readonly time: number; readonly kind: Change['kind'] };
  /** The coverage points that the comparisons have shown. */
  readonly covered: Iterable<string>;

  /** Puts `coming` into force. */
  advance?(): void;
  inputsChanged?(): void;
  /** COM and SEG have been compared for `count` edges from `edge`. Counts what was required of them. */
  compared(edge: number, count: number, matched: boolean): void;
  /** The model has ended a read with these bits required. `clean` means that DB had no fault since the last one. */
  readEnded?(required: number, clean: boolean): void;
  /** `wrong` lists the pins that differ, counting COM and then SEG. */
  describePins(time: number, sample: Sample, wrong: readonly number[]): Mismatch;
  /** Records what is new among the faults of a stretch, and returns whether the waveforms should mark it. */
  reportBus(stretch: BusStretch): boolean;
}
