import type { Chip } from '../../../models/chip.js';
import { formatTime } from '../../base/units.js';
import type { Diagram, Lane } from '../detail/detail.js';
import { html, type Markup } from './html.js';

/** The drawing's measures, in pixels at its natural size. */
const WIDTH = 1000;
const LEFT = 104;
const TOP = 26;
const GAP = 12;
const LEVEL_STEP = 13;
const HEIGHTS: Readonly<Record<Lane['kind'], number>> = { bit: 16, text: 20, level: 5 * LEVEL_STEP + 8 };
const CHARACTER_WIDTH = 7;

interface Piece {
  readonly left: number;
  readonly right: number;
  readonly value: string;
}

/** A line through pieces at their heights, broken where one has none. */
function staircase(pieces: readonly Piece[], heightOf: (value: string) => number | undefined): string {
  let joined = false;
  let path = '';
  for (const { left, right, value } of pieces) {
    const y = heightOf(value);
    if (y !== undefined) path += `${joined ? 'V' : `M${left} `}${y}H${right}`;
    joined = y !== undefined;
  }
  return path;
}

function box({ left, right, value }: Piece, top: number): Markup {
  const middle = top + HEIGHTS.text / 2;
  if (value === 'z') return html`<path class="box" d="M${left} ${middle}H${right}"/>`;
  const slant = Math.min(3, (right - left) / 2);
  const [start, end] = [(left + slant).toFixed(1), (right - slant).toFixed(1)];
  const fits = value.length * CHARACTER_WIDTH < right - left;
  return html`<g><title>${value}</title><path class="box" d="M${left} ${middle}L${start} ${top}H${end}L${right} ${middle}L${end} ${top + HEIGHTS.text}H${start}Z"/>${
    fits && html`<text x="${((left + right) / 2).toFixed(1)}" y="${middle + 4}" text-anchor="middle">${value}</text>`
  }</g>`;
}

function levelLane(chip: Chip, actual: readonly Piece[], expected: readonly Piece[], top: number): Markup {
  const { levelNames } = chip;
  const y = (level: number): number => top + 4 + level * LEVEL_STEP;
  const heightOf = (name: string): number | undefined =>
    levelNames.includes(name) ? y(levelNames.indexOf(name)) : undefined;
  const scale = levelNames.map(
    (name, level) =>
      html`<path class="grid" d="M${LEFT} ${y(level)}H${WIDTH}"/><text class="tick" x="${LEFT - 5}" y="${y(level) + 3}" text-anchor="end">${name}</text>`,
  );
  const invalid = actual.filter(({ value }) => heightOf(value) === undefined);
  return html`${scale}<path class="wanted" d="${staircase(expected, heightOf)}"/><path d="${staircase(actual, heightOf)}"/>${invalid.map((piece) => box(piece, y(2.5) - HEIGHTS.text / 2))}`;
}

/** Round offsets from the marker that fall in the diagram, leaving room for their labels. */
function ticks({ from, to }: Diagram, marker: number): number[] {
  const rough = (to - from) / 8;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const offsets = Array.from({ length: 17 }, (_, index) => (index - 8) * step);
  return offsets.filter((offset) => offset !== 0 && marker + offset > from && marker + offset < to - rough / 4);
}

/** A timing diagram, with a marker at the first mismatch. */
export function timingFigure(chip: Chip, diagram: Diagram, marker: number): Markup {
  const { from, to, lanes, wrong } = diagram;
  const x = (time: number): number => Number((LEFT + ((WIDTH - LEFT) * (time - from)) / (to - from || 1)).toFixed(1));
  const pieces = (changes: Lane['changes']): Piece[] =>
    changes.map(([time, value], index) => ({ left: x(time), right: x(changes[index + 1]?.[0] ?? to), value }));
  let bottom = TOP;
  const rows = lanes.map(({ name, kind, changes, expected = [] }) => {
    const top = bottom;
    bottom += HEIGHTS[kind] + GAP;
    const label = html`<text x="0" y="${top + HEIGHTS[kind] / 2 + 4}">${name}</text>`;
    const parts = pieces(changes);
    if (kind === 'level') return [label, levelLane(chip, parts, pieces(expected), top)];
    if (kind === 'text') return [label, parts.map((piece) => piece.value !== '' && box(piece, top))];
    return [label, html`<path d="${staircase(parts, (bit) => (bit === '1' ? top : top + HEIGHTS.bit))}"/>`];
  });
  const axis = ticks(diagram, marker).map(
    (offset) =>
      html`<path class="grid" d="M${x(marker + offset)} ${TOP - 6}V${bottom}"/><text class="tick" x="${x(marker + offset)}" y="14" text-anchor="middle">${offset < 0 ? '−' : '+'}${formatTime(Math.abs(offset))}</text>`,
  );
  const bands = wrong.map(
    ([start, end]) =>
      html`<rect class="band" x="${x(start)}" y="${TOP - 6}" width="${Math.max(x(end) - x(start), 2).toFixed(1)}" height="${bottom - TOP + 6}"/>`,
  );
  const levels = lanes.some(({ kind }) => kind === 'level');
  return html`<figure><figcaption>Around the first mismatch</figcaption><div class="scroll">
<svg class="timing" role="img" aria-label="Timing diagram" viewBox="0 0 ${WIDTH + 2} ${bottom}">${axis}${rows}${bands}
<path class="marker" d="M${x(marker)} ${TOP - 8}V${bottom}"/><text class="marker" x="${Math.min(x(marker), WIDTH - 36)}" y="14" text-anchor="middle">${formatTime(marker)}</text></svg></div>
<p class="key">Red bands differ. ${levels ? 'The thin line is the actual level, and the blue one behind it the required level.' : 'A gap in the expected value is a time when the chip may drive anything.'}</p></figure>`;
}
