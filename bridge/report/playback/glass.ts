/** The pictures of a playback. Each is a string for every COM pin, and is drawn only when it is asked for. */
import type { Chip, Model } from '../../../models/chip.js';
import { SEG_DARK, SEG_LIT } from '../../../models/lcd/levels.js';
import { wrongPins } from '../../scoreboard/compare.js';
import type { Expected } from '../../scoreboard/expected.js';
import { isShowing } from '../../scoreboard/glass.js';
import type { Span } from '../../scoreboard/probe.js';
import { Need, type Row, Rows } from '../../scoreboard/rows.js';
import type { Sample } from '../../scoreboard/sample.js';

export type Picture = readonly string[];

const [LIT, DARK, UNKNOWN, INVALID] = Buffer.from('#.?x');
const SEG_LEVELS = new Set([...SEG_LIT, ...SEG_DARK]);

const isSelected = (level: number): boolean => level === 0 || level === 5;

/** The edges in the longest line, and in the longest frame, that a design may have. */
export function longest({ screen }: Model): { line: number; frame: number } {
  const { lines, maxClocks } = screen.state.layout;
  return { line: 2 * maxClocks, frame: lines * 2 * maxClocks };
}

/** Keeps the strings of the rows that have not changed, so that many pictures take little memory. */
function sharing(rows: Picture, before: Picture): Picture {
  return rows.map((row, pin) => (row === before[pin] ? before[pin] : row));
}

/** The model's picture, as it will be once every change has shown. */
export class ExpectedGlass {
  /** Something has blinked since the picture was last drawn. */
  blinked = false;
  private readonly rows: Rows;
  /** By line: the blink state in which it was last scanned. */
  private readonly blinkStates: Uint8Array;
  private readonly dots: Buffer;
  private picture: Picture = [];
  /** The state of the model's screen that `picture` shows. */
  private drawnFor = '';

  /** A picture that is shown `alone` may be that of a module's glass, rather than of the chip's own pins. */
  constructor(
    private readonly chip: Chip,
    private readonly model: Model,
    private readonly alone: boolean,
  ) {
    this.rows = new Rows(model, chip.seg.length, true);
    this.blinkStates = new Uint8Array(chip.com.length);
    this.dots = Buffer.alloc(chip.seg.length);
  }

  follow({ kind, row, line, blinkState }: Expected): void {
    if (kind !== 'line' || !row.blinks || this.blinkStates[line] === blinkState) return;
    this.blinkStates[line] = blinkState;
    this.blinked = true;
  }

  draw(): Picture {
    const rows = (this.alone ? this.model.dots?.() : undefined) ?? this.drawPins();
    this.blinked = false;
    this.picture = sharing(rows, this.picture);
    return this.picture;
  }

  private drawPins(): Picture {
    const { chip, model } = this;
    const { version, lost, state } = model.screen;
    const showing = isShowing(model);
    const drawnFor = `${version} ${lost} ${showing}`;
    if (drawnFor === this.drawnFor && !this.blinked) return this.picture;
    this.drawnFor = drawnFor;
    const { lines, com, iconLine, secondIconCom } = state.layout;
    const rows = new Array<string>(chip.com.length).fill((lost ? '?' : '.').repeat(chip.seg.length));
    if (lost || !showing) return rows;
    for (let line = 0; line < lines; line++)
      rows[com[line]] = this.drawRow(this.rows.get(line, 0), this.blinkStates[line]);
    if (iconLine) rows[secondIconCom] = rows[com[lines - 1]];
    return rows;
  }

  private drawRow(row: Row, blinkState: number): string {
    const { dots } = this;
    for (let seg = 0; seg < dots.length; seg++) {
      if (row.need(seg) !== Need.value) dots[seg] = UNKNOWN;
      else dots[seg] = row.isLit(seg, blinkState) ? LIT : DARK;
    }
    return dots.toString('latin1');
  }
}

/** What one COM pin's row last showed, and how that was judged. */
class SeenRow {
  /** Missing once a frame has gone by without the pin being selected. */
  sample: Sample | undefined = undefined;
  seenAt = 0;
  /** Missing until it is drawn. */
  dots: string | undefined = undefined;
  faults = '';
  faultAt = 0;
}

