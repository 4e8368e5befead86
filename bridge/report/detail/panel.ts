import type { Chip, Model } from '../../../models/chip.js';
import { range } from '../../../models/format.js';
import { LEVEL_X, SEG_DARK, SEG_LIT } from '../../../models/lcd/levels.js';
import type { Expected } from '../../scoreboard/expected.js';
import { levelName } from '../../scoreboard/explain.js';
import type { Span } from '../../scoreboard/probe.js';
import { Need, Rows } from '../../scoreboard/rows.js';
import type { Sample } from '../../scoreboard/sample.js';
import { ExpectedLevels } from '../waves/levels.js';
import type { Focus } from '../waves/signals.js';
import { clip, type Detail, type Diagram, type Lane, raised } from './detail.js';

/** Half periods over which nothing changes. They start at edge `edge` and time `from`, and end at `end` and `to`. */
interface Stretch {
  readonly edge: number;
  readonly from: number;
  end: number;
  to: number;
  readonly kind: Expected['kind'];
  readonly line: number;
  readonly expected: Uint8Array;
  readonly sample: Sample;
  readonly matched: boolean;
}

/** The diagram shows this many lines on each side of the mismatch. */
const LINES = 4;
const KEPT = 2048;
/** A clock with more edges than this in the diagram would be a smear. */
const MOST_EDGES = 300;
const SEG_LEVELS = [...SEG_LIT, ...SEG_DARK];

const isSelected = (level: number): boolean => level === 0 || level === 5;

/** Keeps what COM and SEG did from a frame before their first mismatch to a frame after it, in bounded memory. */
export class PanelHistory {
  private readonly levels: ExpectedLevels;
  private recent: Stretch[] = [];
  private last: Stretch | undefined;
  /** By COM pin: when it was first selected wrongly, or else last selected. */
  private readonly rows: (Stretch | undefined)[] = [];
  private first: Stretch | undefined;
  private picture: string[] = [];
  private lineEdges = 0;
  private frameEdges = 0;

  constructor(private readonly chip: Chip) {
    this.levels = new ExpectedLevels(chip);
  }

  span({ edge, count, time, step, sample, expected, matched }: Span, model: Model): void {
    const { first, last } = this;
    if (!sample || (first && edge >= first.edge + this.frameEdges)) return;
    const levels = this.levels.of(expected);
    const { kind, line } = expected;
    const [end, to] = [edge + count, time + (count - 1) * step];
    if (last?.sample === sample && last.expected === levels && last.kind === kind && last.matched === matched) {
      last.end = end;
      last.to = to;
      return;
    }
    const from = last?.to ?? Math.max(time - step, 0);
    const stretch = { edge, from, end, to, kind, line, expected: levels, sample, matched };
    this.last = stretch;
    if (!first && !matched) this.freeze(stretch, model, expected.blinkState);
    if (!first && this.recent.length >= 2 * KEPT) this.recent = this.recent.slice(KEPT);
    if (!first || edge <= first.edge + LINES * this.lineEdges) this.recent.push(stretch);
    if (first && matched && kind !== first.kind) return;
    const selected = sample.regular
      ? [sample.first, sample.second]
      : range(this.chip.com.length).filter((pin) => !sample.parked && isSelected(sample.levels[pin]));
    for (const pin of selected) if (pin >= 0 && !this.isWrong(pin)) this.rows[pin] = stretch;
  }

  detail(focus: Focus): Detail | undefined {
    const { first, last } = this;
    return first && last && { glass: this.glass(first, last), diagram: this.diagram(first, focus) };
  }

  /** A fault of the scan says nothing about the row that it happens to land on. */
  private isWrong(pin: number): boolean {
    const row = this.rows[pin];
    return row !== undefined && !row.matched && (row.kind !== 'line' || isSelected(row.expected[pin]));
  }

