import { hex } from '../format.js';
import type { Charset } from './charset.js';

/** Such as `'H' (48h)`, or `code 9Ah` for a code with no character. */
export function glyphName(charset: Charset, code: number): string {
  const character = charset.characters[code];
  return character === undefined ? `code ${hex(code)}h` : `'${character}' (${hex(code)}h)`;
}

/** A line of codes as text. A code with no character becomes U+FFFD. */
export function decodeText(charset: Charset, codes: readonly number[]): string {
  return codes.map((code) => charset.characters[code] ?? '\uFFFD').join('');
}
