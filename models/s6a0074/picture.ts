import type { Origin } from '../chip.js';
import { ks0074 } from '../font/charset.js';
import { glyphName } from '../font/names.js';
import type { Rom } from '../font/rom.js';
import { hex, range } from '../format.js';
import { type Canvas, FREE, UNKNOWN, UNLEARNT, UNUSED } from '../lcd/canvas.js';
import type { State } from './state.js';

const MAX_SCROLL = 48;
const CGRAM_CODES = 0x10;

/** Draws the S6A0074's lines: up to four groups of eight rows, then the icons. */
export class Picture {
  constructor(
    private readonly state: State,
    private readonly rom: Rom,
    private readonly waived: (rule: string) => boolean,
  ) {}

  get groups(): number {
    return this.state.registers.lines === 1 ? 2 : 4;
  }

  /** How many dots a group is scrolled to the left. */
  scroll(group: number): number {
    const { hs, sq } = this.state.registers;
    return (hs >> group) & 1 ? Math.min(sq, MAX_SCROLL) : 0;
  }

  /** The DDRAM cells that a group shows whole or at its left edge. */
  cells(group: number): number[] {
    const skipped = Math.floor(this.scroll(group) / this.width);
    return range(this.columns).map((column) => this.cell(group, skipped + column));
  }

  /** What keeps a whole group from being required, as canvas flags, or 0. */
  groupFlags(group: number): number {
    const { registers: r, ie } = this.state;
    if (this.allIsOpen() || (r.lostOffsets >> group) & 1) return UNKNOWN;
    if ((r.hs >> group) & 1 && ((ie && r.dh) || this.waived('dot-scroll'))) return UNKNOWN;
    if (!r.cursorOn) return 0;
    if (r.space !== 'DDRAM') return FREE;
    return r.acKnown ? 0 : UNKNOWN;
  }

  get iconFlags(): number {
    return this.allIsOpen() ? UNKNOWN : this.state.registers.rev ? FREE : 0;
  }

  paint(line: number, canvas: Canvas): void {
    if (line === this.groups * 8) this.paintIcons(canvas);
    else this.paintText(line >> 3, line & 7, canvas);
    if (this.width === 6) canvas.dots.fill(UNUSED, 78);
  }

  origin(line: number, dot: number): Origin {
    const { registers: r, ddram, cgram, segram } = this.state;
    const { width } = this;
    const icons = line === this.groups * 8;
    const scroll = icons ? 0 : this.scroll(line >> 3);
    const column = Math.floor((dot + scroll) / width);
    const right = column * width - scroll + width - 1;
    const span = { first: Math.max(right - width + 1, 0), last: Math.min(right, this.columns * width - 1) };
    if (icons) {
      const rule = r.be && segram.bytes[column] & 0xc0 ? 'blink' : r.bid ? 'bid' : 'segram';
      return { ...span, what: `the icons at SEGRAM ${hex(column)}h`, rule, since: segram.changedAt[column] };
    }
    const row = line & 7;
    const cell = this.cell(line >> 3, column);
    const code = ddram.bytes[cell];
    const user = code < CGRAM_CODES;
    const atCursor = r.cursorOn && r.space === 'DDRAM' && r.index === cell;
    const glyph = user ? `CGRAM pattern ${code & 7} (${hex(code)}h)` : glyphName(ks0074, code);
    let rule = user ? 'cgram' : 'layout';
    if (atCursor) rule = 'cursor-shape';
    else if (scroll) rule = 'dot-scroll';
    else if (r.shifts.some(Boolean)) rule = 'display-shift';
    else if (r.rev) rule = 'reverse';
    else if (r.bid) rule = 'bid';
    else if (user && r.be) rule = 'blink';
    return {
      ...span,
      what: `row ${row + 1} of ${glyph} at DDRAM ${hex(r.addressOf(cell))}h${atCursor ? ', under the cursor' : ''}`,
      rule,
      since: Math.max(ddram.changedAt[cell], user ? cgram.changedAt[(code & 7) * 8 + row] : 0),
      romBit: user || right - dot > 4 ? undefined : (code * 8 + row) * 8 + right - dot,
    };
  }

  private get width(): number {
    return 5 + this.state.registers.fw;
  }

  private get columns(): number {
    return this.state.registers.fw ? 13 : 16;
  }

  /** The DDRAM cell in a group's nth column. Below four lines, two groups side by side make one line. */
  private cell(group: number, column: number): number {
    const { nw, offsets, lineLength } = this.state.registers;
    const start = nw || (group & 1) === 0 ? 0 : this.columns;
    return (nw ? group : group >> 1) * lineLength + ((start + offsets[group] + column) % lineLength);
  }

  /** A CGRAM or SEGRAM byte in the dark phase: B1 darkens every dot, and B0 alone the leftmost (Table 5, notes). */
  private blinked(byte: number): number {
    if (!this.state.registers.be) return byte;
    return byte & 0x80 ? 0 : byte & 0x40 ? byte & ~(1 << (this.width - 1)) : byte;
  }

  private allIsOpen(): boolean {
    const r = this.state.registers;
    return r.doubts !== 0 || (r.rev === 1 && this.waived('reverse')) || (r.bid === 1 && this.waived('bid'));
  }

  private paintIcons(canvas: Canvas): void {
    const { segram } = this.state;
    const { width, iconFlags: base } = this;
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
    const base = this.groupFlags(group);
    const scroll = this.scroll(group);
    const cursor = r.cursorOn && r.space === 'DDRAM' ? r.index : -1;
    const reverse = r.rev ? -1 : 0;
    canvas.reads(ddram);
    if (cgramUsed) canvas.reads(cgram);
    for (let column = Math.floor(scroll / width); column * width - scroll < columns * width; column++) {
      const x = column * width - scroll;
      const cell = this.cell(group, column);
      const code = ddram.bytes[cell];
      const user = code < CGRAM_CODES;
      const at = (user ? code & 7 : code) * 8 + row;
      let plain = user ? cgram.bytes[at] : this.rom.rows[at];
      let dark = user ? this.blinked(plain) : plain;
      let flags = base | canvas.flags(ddram, cell) | (user ? canvas.flags(cgram, at) : 0);
      let plainOn = plain;
      let darkOn = dark;
      if (cell === cursor) {
        if (this.waived('cursor-shape')) flags = UNKNOWN;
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
