import { type Charset, FONT_CODES, GLYPH_ROWS } from './charset.js';

function hex(value: number): string {
  return value.toString(16).toUpperCase().padStart(2, '0');
}

/** Names a character in ASCII alone, since some synthesis tools refuse other bytes even in comments. */
function label(character: string | undefined): string {
  if (character === undefined) return '';
  const point = character.charCodeAt(0);
  return point < 0x7f ? ` '${character}'` : ` U+${hex(point).padStart(4, '0')}`;
}

/** A font as `$readmemh` text, one glyph a line. With a charset, the comments name the characters. */
export function fontToHex(font: Uint8Array, charset?: Charset): string {
  const lines = ['// 5 x 8 font: 2,048 rows at address code*8+row, bit 4 leftmost. One glyph a line, top row first.'];
  for (let code = 0; code < FONT_CODES; code++) {
    const rows = Array.from(font.subarray(code * GLYPH_ROWS, (code + 1) * GLYPH_ROWS), hex);
    lines.push(`${rows.join(' ')} // ${hex(code)}h${label(charset?.characters[code])}`);
  }
  return `${lines.join('\n')}\n`;
}
