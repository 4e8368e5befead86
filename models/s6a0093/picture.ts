import type { Origin } from '../chip.js';
import { latin } from '../font/charset.js';
import { glyphName } from '../font/names.js';
import type { Rom } from '../font/rom.js';
import { hex, range } from '../format.js';
import { type Canvas, FREE, UNKNOWN, UNLEARNT } from '../lcd/canvas.js';
import { CGRAM, ICONS, type Restorable, type State } from './state.js';
import type { Variant } from './variants.js';

const CELLS = 16;
const WIDTH = 5;
const ALL = 0x1f;

/** The first picture row of the double-height line, or -1 (Table 10: DH = 10 needs 3 lines, and 11 is normal). */
export function firstTallRow(dh: number, n: number): number {
  return dh === 1 ? 0 : dh === 2 && n ? 8 : -1;
}

/** Draws the S6A0093's lines from its RAM and registers. */
export class Picture {
  constructor(
    private readonly state: State,
    private readonly rom: Rom,
    private readonly variant: Variant,
    private readonly waived: (rule: string) => boolean,
  ) {}

  get tallFrom(): number {
    const { dh, n } = this.state.registers;
    return firstTallRow(dh, n);
  }

  /** Whether a waiver leaves the characters unchecked. */
  get textIsOpen(): boolean {
    const r = this.state.registers;
    if (this.tallFrom >= 0 && this.waived('double-height')) return true;
    if (r.c && (r.acLost === 'anywhere' || (this.waived('cursor-shape') && !this.shows(r.ac)))) return true;
    return this.unsure('dh') || this.unsure('ls');
  }

  /** Whether a waiver leaves the underline unchecked. */
  get cursorIsOpen(): boolean {
    const { c, b } = this.state.registers;
    return c === 1 && b === 0 && this.waived('cursor-shape');
  }

  /** Whether the device may have kept this register through reset, because `reset-defaults` is waived. */
  unsure(name: Restorable): boolean {
    return this.restoredByRule(name) && this.waived('reset-defaults');
  }

  /** Whether an address is that of a visible DDRAM cell. */
  shows(address: number): boolean {
    return address < CGRAM && this.lineAddresses().includes(address & 0x30);
  }

  /** The DDRAM address at which each visible line starts. */
  lineAddresses(): number[] {
    return [...new Set(range(this.rows).map((line) => this.place(line).address))];
  }

  showsCgram(code: number): boolean {
    return this.state.registers.cg === 1 && code < this.variant.cgramCodes;
  }

  paint(line: number, canvas: Canvas): void {
    if (line === this.rows) this.paintIcons(canvas);
    else this.paintText(line, canvas);
  }

  origin(line: number, dot: number): Origin {
    const { registers: r, ddram, cgram, icons } = this.state;
    const cell = Math.floor(dot / WIDTH);
    const span = { first: cell * WIDTH, last: cell * WIDTH + WIDTH - 1 };
    if (line === this.rows) {
      let rule = this.state.pastIconWrap[cell] ? 'icon-wrap' : 'icon-ram';
      if (r.c && r.ac === ICONS + cell) rule = r.b ? 'blink' : 'cursor-shape';
      return { ...span, what: `the icons at ICONRAM ${hex(cell)}h`, rule, since: icons.changedAt[cell] };
    }
    const { address: start, row } = this.place(line);
    const address = start + cell;
    const code = ddram.bytes[address];
    const user = this.showsCgram(code);
    const atCursor = r.c === 1 && r.ac === address;
    const glyph = user ? `CGRAM pattern ${code & 7} (${hex(code)}h)` : glyphName(latin, code);
    let rule = 'ddram';
    if (this.restoredByRule('dh') || this.restoredByRule('ls') || r.restored.has('ac')) rule = 'reset-defaults';
    else if (atCursor) rule = r.b ? 'blink' : 'cursor-shape';
    else if (this.tallFrom >= 0) rule = 'double-height';
    else if (r.ls) rule = 'line-shift';
    else if (code < 0x10) rule = 'cgram';
    else if (r.c && row === 7) rule = 'cursor-shape';
    return {
      ...span,
      what: `row ${row + 1} of ${glyph} at DDRAM ${hex(address)}h${atCursor ? ', under the cursor' : ''}`,
      rule,
      since: Math.max(ddram.changedAt[address], user ? cgram.changedAt[(code & 7) * 8 + row] : 0),
      ...(rule === 'reset-defaults' && { blame: r.restoredAt }),
      romBit: user ? undefined : (code * 8 + row) * 8 + span.last - dot,
    };
  }

  private restoredByRule(name: Restorable): boolean {
    return this.state.registers.restored.has(name) && this.variant.ruledResets.includes(name);
  }

  private get rows(): number {
    return this.state.registers.n ? 24 : 16;
  }

  /** The DDRAM line and the glyph row that a picture row shows. `upper` marks the first copy of a doubled row. */
  private place(line: number): { address: number; row: number; upper: boolean } {
    const tall = this.tallFrom;
    const inside = tall >= 0 && line >= tall && line < tall + 16;
    const single = inside ? tall + ((line - tall) >> 1) : tall >= 0 && line >= tall ? line - 8 : line;
    const address = (((single >> 3) + this.state.registers.ls) & 3) * CELLS;
    return { address, row: single & 7, upper: inside && (line & 1) === 0 };
  }

  private paintIcons(canvas: Canvas): void {
    const { registers: r, icons } = this.state;
    const blinking = r.c && r.b;
    const underlined = this.cursorIsOpen && r.ac >= ICONS;
    const base = (blinking && r.acLost) || underlined ? UNKNOWN : 0;
    canvas.reads(icons);
    for (let cell = 0; cell < CELLS; cell++) {
      const plain = icons.bytes[cell];
      const other = blinking && r.ac === ICONS + cell ? ~plain : plain;
      canvas.cell(cell * WIDTH, WIDTH, base | canvas.flags(icons, cell), plain, other, plain, other);
    }
  }

  private paintText(line: number, canvas: Canvas): void {
    const { registers: r, ddram, cgram, cgramUsed } = this.state;
    const { address: start, row, upper } = this.place(line);
    const base = this.textIsOpen ? UNKNOWN : 0;
    canvas.reads(ddram);
    if (cgramUsed) canvas.reads(cgram);
    for (let cell = 0; cell < CELLS; cell++) {
      const x = cell * WIDTH;
      const code = ddram.bytes[start + cell];
      const user = this.showsCgram(code);
      const at = (user ? code & 7 : code) * 8 + row;
      const glyph = user ? cgram.bytes[at] : this.rom.rows[at];
      const missing = user ? 0 : this.rom.missing[at];
      const flags = base | canvas.flags(ddram, start + cell) | (user ? canvas.flags(cgram, at) : 0);
      if (!r.c || r.ac !== start + cell) {
        canvas.cell(x, WIDTH, flags, glyph, glyph, glyph, glyph);
        canvas.mark(x, WIDTH, missing, UNLEARNT);
        continue;
      }
      if (r.b) canvas.cell(x, WIDTH, flags | (row === 7 ? FREE : 0), glyph, ~glyph, glyph, ~glyph);
      else {
        const dots = row < 7 ? glyph : upper ? ALL : ~glyph;
        canvas.cell(x, WIDTH, this.cursorIsOpen ? UNKNOWN : flags, dots, dots, dots, dots);
        if (row === 7) canvas.mark(x, WIDTH, upper ? ALL : glyph, FREE);
      }
      canvas.mark(x, WIDTH, missing, UNKNOWN);
    }
  }
}
