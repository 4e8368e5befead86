/** How a font file's numbers make glyphs. The layout and the first code are worked out, unless a comment states them. */
import { FONT_CODES, FONT_ROWS, GLYPH_ROWS } from '../../models/font/charset.js';
import { ABSENT } from '../../models/font/rom.js';
import { hex, range } from '../../models/format.js';
import { InputError, quoted } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import { plural } from '../base/units.js';
import type { FontValues } from './font-values.js';

const DOTS = 5;
const FULL_ROW = 0x1f;
const SPACE = 0x20;
/** The codes of 0, A and a, which no chip's ROM leaves blank. */
const DRAWN_CODES = [0x30, 0x41, 0x61];

interface Layout {
  readonly name: string;
  /** The numbers in a glyph, and the bits that each may have set. */
  readonly size: number;
  readonly bits: number;
  /** Whether to try it on a file that names no layout, given all the bits that the file's numbers have. */
  isLikely(bitsUsed: number): boolean;
  rows(numbers: readonly number[]): number[];
}

function fromColumns(columns: readonly number[], bitOfRow: (row: number) => number): number[] {
  return range(GLYPH_ROWS).map((row) =>
    columns.reduce((dots, column) => (dots << 1) | ((column >> bitOfRow(row)) & 1), 0),
  );
}

const always = (): boolean => true;
const LAYOUTS: readonly Layout[] = [
  { name: 'rows', size: GLYPH_ROWS, bits: FULL_ROW, isLikely: always, rows: (rows) => [...rows] },
  { name: 'seven-rows', size: 7, bits: FULL_ROW, isLikely: always, rows: (rows) => [...rows, 0] },
  {
    name: 'left-rows',
    size: GLYPH_ROWS,
    bits: 0xf8,
    isLikely: (used) => used > FULL_ROW,
    rows: (rows) => rows.map((row) => row >> 3),
  },
  {
    name: 'columns',
    size: DOTS,
    bits: 0xff,
    isLikely: (used) => used > FULL_ROW,
    rows: (columns) => fromColumns(columns, (row) => row),
  },
  // Seven rows that hang from bit 7 never reach bit 0.
  {
    name: 'msb-columns',
    size: DOTS,
    bits: 0xff,
    isLikely: (used) => used > FULL_ROW && !(used & 1),
    rows: (columns) => fromColumns(columns, (row) => 7 - row),
  },
];

interface Reading {
  readonly layout: Layout;
  /** The code of the glyph at address 0. */
  readonly first: number;
}

/** What a comment such as `comseg: columns from 20h` states. */
interface Choice {
  readonly layout?: Layout;
  readonly first?: number;
}

function choiceIn(text: string, file: string): Choice {
  const names = LAYOUTS.map(({ name }) => name);
  const found = /comseg:[ \t]*([\w-]*(?:rows|columns))\b(?:[ \t]+from[ \t]+(?:0x)?([\da-f]{1,2})h?\b)?/i.exec(text);
  if (!found) return {};
  const layout = LAYOUTS.find(({ name }) => name === found[1].toLowerCase());
  const line = text.slice(0, found.index).split('\n').length;
  if (!layout) throw new InputError(unknownName('font layout', found[1], names), { file, line });
  return { layout, first: found[2] === undefined ? undefined : Number.parseInt(found[2], 16) };
}

/** Why the numbers cannot be read in this way. Nothing, if they can. */
function flawIn(
  { byAddress, glyphSize }: FontValues,
  { layout, first }: Reading,
  file: string,
): InputError | undefined {
  const { name, size, bits } = layout;
  if ((glyphSize ?? size) !== size)
    return new InputError(`its glyphs have ${glyphSize} numbers each. Give 8 rows, 7 rows or 5 columns.`, { file });
  const counts = new Uint8Array(FONT_ROWS);
  for (const [address, { value, text, where }] of byAddress) {
    if (value > 0xff || value & ~bits) {
      const flaw =
        bits === FULL_ROW
          ? 'is above 1F. A row has five dots: put them in bits 4 to 0, with bit 4 leftmost'
          : `does not fit the layout ${name}. Mend it, or name another`;
      return new InputError(`${quoted(text)} ${flaw}.`, where);
    }
    counts[first + Math.floor(address / size)]++;
  }
  const short = counts.findIndex((count) => count > 0 && count < size);
  if (short >= 0) {
    const flaw = `it has ${plural(byAddress.size, 'number')}, and as ${name}, code ${hex(short)}h has only ${counts[short]} of its ${size}`;
    return new InputError(`${flaw}. Write a zero for each blank one.`, { file });
  }
  if (!counts.includes(size, FONT_CODES)) return undefined;
  return new InputError(`as ${name} from ${hex(first)}h, it runs past code FFh. Remove the rest.`, { file });
}

function read({ byAddress }: FontValues, { layout: { size, rows }, first }: Reading): Uint8Array {
  const font = new Uint8Array(FONT_ROWS).fill(ABSENT);
  const places = range(size);
  for (const address of byAddress.keys()) {
    if (address % size !== 0) continue;
    const numbers = places.map((place) => byAddress.get(address + place)?.value ?? 0);
    font.set(rows(numbers), (first + address / size) * GLYPH_ROWS);
  }
  return font;
}

/** Whether the space is blank and the letters are not, as far as the font has them. */
function looksRight(font: Uint8Array): boolean {
  const glyphOf = (code: number): Uint8Array => font.subarray(code * GLYPH_ROWS, (code + 1) * GLYPH_ROWS);
  return (
    glyphOf(SPACE).every((row) => (row & FULL_ROW) === 0) && DRAWN_CODES.every((code) => glyphOf(code).some(Boolean))
  );
}

/** The one reading that fits. `text` is the whole file. Nothing is guessed where two fit. */
export function fontOf(values: FontValues, text: string, file: string): Uint8Array {
  const { byAddress } = values;
  if (byAddress.size === 0) throw new InputError('the font has no glyphs. Check that it is the right file.', { file });
  const choice = choiceIn(text, file);
  const bitsUsed = [...byAddress.values()].reduce((all, { value }) => all | value, 0);
  const layouts = choice.layout ? [choice.layout] : LAYOUTS.filter(({ isLikely }) => isLikely(bitsUsed));
  // A plain list may leave out the control codes, as tables of ASCII do. Addresses with gaps are codes already.
  const isPlainList = [...byAddress.keys()].every((address) => address < byAddress.size);
  const firsts = choice.first === undefined ? [0, ...(isPlainList ? [SPACE] : [])] : [choice.first];
  const tried = layouts.flatMap((layout) => firsts.map((first) => ({ layout, first })));
  const flaws = tried.map((reading) => flawIn(values, reading, file));
  const fitting = tried.filter((_, index) => !flaws[index]);
  if (fitting.length === 0) throw flaws[0];
  const likely = fitting.length > 1 ? fitting.filter((reading) => looksRight(read(values, reading))) : [];
  const readings = likely.length > 0 ? likely : fitting;
  if (readings.length === 1) return read(values, readings[0]);
  const comments = readings.map(({ layout, first }) => `"comseg: ${layout.name} from ${hex(first)}h"`);
  throw new InputError(
    `the font can be read in ${readings.length} ways. Put the right one in a comment in the file: ${comments.join(' or ')}`,
    { file },
  );
}
