/** The glass of a character module: which DDRAM cell each place shows, and its dots. */
import { binary, range } from '../format.js';

export interface GlassSize {
  readonly columns: number;
  readonly lines: number;
}

/** The largest glass that a chip can fill, and the one to assume where it has no COM and SEG of its own. */
export interface GlassLimits extends GlassSize {
  readonly cells: number;
  readonly usual?: GlassSize;
}

/** A place on the glass that the chip does not drive. */
export const NO_CELL = -1;
export const SPACE = 0x20;

const DOTS = 5;
const ROWS = 8;

/**
 * The DDRAM cell at each place of a module whose chip has 80 cells in `chipLines` lines. Unless the chip has four lines
 * itself, the third and fourth lines of the glass go on from the end of the first and second.
 */
export function cellsOn(
  { columns, lines }: GlassSize,
  chipLines: number,
  cellAt: (line: number, position: number) => number,
): number[][] {
  return range(lines).map((glassLine) => {
    const line = chipLines === 4 ? glassLine : glassLine % 2;
    const start = glassLine === line ? 0 : columns;
    const driven = (position: number): boolean => line < chipLines && position < 80 / chipLines;
    return range(columns).map((column) => (driven(start + column) ? cellAt(line, start + column) : NO_CELL));
  });
}

export function codesIn(cells: readonly number[][], ddram: Uint8Array): number[][] {
  return cells.map((line) => line.map((cell) => (cell === NO_CELL ? SPACE : ddram[cell])));
}

/** Every row that a cell can have. The page draws the glass after each transfer, so these are made once. */
const CELL_ROWS = range(1 << DOTS).map((bits) => binary(bits, DOTS).replaceAll('1', '#').replaceAll('0', '.'));

/** Eight rows of `#` and `.` for each line. `rowOf` gives one row of a cell, with bit 4 leftmost. */
export function drawCells(cells: readonly number[][], rowOf: (cell: number, row: number) => number): string[] {
  const dots = (bits: number): string => CELL_ROWS[bits & (CELL_ROWS.length - 1)];
  return cells.flatMap((line) =>
    range(ROWS).map((row) => line.map((cell) => dots(cell === NO_CELL ? 0 : rowOf(cell, row))).join('')),
  );
}

/** The top left of a chip's own lines, for a chip whose lines do not fold. */
export function cropCodes(codes: number[][], size: GlassSize | undefined): number[][] {
  if (!size) return codes;
  return range(size.lines).map((line) => range(size.columns).map((column) => codes[line]?.[column] ?? SPACE));
}
