import type { Model } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { Canvas, FREE, LIT, UNKNOWN, UNLEARNT, UNUSED } from '../../models/lcd/canvas.js';
import { wordsFor } from '../pins/coding.js';

/** How much is asked of a SEG pin. */
export const Need = { value: 0, litOrDark: 1, litDarkOrX: 2, nothing: 3 } as const;

const NONE: readonly number[] = [];
const BLINKS = 1 << 8;
const LEARNABLE = 1 << 9;
const REQUIRED_SHIFT = 10;

/** For each value of a dot, its entry in `Row.pins`, with the flags above in the higher bits. */
function pinTable(free: number): Uint16Array {
  return Uint16Array.from({ length: 256 }, (_, dot) => {
    const lit = dot & LIT;
    const flags = (dot - lit) & ~(free === Need.value ? FREE : 0);
    if (flags === 0) return lit | (lit !== 0 && lit !== LIT ? BLINKS : 0) | (1 << REQUIRED_SHIFT);
    const need = flags & UNUSED ? Need.nothing : flags & UNKNOWN ? Need.litDarkOrX : free || Need.litOrDark;
    return lit | (need << 4) | (flags === UNLEARNT ? LEARNABLE : 0);
  });
}

/** By what is asked of a free dot: normally, while unknown RAM may show, and with `--exact`. */
const PIN_TABLES = [Need.litOrDark, Need.litDarkOrX, Need.value].map(pinTable);

/** What one line of the frame must show, by SEG pin. */
export class Row {
  /** For each pin, the canvas's lit bits, with its `Need` in bits 5 and 4. */
  readonly pins: Uint8Array;
  /** The lit pins in the plain blink state, and the pins with a required value, 32 to a word. */
  readonly lit: Int32Array;
  readonly required: Int32Array;
  requiredCount = 0;
  /** Some required pin depends on a blink phase. */
  blinks = false;
  /** The pins whose ROM bits could be learnt now. */
  learnable = NONE;
  version = -1;
  /** The edge at which a free dot becomes required. */
  until = Infinity;

  constructor(width: number) {
    this.pins = new Uint8Array(width);
    this.lit = new Int32Array(wordsFor(width));
    this.required = new Int32Array(wordsFor(width));
  }

  /** A row with every pin required to be dark. */
  static dark(width: number): Row {
    const row = new Row(width);
    for (let pin = 0; pin < width; pin++) row.required[pin >> 5] |= 1 << (pin & 31);
    row.requiredCount = width;
    return row;
  }

  need(pin: number): number {
    return this.pins[pin] >> 4;
  }

  isLit(pin: number, blinkState: number): boolean {
    return ((this.pins[pin] >> blinkState) & 1) === 1;
  }
}

/** The SEG pin of a dot, or the dot of a SEG pin, when the first `mirrored` of them run backwards. */
export function mirror(index: number, mirrored: number): number {
  return index < mirrored ? mirrored - 1 - index : index;
}

/** The model's lines, drawn again only when the model has changed or a deadline has passed. */
export class Rows {
  private readonly rows: Row[] = [];
  private readonly canvas: Canvas;

  /** With `exact` there are no deadlines, and an open dot must have its reference value. */
  constructor(
    private readonly model: Model,
    private readonly width: number,
    private readonly exact: boolean,
  ) {
    this.canvas = new Canvas(width);
  }

  get(line: number, edge: number): Row {
    const { rows } = this;
    while (rows.length <= line) rows.push(new Row(this.width));
    const row = rows[line];
    if (row.version !== this.model.screen.version || edge >= row.until) this.draw(row, line, edge);
    return row;
  }

  private draw(row: Row, line: number, edge: number): void {
    const { canvas, width, exact } = this;
    const { screen } = this.model;
    canvas.begin(exact ? Infinity : edge);
    this.model.paint(line, canvas);
    const { dots } = canvas;
    const { pins, lit, required } = row;
    const added = canvas.pending(screen.freeUntil) ? FREE : 0;
    const table = PIN_TABLES[exact ? 2 : canvas.murky ? 1 : 0];
    if (screen.mirrored) dots.subarray(0, screen.mirrored).reverse();
    // The dots are as good as random, so a branch on one would cost more than all of this.
    let seen = 0;
    let count = 0;
    for (let word = 0; word < lit.length; word++) {
      let litBits = 0;
      let requiredBits = 0;
      for (let pin = Math.min(width, 32 * word + 32) - 1; pin >= 32 * word; pin--) {
        const entry = table[dots[pin] | added];
        pins[pin] = entry;
        seen |= entry;
        count += entry >> REQUIRED_SHIFT;
        litBits = (litBits << 1) | (entry & 1);
        requiredBits = (requiredBits << 1) | (entry >> REQUIRED_SHIFT);
      }
      lit[word] = litBits;
      required[word] = requiredBits;
    }
    row.requiredCount = count;
    row.blinks = (seen & BLINKS) !== 0;
    row.learnable = seen & LEARNABLE ? range(width).filter((pin) => table[dots[pin] | added] & LEARNABLE) : NONE;
    row.version = screen.version;
    row.until = canvas.until;
  }
}
