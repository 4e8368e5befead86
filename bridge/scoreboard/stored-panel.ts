import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { LIT } from '../../models/lcd/canvas.js';
import { COM_SELECTED, LEVEL_X, SEG_DARK, SEG_LIT } from '../../models/lcd/levels.js';
import type { Screen } from '../../models/lcd/screen.js';
import { ANY, allows, EITHER_DARK, openPicture, type Picture, phaseOf } from '../formats/vectors/format.js';
import { Expected } from './expected.js';
import { levelName, pinName } from './explain.js';
import type { Mismatch } from './findings.js';
import { Need, Row } from './rows.js';
import type { Sample } from './sample.js';

/** The pins that a report prints around a wrong one. */
const NEIGHBOURS = 5;
const REMEMBERED_ROWS = 4096;
const NONE: readonly number[] = [];

/** What a vector file requires of COM and SEG at the moment. */
export class StoredPanel {
  picture: Picture;
  /** The pins that have a required value. */
  required = 0;
  /** The same picture in the terms that waveforms and reports are drawn from. */
  readonly expected: Expected;
  private readonly rows = new Map<string, Row>();
  private readonly matched = new WeakMap<Sample, Picture>();
  private restarts = 0;

  /** `screen` only numbers the frames and lines. */
  constructor(
    private readonly chip: Chip,
    private readonly screen: Screen,
    private readonly showsM: boolean,
  ) {
    this.picture = openPicture(chip);
    this.expected = new Expected(Row.dark(chip.seg.length));
  }

  show(picture: Picture): void {
    const { chip, screen, expected } = this;
    const { com, seg } = picture;
    this.picture = picture;
    expected.m = phaseOf(com);
    expected.row = this.rowOf(seg, expected.m);
    this.required = (com.includes(ANY) ? com.replaceAll(ANY, '') : com).length + expected.row.requiredCount;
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

  /** The pins, counting COM and then SEG, that are not as stored. */
  wrongPins(sample: Sample): readonly number[] {
    const { picture } = this;
    const known = this.matched.get(sample);
    if (known?.com === picture.com && known.seg === picture.seg) return NONE;
    const pattern = picture.com + picture.seg;
    const wrong: number[] = [];
    for (let pin = 0; pin < pattern.length; pin++) if (!allows(pattern[pin], this.level(sample, pin))) wrong.push(pin);
    if (wrong.length === 0) this.matched.set(sample, picture);
    return wrong;
  }

  describe(sample: Sample, pin: number, what: string): Omit<Mismatch, 'time' | 'rule'> {
    const { chip, picture } = this;
    const { kind, frame, line, m } = this.expected;
    const pattern = picture.com + picture.seg;
    const wanted = (at: number): string => {
      if (pattern[at] === EITHER_DARK) return levelName(chip, SEG_DARK[m]);
      return pattern[at] === ANY ? '-' : levelName(chip, Number(pattern[at]));
    };
    const got = (at: number): string => levelName(chip, this.level(sample, at));
    const [start, end] = pin < chip.com.length ? [0, chip.com.length] : [chip.com.length, pattern.length];
    const from = pin - ((pin - start) % NEIGHBOURS);
    const pins = range(Math.min(NEIGHBOURS, end - from)).map((index) => from + index);
    const draw = (name: (at: number) => string): string => pins.map((at) => name(at).padEnd(3)).join(' ');
    return {
      message: `${pinName(chip, pin)} is ${got(pin)}, expected ${wanted(pin)}: ${what}`,
      pin: pinName(chip, pin),
      expected: wanted(pin),
      actual: got(pin),
      scan: kind === 'line' ? { frame: frame + 1, line: line + 1, m } : undefined,
      around: {
        pins: `${pinName(chip, from)}..${pinName(chip, from + pins.length - 1).replace(/^\D+/, '')}`,
        expected: draw(wanted),
        actual: draw(got),
        what,
      },
    };
  }

  private level(sample: Sample, pin: number): number {
    const level = sample.levels[pin];
    if (sample.parked || level >= LEVEL_X) return level;
    if (sample.mUnknown) return LEVEL_X;
    // Logic outputs with no M are decoded as for M = 1, and the other phase is its mirror image.
    return this.showsM || this.expected.m === 1 ? level : 5 - level;
  }

  private rowOf(seg: string, m: number): Row {
    const { rows } = this;
    const known = rows.get(m + seg);
    if (known) return known;
    if (rows.size === REMEMBERED_ROWS) rows.clear();
    const row = new Row(seg.length);
    for (let pin = 0; pin < seg.length; pin++) {
      const required = seg[pin] !== ANY;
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