function showSameDots(a: Sample, b: Sample): boolean {
  if (!(a.clean && b.clean && a.regular && b.regular)) return a === b;
  for (let word = 0; word < a.lit.length; word++) if (a.lit[word] !== b.lit[word]) return false;
  return true;
}

/** What a panel on the design's pins shows, and which of its dots the checker has found wrong. */
export class ActualGlass {
  /** It has changed since it was last drawn. */
  changed = true;
  private readonly rows: SeenRow[];
  private readonly dots: Buffer;

  constructor(
    private readonly chip: Chip,
    private readonly model: Model,
  ) {
    this.rows = chip.com.map(() => new SeenRow());
    this.dots = Buffer.alloc(chip.seg.length);
  }

  follow(span: Span, sample: Sample): void {
    if (sample.regular) {
      if (sample.first >= 0) this.select(this.rows[sample.first], span, sample);
      if (sample.second >= 0) this.select(this.rows[sample.second], span, sample);
    } else if (!sample.parked) {
      // A pin that is X or Z may be selected, for all that anyone knows.
      for (const [pin, row] of this.rows.entries())
        if (isSelected(sample.levels[pin]) || sample.levels[pin] > 5) this.select(row, span, sample);
    }
    if (!span.matched) this.blame(span, sample);
  }

  /** Lets the rows fade that have not been selected for a frame. */
  age(edge: number): void {
    const { line, frame } = longest(this.model);
    const since = edge - frame - line;
    for (const row of this.rows) {
      if (row.sample && row.seenAt < since) this.show(row, undefined);
      if (row.faults && row.faultAt < since) this.mark(row, '');
    }
  }

  draw(): Picture {
    this.changed = false;
    for (const [pin, row] of this.rows.entries()) row.dots ??= this.drawRow(pin, row.sample);
    return this.rows.map(({ dots }) => dots ?? '');
  }

  faults(): Picture {
    return this.rows.map(({ faults }) => faults);
  }

  private select(row: SeenRow, { edge, count, matched }: Span, sample: Sample): void {
    row.seenAt = edge + count;
    // A dot that is wrong for only part of its line stays on the glass until the row's next turn.
    if (row.faults && edge < row.faultAt + longest(this.model).line) return;
    if (row.faults && matched) this.mark(row, '');
    if (!row.sample || !showSameDots(row.sample, sample)) this.show(row, sample);
  }

  private blame({ edge, expected }: Span, sample: Sample): void {
    const { chip, model } = this;
    const coms = chip.com.length;
    const due = expected.kind === 'line' ? [expected.first, expected.second] : [];
    const rows = [...due, sample.first, sample.second]
      .flatMap((pin) => this.rows[pin] ?? [])
      .filter(({ faults, faultAt }) => !faults || edge >= faultAt + longest(model).line);
    if (rows.length === 0) return;
    const wrong = new Set(wrongPins(chip, expected, sample, edge < model.screen.quarterBiasUntil));
    // A fault of the scan is one of the whole row.
    const whole = wrong.size === 0 || Math.min(...wrong) < coms;
    const faults = chip.seg.map((_, seg) => (whole || wrong.has(coms + seg) ? '!' : ' ')).join('');
    for (const row of rows) {
      row.faultAt = edge;
      this.mark(row, faults);
    }
  }

  private show(row: SeenRow, sample: Sample | undefined): void {
    row.sample = sample;
    row.dots = undefined;
    this.changed = true;
  }

  private mark(row: SeenRow, faults: string): void {
    this.changed ||= faults !== row.faults;
    row.faults = faults;
  }

  private drawRow(pin: number, sample: Sample | undefined): string {
    const { dots } = this;
    if (!sample) return '.'.repeat(dots.length);
    const { levels } = sample;
    for (let seg = 0; seg < dots.length; seg++) {
      const level = levels[this.rows.length + seg];
      if (levels[pin] > 5 || !SEG_LEVELS.has(level)) dots[seg] = INVALID;
      else dots[seg] = level === 5 - levels[pin] ? LIT : DARK;
    }
    return dots.toString('latin1');
  }
}
