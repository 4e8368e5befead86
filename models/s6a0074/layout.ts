import { range } from '../format.js';
import type { Layout } from '../lcd/screen.js';
import type { Registers } from './state.js';

/** Frame Frequency: 200 or 240 clocks a line at 1/17 duty, and 100 or 120 at 1/33. Icons are on COM0 and the last pin. */
function frame(rows: number, clocks: number): Layout {
  return {
    lines: rows + 1,
    minClocks: clocks,
    maxClocks: clocks,
    referenceClocks: clocks,
    iconLine: true,
    inversion: 0,
    com: [...range(rows).map((row) => row + 1), 0],
    secondIconCom: rows + 1,
  };
}

const ONE_LINE = [frame(16, 200), frame(16, 240)];
const MORE_LINES = [frame(32, 100), frame(32, 120)];

export function layoutOf({ lines, fw }: Registers): Layout {
  return (lines === 1 ? ONE_LINE : MORE_LINES)[fw];
}
