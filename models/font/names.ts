import { hex } from '../format.js';
import type { Ram } from '../lcd/ram.js';
import type { Charset } from './charset.js';

/** Such as `'H' (48h)`, or `code 9Ah` for a code with no character. */
export function glyphName(charset: Charset, code: number): string {
  const character = charset.characters[code];
  return character === undefined ? `code ${hex(code)}h` : `'${character}' (${hex(code)}h)`;
}

/** What a DDRAM cell shows. `pattern` is given where its code selects a row of CGRAM. */
export function cellName(charset: Charset, ddram: Ram, cell: number, pattern?: { cgram: Ram; row: number }): string {
  const code = ddram.bytes[cell];
  if (!ddram.known[cell]) return 'the unwritten cell';
  if (!pattern) return glyphName(charset, code);
  const written = pattern.cgram.known[(code & 7) * 8 + pattern.row];
  return `${written ? '' : 'unwritten '}CGRAM pattern ${code & 7} (${hex(code)}h)`;
}

/** A line of codes as text. A code with no character becomes U+FFFD. */
export function decodeText(charset: Charset, codes: readonly number[]): string {
  return codes.map((code) => charset.characters[code] ?? '\uFFFD').join('');
}
