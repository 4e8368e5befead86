import type { Burst } from '../chip.js';
import { range } from '../format.js';
import { type Canvas, LIT, UNKNOWN } from '../lcd/canvas.js';
import type { Ram } from '../lcd/ram.js';
import { COLUMNS, type Registers, ROWS } from './registers.js';

/** Row r of the duty shows RAM line (S + r) mod 128. Entire Display On outranks reverse. */
export function paint(r: Registers, ram: Ram, row: number, unknown: boolean, canvas: Canvas): void {
  const { dots } = canvas;
  const line = (r.initialLine + row) % ROWS;
  const start = (line >> 3) * COLUMNS;
  canvas.reads(ram);
  for (let column = 0; column < COLUMNS; column++) {
    const flags = unknown ? UNKNOWN : canvas.flags(ram, start + column);
    if (r.eon) dots[column] = LIT | (flags & ~UNKNOWN);
    else dots[column] = flags | ((((ram.bytes[start + column] >> (line & 7)) & 1) ^ r.rev) * LIT);
  }
}

/** The bytes of the RAM that the duty's rows show, and that were ever written. */
export function knownCells({ initialLine, duty }: Registers, ram: Ram): number[] {
  const pages = ROWS / 8;
  const shown = Math.min(pages, Math.ceil(((initialLine % 8) + duty) / 8));
  const cells: number[] = [];
  for (let page = initialLine >> 3; page < (initialLine >> 3) + shown; page++) {
    const start = (page % pages) * COLUMNS;
    for (let cell = start; cell < start + COLUMNS; cell++) if (ram.known[cell]) cells.push(cell);
  }
  return cells;
}

/** Writes a picture a page at a time. DB0 is a page's top row (Figure 7). */
export function draw(width: number, height: number, lit: (x: number, y: number) => boolean): Burst[] {
  const byte = (x: number, page: number): number =>
    range(8).reduce((bits, bit) => (page * 8 + bit < height && lit(x, page * 8 + bit) ? bits | (1 << bit) : bits), 0);
  return range(Math.ceil(height / 8)).flatMap((page) => [
    { data: false, bytes: [0xb0 + page, 0x10, 0x00] },
    { data: true, bytes: range(width).map((x) => byte(x, page)) },
  ]);
}
