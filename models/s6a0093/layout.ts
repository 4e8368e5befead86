import { range } from '../format.js';
import type { Layout } from '../lcd/screen.js';
import type { Variant } from './variants.js';

/** S6A0093, Table 9: S reverses the rows. The icon line comes last, on COMI1 and COMI2. */
export function layoutOf({ line }: Variant, n: number, s: number): Layout {
  const rows = n ? 24 : 16;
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
