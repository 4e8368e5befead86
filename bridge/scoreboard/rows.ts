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

/** What is asked of a dot with these canvas flags. `ofFree` is what is asked of one that is only free. */
function needOf(flags: number, ofFree: number): number {
  if (flags === 0) return Need.value;
  if (flags & UNUSED) return Need.nothing;
  if (flags & UNKNOWN) return Need.litDarkOrX;
  return ofFree;
}

/** A dot's entry in `Row.pins`, with `BLINKS`, `LEARNABLE` and whether it is required in the bits above. */
function pinEntry(dot: number, ofFree: number): number {
  const lit = dot & LIT;
  const flags = dot & ~LIT;
  const need = needOf(flags, ofFree);
  if (need !== Need.value) return lit | (need << 4) | (flags === UNLEARNT ? LEARNABLE : 0);
  const blinks = lit !== 0 && lit !== LIT;
  return lit | (blinks ? BLINKS : 0) | (1 << REQUIRED_SHIFT);
}

const tableOf = (entry: (dot: number) => number): Uint16Array => Uint16Array.from(range(256), entry);

/** The entry for each value of a dot: normally, while unknown RAM may still show, and with `--exact`, where none is free. */
const USUAL_PINS = tableOf((dot) => pinEntry(dot, Need.litOrDark));
const UNKNOWN_PINS = tableOf((dot) => pinEntry(dot, Need.litDarkOrX));
const EXACT_PINS = tableOf((dot) => pinEntry(dot & ~FREE, Need.litOrDark));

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
  /** What `litIn` has worked out since the row was drawn. */
  readonly litByState: (number[] | undefined)[] = [undefined, undefined, undefined, undefined];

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

  /** The lit pins in a blink state, 32 to a word. */
  litIn(blinkState: number): readonly number[] {
    const { pins, litByState } = this;
    let words = litByState[blinkState];
    if (words) return words;
    words = new Array<number>(this.lit.length).fill(0);
    for (let pin = 0; pin < pins.length; pin++) words[pin >> 5] |= ((pins[pin] >> blinkState) & 1) << (pin & 31);
    litByState[blinkState] = words;
    return words;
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
    const openPins = canvas.mayShowUnknown ? UNKNOWN_PINS : USUAL_PINS;
    const table = exact ? EXACT_PINS : openPins;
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
    for (let state = 0; state < row.litByState.length; state++) row.litByState[state] = undefined;
    row.requiredCount = count;
    row.blinks = (seen & BLINKS) !== 0;
    row.learnable = seen & LEARNABLE ? range(width).filter((pin) => table[dots[pin] | added] & LEARNABLE) : NONE;
    row.version = screen.version;
    row.until = canvas.until;
  }
}
