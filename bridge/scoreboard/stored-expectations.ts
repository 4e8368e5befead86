import { basename } from 'node:path';
import { Drive } from '../../models/bus/drive.js';
import type { Chip, Model } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { LIT } from '../../models/lcd/canvas.js';
import { COM_SELECTED, SEG_DARK, SEG_LIT } from '../../models/lcd/levels.js';
import {
  ANY,
  ANY_DB,
  dbMask,
  dbPattern,
  EITHER_DARK,
  fixesLevel,
  NOT_LIT,
  openPicture,
  type Picture,
  phaseOf,
  UNWRITTEN,
  UNWRITTEN_EITHER_DARK,
} from '../formats/vectors/format.js';
import { readVectors, type StoredChange } from '../formats/vectors/reader.js';
import { type BusStretch, lowestDbPin } from './bus-check.js';
import { levelAgainst } from './compare.js';
import { type Expectations, Expected, type Pattern, type Scan } from './expected.js';
import { levelName, pinName } from './explain.js';
import type { Findings, Mismatch } from './findings.js';
import type { Tally } from './outcome.js';
import { Need, Row } from './rows.js';
import type { Sample } from './sample.js';

const RULE = 'stored-vectors';
/** The pins that a report prints around a wrong one. */
const NEIGHBOURS = 5;
const REMEMBERED_ROWS = 4096;
/** What is expected of a pin that may have one of several levels. */
const IN_WORDS: Readonly<Record<string, string>> = {
  [NOT_LIT]: 'a level that lights no dot',
  [UNWRITTEN]: 'lit or dark',
  [UNWRITTEN_EITHER_DARK]: 'lit or dark',
};

export interface StoredContext {
  readonly chip: Chip;
  /** It names the instructions and numbers the frames and lines, but has no say in the verdict. */
  readonly model: Model;
  readonly findings: Findings;
  readonly tally: Tally;
  readonly showsM: boolean;
}

/** A stored picture holds until the file's next change, whatever the clock or the device does. */
const STORED_SCAN: Scan = {
  lineEdges: 0,
  expect(_expected, _edge, most, sample) {
    if (!sample) throw new Error('a device must give COM and SEG before its first edge');
    return most;
  },
  passed: () => undefined,
  slipped: () => undefined,
};

/** What a vector file requires of the pins. */
export class StoredExpectations implements Expectations {
  readonly drive = new Drive();
  readonly expected: Expected;
  readonly scan = STORED_SCAN;
  readonly covered = [];
  coming: StoredChange | undefined;

  private readonly changes: Iterator<StoredChange, void>;
  private pattern: Pattern;
  /** The COM and SEG pins that have a required value. */
  private required = 0;
  private db = ANY_DB;
  private dbReported = false;
  /** The lines of the file that are in force. */
  private readonly lines: { show?: number; db?: number } = {};
  private readonly rows = new Map<string, Row>();
  private restarts = 0;

  constructor(
    private readonly file: string,
    private readonly context: StoredContext,
  ) {
    this.pattern = { ...openPicture(context.chip), inverted: false };
    this.expected = new Expected(Row.dark(context.chip.seg.length));
    this.expected.pattern = this.pattern;
    this.changes = readVectors(file).changes;
    this.advance();
  }

  advance(): void {
    const change = this.coming;
    if (change?.kind === 'db') {
      this.lines.db = change.line;
      this.expectDb(change.pattern, change.time);
    } else if (change?.kind === 'show') {
      this.lines.show = change.line;
      this.expectPicture(change);
    }
    this.coming = this.changes.next().value ?? undefined;
  }

  compared(_edge: number, count: number): void {
    const { chip, tally } = this.context;
    if (!this.pattern.on) return;
    tally.displayed += (chip.com.length + chip.seg.length) * count;
    tally.required += this.required * count;
    if (this.required > 0) tally.locked += count;
  }

