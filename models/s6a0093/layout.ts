/** Where the S6A0093's lines go: which COM pin each drives, and which DDRAM line and glyph row it shows. */
import { range } from '../format.js';
import type { Layout } from '../lcd/screen.js';
import { CGRAM, type Registers } from './state.js';
import type { Variant } from './variants.js';

export const CELLS = 16;
export const WIDTH = 5;

/** The rows of text: 2 lines of 8, or 3 with N = 1. */
export function textRows(n: number): number {
  return n ? 24 : 16;
}

/** S6A0093, Table 9: S reverses the rows. The icon line comes last, on COMI1 and COMI2. */
export function layoutOf({ line }: Variant, n: number, s: number): Layout {
  const rows = textRows(n);
  return {
    lines: rows + 1,
    minClocks: line.min,
    maxClocks: line.max,
    referenceClocks: line.reference[n],
    iconLine: true,
    inversion: 0,
    com: [...range(rows).map((row) => (s ? rows - 1 - row : row)), 24],
    secondIconCom: 25,
  };
}

/** The first picture row of the double-height line, or -1 (Table 10: DH = 10 needs 3 lines, and 11 is normal). */
export function firstTallRow(dh: number, n: number): number {
  if (dh === 0b01) return 0;
  return dh === 0b10 && n ? 8 : -1;
}

/** The row that a picture row would be without double height. */
function singleRow(line: number, tall: number): number {
  if (tall < 0 || line < tall) return line;
  if (line < tall + 16) return tall + ((line - tall) >> 1);
  return line - 8;
}

/** The DDRAM line and the glyph row that a picture row shows. `upper` marks the first copy of a doubled row. */
export function place({ dh, n, ls }: Registers, line: number): { address: number; row: number; upper: boolean } {
  const tall = firstTallRow(dh, n);
  const doubled = tall >= 0 && line >= tall && line < tall + 16;
  const single = singleRow(line, tall);
  const address = (((single >> 3) + ls) & 3) * CELLS;
  return { address, row: single & 7, upper: doubled && line % 2 === 0 };
}

/** Whether a visible line's DDRAM address is reached only by counting on past line 4 (rule `line-wrap`). */
export function isWrapped({ ls }: Registers, address: number): boolean {
  return address < ls * CELLS;
}

/** The DDRAM address at which each visible line starts. */
export function lineAddresses(r: Registers): number[] {
  return [...new Set(range(textRows(r.n)).map((line) => place(r, line).address))];
}

/** Whether an address is that of a visible DDRAM cell. */
export function isVisible(r: Registers, address: number): boolean {
  return address < CGRAM && lineAddresses(r).includes(address & 0x30);
}

export function showsCgram(r: Registers, variant: Variant, code: number): boolean {
  return r.cg === 1 && code < variant.cgramCodes;
}
