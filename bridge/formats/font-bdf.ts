/** Adobe's Glyph Bitmap Distribution Format, 2.1. A glyph's ENCODING is taken as its code in the ROM. */
import { FONT_CODES, FONT_ROWS, GLYPH_ROWS } from '../../models/font/charset.js';
import { ABSENT } from '../../models/font/rom.js';
import { hex } from '../../models/format.js';
import { InputError, quoted, type Where } from '../base/errors.js';

const DOTS = 5;

interface Line {
  readonly key: string;
  readonly values: readonly string[];
  readonly where: Where;
}

/** The whole numbers on the line with this keyword. `where` is blamed if there is no such line. */
function numbersOf(lines: readonly Line[], key: string, count: number, where: Where): number[] {
  const line = lines.find((each) => each.key === key);
  const numbers = line?.values.slice(0, count).map(Number) ?? [];
  if (numbers.length === count && numbers.every(Number.isInteger)) return numbers;
  throw new InputError(`${key} is missing or damaged. Export the font again.`, line?.where ?? where);
}

/** `ascent` is the number of the cell's rows that are above the baseline. */
function drawGlyph(lines: readonly Line[], code: number, ascent: number): number[] {
  const { where } = lines[0];
  const [width, height, left, bottom] = numbersOf(lines, 'BBX', 4, where);
  const bitmap = lines.slice(lines.findIndex(({ key }) => key === 'BITMAP') + 1);
  if (bitmap.length !== height)
    throw new InputError(`code ${hex(code)}h should have ${height} rows after BITMAP. Export the font again.`, where);
  const rows = new Array<number>(GLYPH_ROWS).fill(0);
  for (const [index, { key: digits, where }] of bitmap.entries()) {
    if (!/^[\dA-F]+$/.test(digits)) throw new InputError(`${quoted(digits)} is not a row in hex.`, where);
    const y = ascent - bottom - height + index;
    for (let dot = 0; dot < Math.min(width, 4 * digits.length); dot++) {
      if (!((Number.parseInt(digits[dot >> 2], 16) << (dot & 3)) & 8)) continue;
      const x = left + dot;
      if (x < 0 || x >= DOTS || y < 0 || y >= GLYPH_ROWS)
        throw new InputError(`code ${hex(code)}h has a dot outside the cell. Use a font of 5 by 8 dots.`, where);
      rows[y] |= 1 << (DOTS - 1 - x);
    }
  }
  return rows;
}

export function readBdf(text: string, file: string): Uint8Array {
  const lines = text.split('\n').flatMap((line, index): Line[] => {
    const [key, ...values] = line.trim().toUpperCase().split(/\s+/);
    return key === '' || key === 'COMMENT' ? [] : [{ key, values, where: { file, line: index + 1 } }];
  });
  if (lines.at(-1)?.key !== 'ENDFONT') throw new InputError('the font is cut short: it has no ENDFONT.', { file });
  const [, height, , bottom] = numbersOf(lines, 'FONTBOUNDINGBOX', 4, { file });
  const statesAscent = lines.some(({ key }) => key === 'FONT_ASCENT');
  const [ascent] = statesAscent ? numbersOf(lines, 'FONT_ASCENT', 1, { file }) : [height + bottom];
  const font = new Uint8Array(FONT_ROWS).fill(ABSENT);
  let start = 0;
  for (const [index, { key, where }] of lines.entries()) {
    if (key === 'STARTCHAR') start = index;
    if (key !== 'ENDCHAR') continue;
    const glyph = lines.slice(start, index);
    const [code] = numbersOf(glyph, 'ENCODING', 1, where);
    if (code >= 0 && code < FONT_CODES) font.set(drawGlyph(glyph, code, ascent), code * GLYPH_ROWS);
  }
  if (font.every((row) => row === ABSENT))
    throw new InputError('the font has no glyph for any code up to FFh.', { file });
  return font;
}
