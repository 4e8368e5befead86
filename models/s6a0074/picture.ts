import { ABSENT, type Rom } from '../font/rom.js';
import { range } from '../format.js';
import { type Canvas, UNKNOWN, UNLEARNT, UNUSED } from '../lcd/canvas.js';
import { cellsOn, drawCells, type GlassSize } from '../lcd/cells.js';
import type { Layout } from '../lcd/screen.js';
import { hasGroup, type Registers, type State } from './state.js';
import type { Unknowns } from './unknowns.js';

const MAX_SCROLL = 48;
export const CGRAM_CODES = 0x10;
/** The blink bits of a CGRAM or SEGRAM byte (Table 5). */
export const B1 = 0x80;
export const B0 = 0x40;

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

/** Draws the S6A0074's lines: up to four groups of eight rows, then the icons. */
export class Picture {
  private readonly lacksGlyphs: boolean;

  constructor(
    private readonly state: State,
    private readonly rom: Rom,
    private readonly unknown: Unknowns,
  ) {
    this.lacksGlyphs = rom.rows.includes(ABSENT);
  }

  get groups(): number {
    return this.state.registers.lines === 1 ? 2 : 4;
  }

  /** How many dots a group is scrolled to the left. */
  scroll(group: number): number {
    const { hs, sq } = this.state.registers;
    return hasGroup(hs, group) ? Math.min(sq, MAX_SCROLL) : 0;
  }

  /** The DDRAM cells that a group shows whole or at its left edge. */
  cells(group: number): number[] {
    const skipped = Math.floor(this.scroll(group) / this.width);
    return range(this.columns).map((column) => this.cell(group, skipped + column));
  }

  /** The DDRAM cells of a module's glass. Each line follows the shift and scroll of its first group. */
  cellsOn(glass: GlassSize): number[][] {
    const { nw, lines } = this.state.registers;
    return cellsOn(glass, lines, (line, position) => {
      const group = nw ? line : 2 * line;
      return this.cell(group, Math.floor(this.scroll(group) / this.width) + position);
    });
  }

  /** A module's glass at five dots a cell, with nothing blinking. */
  dots(glass: GlassSize): string[] {
    const { registers: r, ddram, cgram } = this.state;
    const cursor = r.c && r.space === 'DDRAM' ? r.index : -1;
    return drawCells(this.cellsOn(glass), (cell, row) => {
      if (!r.d || r.pd) return 0;
      const code = ddram.bytes[cell];
      const glyph = code < CGRAM_CODES ? cgram.bytes[(code & 7) * 8 + row] : this.rom.rows[code * 8 + row];
      const lit = cell === cursor && row === 7 ? 0xff : glyph;
      return r.rev ? ~lit : lit;
    });
  }

  paint(line: number, canvas: Canvas): void {
    if (line === this.groups * 8) this.paintIcons(canvas);
    else this.paintText(line >> 3, line & 7, canvas);
    if (this.width === 6) canvas.dots.fill(UNUSED, 78);
  }

  get width(): number {
    return 5 + this.state.registers.fw;
  }

  get columns(): number {
    return this.state.registers.fw ? 13 : 16;
  }

  /** The DDRAM cell in a group's nth column. Below four lines, two groups side by side make one line. */
  cell(group: number, column: number): number {
    const { nw, offsets, lineLength } = this.state.registers;
    const start = nw || (group & 1) === 0 ? 0 : this.columns;
    return (nw ? group : group >> 1) * lineLength + ((start + offsets[group] + column) % lineLength);
  }

  /** A CGRAM or SEGRAM byte in the dark phase: B1 darkens every dot, and B0 alone the leftmost (Table 5, notes). */
  private blinked(byte: number): number {
    if (!this.state.registers.be) return byte;
    if (byte & B1) return 0;
    return byte & B0 ? byte & ~(1 << (this.width - 1)) : byte;
  }

  private paintIcons(canvas: Canvas): void {
    const { segram } = this.state;
    const { width } = this;
    const base = this.unknown.iconFlags;
    canvas.reads(segram);
    for (let cell = 0; cell < this.columns; cell++) {
      const plain = segram.bytes[cell];
      const dark = this.blinked(plain);
      canvas.cell(cell * width, width, base | canvas.flags(segram, cell), plain, plain, dark, dark);
    }
  }

  private paintText(group: number, row: number, canvas: Canvas): void {
    const { registers: r, ddram, cgram, cgramUsed } = this.state;
    const { width, columns } = this;
    const base = this.unknown.groupFlags(group);
    const scroll = this.scroll(group);
    const cursor = r.cursorOn && r.space === 'DDRAM' ? r.index : -1;
    const reverse = r.rev ? -1 : 0;
    canvas.reads(ddram);
    if (cgramUsed) canvas.reads(cgram);
    // A clone's ROM may hold X where its font has no glyph, and a cell that is still free may be showing one.
    canvas.mayShowUnknown ||= this.lacksGlyphs;
    for (let column = Math.floor(scroll / width); column * width - scroll < columns * width; column++) {
      const x = column * width - scroll;
      const cell = this.cell(group, column);
      const code = ddram.bytes[cell];
      const user = code < CGRAM_CODES;
      const at = (user ? code & 7 : code) * 8 + row;
      let plain = user ? cgram.bytes[at] : this.rom.rows[at];
      let dark = user ? this.blinked(plain) : plain;
      const romFlags = plain === ABSENT ? UNKNOWN : 0;
      let flags = base | canvas.flags(ddram, cell) | (user ? canvas.flags(cgram, at) : romFlags);
      let plainOn = plain;
      let darkOn = dark;
      if (cell === cursor) {
        if (this.unknown.cursor) flags = UNKNOWN;
        if (r.bw) {
          plainOn = ~plain;
          darkOn = ~dark;
        } else if (r.c && row === 7) plain = dark = plainOn = darkOn = -1;
        else if (r.b) plainOn = darkOn = -1;
      }
      canvas.cell(x, width, flags, plain ^ reverse, plainOn ^ reverse, dark ^ reverse, darkOn ^ reverse);
      if (!user) canvas.mark(x, width, this.rom.missing[at], cell === cursor ? UNKNOWN : UNLEARNT);
    }
  }
}