  /** Notes the model's picture, for the rows that the device never shows in their turn. */
  private freeze(first: Stretch, model: Model, blinkState: number): void {
    const { chip } = this;
    const { mode, state } = model.screen;
    const { lines, com, iconLine, secondIconCom, referenceClocks, maxClocks } = state.layout;
    const before = this.recent.filter(({ kind }) => kind === 'line').slice(-2 * LINES);
    const measured = Math.max(0, ...before.map(({ edge, end }) => end - edge));
    this.first = first;
    this.lineEdges = Math.min(Math.max(measured, 2 * referenceClocks), 2 * maxClocks);
    this.frameEdges = (lines + 1) * this.lineEdges;
    this.picture = chip.com.map(() => (mode === 'held' ? '?' : '.').repeat(chip.seg.length));
    if (mode !== 'scanning') return;
    const rows = new Rows(model, chip.seg.length, false);
    for (const line of range(lines)) {
      const row = rows.get(line, first.edge);
      const dot = (seg: number): string =>
        row.need(seg) !== Need.value ? '?' : row.isLit(seg, blinkState) ? '#' : '.';
      this.picture[com[line]] = range(chip.seg.length).map(dot).join('');
    }
    if (iconLine) this.picture[secondIconCom] = this.picture[com[lines - 1]];
  }

  private glass(first: Stretch, last: Stretch): Detail['glass'] {
    const { com, seg } = this.chip;
    const draw = (levels: Uint8Array, pin: number, invalid: string): string =>
      [...levels.subarray(com.length)]
        .map((level) => (!SEG_LEVELS.includes(level) ? invalid : level === 5 - levels[pin] ? '#' : '.'))
        .join('');
    const since = first.kind === 'line' ? first.edge - this.frameEdges : first.edge;
    const rows = com.map((_, pin) => ((this.rows[pin]?.end ?? -Infinity) > since ? this.rows[pin] : undefined));
    const unseen = last.end >= first.edge + this.frameEdges ? '.' : '?';
    return {
      expected: rows.map((row, pin) => {
        if (row?.kind === 'line' && isSelected(row.expected[pin])) return draw(row.expected, pin, '?');
        return row?.kind === 'open' ? '?'.repeat(seg.length) : this.picture[pin];
      }),
      actual: rows.map((row, pin) =>
        row ? draw(row.sample.levels, pin, 'x') : (first.sample.levels[pin] > 5 ? 'x' : unseen).repeat(seg.length),
      ),
    };
  }

  private diagram(first: Stretch, focus: Focus): Diagram {
    const { chip, recent } = this;
    const timeOf = (edge: number): number => {
      const stretch = recent.find(({ end }) => edge <= end) ?? first;
      return Math.round(
        stretch.from + ((edge - stretch.edge) * (stretch.to - stretch.from)) / (stretch.end - stretch.edge),
      );
    };
    const firstEdge = Math.max(first.edge - LINES * this.lineEdges, recent[0].edge);
    const lastEdge = Math.min(first.edge + LINES * this.lineEdges, recent[recent.length - 1].end);
    const [from, to] = [timeOf(firstEdge), timeOf(lastEdge)];
    const history = (value: (stretch: Stretch) => string): Lane['changes'] =>
      clip(
        recent.map((stretch) => [stretch.from, value(stretch)]),
        from,
        to,
      );
    const level = (name: string, pin: number): Lane => ({
      name,
      kind: 'level',
      changes: history(({ sample }) => levelName(chip, sample.levels[pin])),
      expected: history(({ expected }) => (expected[pin] === LEVEL_X ? '' : levelName(chip, expected[pin]))),
    });
    const edges = lastEdge - firstEdge <= MOST_EDGES ? range(lastEdge - firstEdge).map((n) => firstEdge + n) : [];
    const clock: Lane = { name: 'clock', kind: 'bit', changes: edges.map((edge) => [timeOf(edge), `${edge & 1}`]) };
    const required = ({ kind, line }: Stretch): string =>
      kind === 'line' ? `line ${line + 1}` : kind === 'open' ? '' : kind.replace('-', ' ');
    const selected = ({ sample }: Stretch): string =>
      sample.parked ? 'parked' : !sample.regular ? 'irregular' : (chip.com[sample.first] ?? 'none');
    return {
      from,
      to,
      lanes: [
        ...(edges.length > 0 ? [clock] : []),
        { name: 'required', kind: 'text', changes: history(required) },
        { name: 'selected', kind: 'text', changes: history(selected) },
        level(chip.com[focus.com], focus.com),
        level(chip.seg[focus.seg], chip.com.length + focus.seg),
      ],
      wrong: raised(
        history(({ matched }) => (matched ? '0' : '1')),
        to,
      ),
    };
  }
}
