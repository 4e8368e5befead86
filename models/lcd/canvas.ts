import type { Ram } from './ram.js';

/** A dot's low four bits say whether it is lit in each blink state: cursor phase + 2 * pattern phase. */
export const LIT = 0x0f;
/** Lit or dark as the clone likes, though `--exact` requires the value drawn. */
export const FREE = 0x10;
/** Lit, dark or X, even with `--exact`. */
export const UNKNOWN = 0x20;
/** Anything at all. */
export const UNUSED = 0x40;
/** From a ROM row that is yet to be learnt from the device. */
export const UNLEARNT = 0x80;

/** One line of dots for a model to draw on, left to right before any mirroring. */
export class Canvas {
  readonly dots: Uint8Array;
  /** The edge that the line is drawn for. */
  edge = 0;
  /** The first edge at which the drawing is out of date, even if no input changes. */
  until = 0;
  /** Free dots may be X, because they may still show unknown RAM. */
  mayShowUnknown = false;

  constructor(width: number) {
    this.dots = new Uint8Array(width);
  }

  begin(edge: number): void {
    this.edge = edge;
    this.until = Infinity;
    this.mayShowUnknown = false;
  }

  /** Whether the deadline is still to come. */
  pending(deadline: number): boolean {
    if (deadline <= this.edge) return false;
    if (deadline < this.until) this.until = deadline;
    return true;
  }

  /** Declares that the line depends on this RAM. */
  reads(ram: Ram): void {
    if (this.pending(ram.unknownUntil)) this.mayShowUnknown = true;
  }

  /** The flags of the dots behind one byte. */
  flags(ram: Ram, address: number): number {
    if (!ram.known[address]) return UNKNOWN;
    return this.pending(ram.freeUntil[address]) ? FREE : 0;
  }

  /** Draws a cell, top bit leftmost, as it is in each of the four blink states. Dots off either end are dropped. */
  cell(x: number, width: number, flags: number, plain: number, cursor: number, pattern: number, both: number): void {
    const { dots } = this;
    const end = Math.min(x + width, dots.length);
    const steady = plain === cursor && plain === pattern && plain === both;
    for (let at = Math.max(x, 0); at < end; at++) {
      const bit = x + width - 1 - at;
      if (steady) {
        dots[at] = flags | (((plain >> bit) & 1) * LIT);
        continue;
      }
      const lit = ((plain >> bit) & 1) | (((cursor >> bit) & 1) << 1);
      dots[at] = flags | lit | (((pattern >> bit) & 1) << 2) | (((both >> bit) & 1) << 3);
    }
  }

  markAll(flag: number): void {
    for (let at = 0; at < this.dots.length; at++) this.dots[at] |= flag;
  }

  /** Adds a flag to the dots of a cell that `mask` names. */
  mark(x: number, width: number, mask: number, flag: number): void {
    for (let at = Math.max(x, 0); mask && at < x + width && at < this.dots.length; at++) {
      if ((mask >> (x + width - 1 - at)) & 1) this.dots[at] |= flag;
    }
  }
}
