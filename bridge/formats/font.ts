import { FONT_ROWS, GLYPH_ROWS } from '../../models/font/charset.js';
import { InputError, quoted, type Where } from '../base/errors.js';
import { formatCount } from '../base/limits.js';
import { readText } from '../base/text.js';

/** A line end, a comment (perhaps never closed) or a word. */
const TOKEN = /\n|\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|[^\s/]+|\//g;
const FULL_ROW = 0x1f;

function parseHex(digits: string, word: string, where: Where): number {
  if (/^[0-9a-f][0-9a-f_]*$/i.test(digits)) return Number.parseInt(digits.replaceAll('_', ''), 16);
  let fix = 'Write bare hex digits, such as 1F, and start comments with //.';
  if (word.includes('\uFFFD')) fix = 'It holds bytes that are not UTF-8, which only a comment may.';
  else if (/^0x[0-9a-f]+,?$/i.test(digits) && digits.length > 3) fix = 'Drop the 0x and any comma: write 1F.';
  else if (/^[0-9a-fxz?_]+$/i.test(digits)) fix = 'A font has no x or z digits: write each dot as lit (1) or dark (0).';
  throw new InputError(`${quoted(word)} is not a hex number. ${fix}`, where);
}

function parseRow(word: string, where: Where): number {
  const row = parseHex(word, word, where);
  if (row <= FULL_ROW) return row;
  const fix = /^[01]{5,8}$/.test(word)
    ? 'It looks binary: write the rows in hex, as $readmemh takes them.'
    : 'A row has five dots, with bit 4 leftmost: shift or mask the rows into bits 4 to 0.';
  throw new InputError(`${quoted(word)} is above 1F. ${fix}`, where);
}

function parseAddress(word: string, where: Where): number {
  const address = parseHex(word.slice(1), word, where);
  if (address < FONT_ROWS) return address;
  throw new InputError(`${quoted(word)} is past the last row, @7FF. Addresses are in hex: code*8+row.`, where);
}

function wrongLength(count: number, file: string, firstGap: number): InputError {
  const code = Math.floor(firstGap / GLYPH_ROWS).toString(16);
  const gap = `It has no row ${firstGap % GLYPH_ROWS} of code ${code.toUpperCase().padStart(2, '0')}h`;
  const fix = firstGap < 0 ? 'Remove the rows past address 7FF.' : `${gap}: write 00 for each blank row.`;
  const needed = `${formatCount(FONT_ROWS)} (256 codes of 8 rows) from address 0`;
  return new InputError(`the font has ${formatCount(count)} rows, and needs exactly ${needed}. ${fix}`, { file });
}

/** Reads a font from `$readmemh` text: 2,048 rows, address code*8+row, bit 4 leftmost. A later `@` may redraw rows. */
export function readFontFile(path: string): Uint8Array {
  const font = new Uint8Array(FONT_ROWS);
  const given = new Uint8Array(FONT_ROWS);
  let count = 0;
  let address = 0;
  let line = 1;
  for (const [token] of readText(path).matchAll(TOKEN)) {
    const where = { file: path, line };
    if (token === '\n') {
      line++;
    } else if (token.startsWith('/*')) {
      if (token.length < 4 || !token.endsWith('*/')) throw new InputError('this comment never ends. Add */.', where);
      line += token.split('\n').length - 1;
    } else if (token.startsWith('@')) {
      address = parseAddress(token, where);
    } else if (!token.startsWith('//')) {
      const row = parseRow(token, where);
      if (!given[address]) count++;
      if (address < FONT_ROWS) [font[address], given[address]] = [row, 1];
      address++;
    }
  }
  const firstGap = given.indexOf(0);
  if (count !== FONT_ROWS || firstGap >= 0) throw wrongLength(count, path, firstGap);
  return font;
}
