import type { Model } from '../../models/chip.js';
import { Canvas, FREE, UNKNOWN, UNLEARNT, UNUSED } from '../../models/lcd/canvas.js';
import { wordsFor } from './sample.js';

/** How much is asked of a SEG pin. */
export const Need = { value: 0, litOrDark: 1, litDarkOrX: 2, nothing: 3 } as const;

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
  /** The dots, before mirroring, whose ROM bits could be learnt now. */
  learnable: number[] = [];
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
    const allFree = canvas.pending(screen.freeUntil) ? FREE : 0;
    const ignored = exact ? FREE : 0;
    const free = canvas.murky ? Need.litDarkOrX : Need.litOrDark;
    const { pins, lit, required } = row;
    const { dots } = canvas;
    const { mirrored } = screen;
    let count = 0;
    let blinks = false;
    if (row.learnable.length > 0) row.learnable = [];
    for (let word = 0; word < lit.length; word++) {
      let litBits = 0;
      let requiredBits = 0;
      for (let pin = word << 5, end = Math.min(pin + 32, width); pin < end; pin++) {
        const dot = (dots[mirror(pin, mirrored)] | allFree) & ~ignored;
        litBits |= (dot & 1) << pin;
        if (dot < FREE) {
          pins[pin] = dot;
          requiredBits |= 1 << pin;
          count++;
          if (dot !== 0 && dot !== 0xf) blinks = true;
          continue;
        }
        pins[pin] = (dot & 0xf) | ((dot & UNUSED ? Need.nothing : dot & UNKNOWN ? Need.litDarkOrX : free) << 4);
        if ((dot & 0xf0) === UNLEARNT) row.learnable.push(mirror(pin, mirrored));
      }
      lit[word] = litBits;
      required[word] = requiredBits;
    }
    row.requiredCount = count;
    row.blinks = blinks;
    row.version = screen.version;
    row.until = canvas.until;
  }
}
