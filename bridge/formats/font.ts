/** Font files, in the forms that designs and firmware keep them in. docs/fonts.md lists them. */
import { FONT_CODES, GLYPH_ROWS } from '../../models/font/charset.js';
import { ABSENT } from '../../models/font/rom.js';
import { hex, range } from '../../models/format.js';
import { readText } from '../base/text.js';
import { readBdf } from './font-bdf.js';
import { fontOf } from './font-layout.js';
import { readFontValues } from './font-values.js';

/** The runs of codes that a note names. */
const FEW = 4;

/** 2,048 rows, address code*8+row, bit 4 leftmost. Each row of a glyph that the file lacks is `ABSENT`. */
export function readFontFile(path: string): Uint8Array {
  const text = readText(path);
  return /^\s*STARTFONT\b/i.test(text) ? readBdf(text, path) : fontOf(readFontValues(text, path), text, path);
}

/** The codes that a font has glyphs for. */
export function codesOf(font: Uint8Array): number[] {
  return range(FONT_CODES).filter((code) => font[code * GLYPH_ROWS] !== ABSENT);
}

/** What a report must say of a font that is only part of the ROM. Nothing for any other. */
export function partialFontNotes(font: Uint8Array | 'learn' | undefined): string[] {
  const codes = font instanceof Uint8Array ? codesOf(font) : range(FONT_CODES);
  if (codes.length === FONT_CODES) return [];
  const starts = codes.filter((code, index) => codes[index - 1] !== code - 1);
  const ends = codes.filter((code, index) => codes[index + 1] !== code + 1);
  const runs = starts.map((start, index) =>
    start === ends[index] ? `${hex(start)}h` : `${hex(start)}h to ${hex(ends[index])}h`,
  );
  const listed = runs.slice(0, FEW).join(', ') + (runs.length > FEW ? ' and more' : '');
  return [`The font has ${codes.length} of ${FONT_CODES} glyphs (${listed}). The others are not drawn or compared.`];
}
