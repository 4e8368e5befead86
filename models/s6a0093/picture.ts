import { ABSENT, type Rom } from '../font/rom.js';
import { type Canvas, FREE, UNKNOWN, UNLEARNT } from '../lcd/canvas.js';
import { CELLS, place, showsCgram, textRows, WIDTH } from './layout.js';
import { ICONS, type State } from './state.js';
import type { Unknowns } from './unknowns.js';
import type { Variant } from './variants.js';

const ALL = 0x1f;

/** Rule `cursor-shape`: the eighth row is lit. Its upper copy, and dots that the glyph lights, are free. */
function underlined(glyph: number, row: number, upper: boolean): number {
  if (row < 7) return glyph;
  return upper ? ALL : ~glyph;
}

/** Draws the S6A0093's lines from its RAM and registers. */
export class Picture {
  private readonly lacksGlyphs: boolean;

  constructor(
    private readonly state: State,
    private readonly rom: Rom,
    private readonly variant: Variant,
    private readonly unknown: Unknowns,
  ) {
    this.lacksGlyphs = rom.rows.includes(ABSENT);
  }

  paint(line: number, canvas: Canvas): void {
    if (line === textRows(this.state.registers.n)) this.paintIcons(canvas);
    else this.paintText(line, canvas);
  }

  private paintIcons(canvas: Canvas): void {
    const { registers: r, icons } = this.state;
    const blinking = r.c && r.b;
    const underlineUnknown = this.unknown.underline && r.ac >= ICONS;
    const base = (blinking && r.acUnknown) || underlineUnknown ? UNKNOWN : 0;
    canvas.reads(icons);
    for (let cell = 0; cell < CELLS; cell++) {
      const plain = icons.bytes[cell];
      const other = blinking && r.ac === ICONS + cell ? ~plain : plain;
      canvas.cell(cell * WIDTH, WIDTH, base | canvas.flags(icons, cell), plain, other, plain, other);
    }
  }

  private paintText(line: number, canvas: Canvas): void {
    const { registers: r, ddram, cgram, cgramUsed } = this.state;
    const { address: start, row, upper } = place(r, line);
    const base = this.unknown.text || this.unknown.line(start) ? UNKNOWN : 0;
    canvas.reads(ddram);
    if (cgramUsed) canvas.reads(cgram);
    // A clone's ROM may hold X where its font has no glyph, and a cell that is still free may be showing one.
    canvas.mayShowUnknown ||= this.lacksGlyphs;
    for (let cell = 0; cell < CELLS; cell++) {
      const x = cell * WIDTH;
      const code = ddram.bytes[start + cell];
      const user = showsCgram(r, this.variant, code);
      const at = (user ? code & 7 : code) * 8 + row;
      const glyph = user ? cgram.bytes[at] : this.rom.rows[at];
      const missing = user ? 0 : this.rom.missing[at];
      const romFlags = glyph === ABSENT ? UNKNOWN : 0;
      const flags = base | canvas.flags(ddram, start + cell) | (user ? canvas.flags(cgram, at) : romFlags);
      if (!r.c || r.ac !== start + cell) {
        canvas.cell(x, WIDTH, flags, glyph, glyph, glyph, glyph);
        canvas.mark(x, WIDTH, missing, UNLEARNT);
        continue;
      }
      if (r.b) canvas.cell(x, WIDTH, flags | (row === 7 ? FREE : 0), glyph, ~glyph, glyph, ~glyph);
      else {
        const dots = underlined(glyph, row, upper);
        canvas.cell(x, WIDTH, this.unknown.underline ? UNKNOWN : flags, dots, dots, dots, dots);
        if (row === 7) canvas.mark(x, WIDTH, upper ? ALL : glyph, FREE);
      }
      canvas.mark(x, WIDTH, missing, UNKNOWN);
    }
  }
}