  describePins(time: number, sample: Sample, [pin]: readonly number[]): Mismatch {
    const { chip, model } = this.context;
    const { kind, frame, line, m } = this.expected;
    const pattern = this.pattern.com + this.pattern.seg;
    const wanted = (at: number): string => {
      if (pattern[at] === EITHER_DARK) return levelName(chip, SEG_DARK[m]);
      return fixesLevel(pattern[at]) ? levelName(chip, Number(pattern[at])) : '-';
    };
    const expected = IN_WORDS[pattern[pin]] ?? wanted(pin);
    const what = `${pattern[pin] in IN_WORDS ? `${expected}, ` : ''}${this.source('show')}`;
    const got = (at: number): string => levelName(chip, levelAgainst(this.pattern, sample, at));
    const [start, end] = pin < chip.com.length ? [0, chip.com.length] : [chip.com.length, pattern.length];
    const from = pin - ((pin - start) % NEIGHBOURS);
    const pins = range(Math.min(NEIGHBOURS, end - from)).map((index) => from + index);
    const draw = (name: (at: number) => string): string => pins.map((at) => name(at).padEnd(3)).join(' ');
    return {
      time,
      rule: RULE,
      message: `${pinName(chip, pin)} is ${got(pin)}, expected ${expected}: ${this.source('show')}`,
      pin: pinName(chip, pin),
      expected,
      actual: got(pin),
      scan: kind === 'line' ? { frame: frame + 1, line: line + 1, m } : undefined,
      around: {
        pins: `${pinName(chip, from)}..${pinName(chip, from + pins.length - 1).replace(/^\D+/, '')}`,
        expected: draw(wanted),
        actual: draw(got),
        what,
      },
      after: { instruction: model.lastInstruction.text },
    };
  }

  /** Each `db` line of the file is reported once. */
  reportBus({ from, value, driven, unknown, wrong, stray }: BusStretch): boolean {
    if ((wrong | stray) === 0) return false;
    if (this.dbReported) return true;
    this.dbReported = true;
    const { findings, model } = this.context;
    const expected = this.db.replaceAll(ANY, '-');
    const actual = dbPattern(value, driven & ~unknown, unknown);
    findings.addBusFault({
      time: from,
      rule: RULE,
      message: `DB is ${actual}, expected ${expected}: ${this.source('db')}`,
      pin: lowestDbPin(wrong | stray),
      expected,
      actual,
      after: { instruction: model.lastInstruction.text },
    });
    return true;
  }

  private expectDb(pattern: string, time: number): void {
    const { drive } = this;
    const required = dbMask(pattern, '01');
    if (required && !drive.required) this.context.tally.reads++;
    drive.open(dbMask(pattern, '1'), required, time, 0);
    drive.allowed = dbMask(pattern, '01x');
    this.db = pattern;
    this.dbReported = false;
  }

  private expectPicture({ com, seg, on }: Picture): void {
    const { expected } = this;
    const m = phaseOf(com);
    this.pattern = { com, seg, on, inverted: !this.context.showsM && m === 0 };
    expected.pattern = this.pattern;
    expected.m = m;
    expected.row = this.rowOf(seg, m);
    this.required = com.replace(/[^0-5]/g, '').length + expected.row.requiredCount;
    this.placeInScan(com);
  }

  /** Works out which line of which frame a COM pattern is, for waveforms and reports. */
  private placeInScan(com: string): void {
    const { expected } = this;
    const { chip, model } = this.context;
    const { screen } = model;
    const selected = `${COM_SELECTED[expected.m]}`;
    const [first, last] = [com.indexOf(selected), com.lastIndexOf(selected)];
    if (com === `${chip.parkedLevel}`.repeat(com.length)) expected.kind = 'parked';
    else expected.kind = first < 0 ? 'open' : 'line';
    if (expected.kind !== 'line') return;
    const line = Math.max(screen.state.layout.com.indexOf(first), 0);
    if (screen.restarts !== this.restarts) expected.frame = 0;
    else if (line < expected.line) expected.frame++;
    this.restarts = screen.restarts;
    Object.assign(expected, { line, first, second: last > first ? last : -1 });
  }

  private source(kind: 'show' | 'db'): string {
    return `as stored at ${basename(this.file)}:${this.lines[kind]}`;
  }

  private rowOf(seg: string, m: number): Row {
    const { rows } = this;
    const known = rows.get(m + seg);
    if (known) return known;
    if (rows.size === REMEMBERED_ROWS) rows.clear();
    const row = new Row(seg.length);
    for (let pin = 0; pin < seg.length; pin++) {
      const required = fixesLevel(seg[pin]);
      const lit = seg[pin] === `${SEG_LIT[m]}`;
      row.pins[pin] = !required ? Need.nothing << 4 : lit ? LIT : 0;
      row.lit[pin >> 5] |= Number(lit) << pin;
      row.required[pin >> 5] |= Number(required) << pin;
      row.requiredCount += Number(required);
    }
    rows.set(m + seg, row);
    return row;
  }
}
