import { slotsById } from './signal.js';
import { BIT_0, BIT_1, BIT_X, BIT_Z, type TraceListener, type TraceSignal } from './trace.js';
import type { VcdHeader } from './vcd-header.js';
import type { NetTable } from './vcd-ids.js';

export const NOT_A_DIGIT = 0xff;

/** The bit that each byte stands for. */
export const DIGITS: Uint8Array = new Uint8Array(256).fill(NOT_A_DIGIT);
for (const [characters, bit] of [
  ['0lL', BIT_0],
  ['1hH', BIT_1],
  ['xXuUwW-', BIT_X],
  ['zZ', BIT_Z],
] as const) {
  for (const character of characters) DIGITS[character.charCodeAt(0)] = bit;
}

/** A selected signal: its value, and its slot in the selection. */
export interface Watched {
  readonly signal: TraceSignal;
  readonly width: number;
  readonly bits: Uint8Array;
  /** A view of `bits`. */
  readonly words: DataView;
  readonly slot: number;
  /** Another selected name of the same net. */
  readonly next: Watched | undefined;
}

function decodeVector({ bits, width, words }: Watched, text: DataView, start: number, end: number): boolean {
  const digits = DIGITS;
  // IEEE 1364, 18.2.1: a short value extends to the left with 0, or with its first digit if that is X or Z.
  const lead = digits[text.getUint8(start)];
  const padding = lead === BIT_1 ? BIT_0 : lead;
  const given = end - start < width ? end - start : width;
  for (let at = start; at < end - given; at++) if (digits[text.getUint8(at)] !== padding) return false;
  let bit = 0;
  // Four 0s and 1s at a time: reading big-endian and writing little-endian turns them round.
  for (; bit + 4 <= given; bit += 4) {
    const four = text.getInt32(end - 4 - bit) ^ 0x30303030;
    if (four & ~0x01010101) break;
    words.setInt32(bit, four, true);
  }
  for (; bit < given; bit++) bits[bit] = digits[text.getUint8(end - 1 - bit)];
  for (; bit < width; bit++) bits[bit] = padding;
  return true;
}

/** Holds the values of the selected signals and the time, and tells the listener. */
export class VcdValues {
  timePs = 0;
  /** By net. */
  readonly watched: readonly (Watched | undefined)[];
  private readonly listener: TraceListener;
  private readonly psPerUnit: number;
  private readonly unitsPerPs: number;
  private changed = false;
  private recording = true;

  constructor(header: VcdHeader, table: NetTable, selected: readonly TraceSignal[], listener: TraceListener) {
    const slots = slotsById(selected, header.position.file);
    const watch = (next: Watched | undefined, slot: number): Watched => {
      const signal = selected[slot];
      const bits = new Uint8Array(signal.width).fill(BIT_X);
      return { signal, width: signal.width, bits, words: new DataView(bits.buffer), slot, next };
    };
    this.watched = table.nets.map(({ id }) => slots.get(id)?.reduceRight(watch, undefined));
    this.listener = listener;
    this.psPerUnit = Math.max(header.timescaleFs / 1000, 1);
    this.unitsPerPs = Math.max(1000 / header.timescaleFs, 1);
  }

  /** Divides for units under a picosecond, since a product with 0.001 would miss whole numbers. */
  toPs(stamp: number): number {
    return this.unitsPerPs === 1 ? stamp * this.psPerUnit : stamp / this.unitsPerPs;
  }

  /** Takes the digits from `start` up to `end`. False if they do not fit the signal. */
  set(first: Watched, text: DataView, start: number, end: number): boolean {
    if (start === end) return false;
    for (let watched: Watched | undefined = first; watched !== undefined; watched = watched.next) {
      if (end - start === 1 && watched.width === 1) watched.bits[0] = DIGITS[text.getUint8(start)];
      else if (!decodeVector(watched, text, start, end)) return false;
      this.listener.change(watched.slot, watched.bits);
    }
    this.changed = true;
    return true;
  }

  /** As `set`, for digits that are all 0 or 1. */
  setBinary(first: Watched, text: DataView, start: number, end: number): boolean {
    const { listener } = this;
    if (listener.binary === undefined || start === end || end - start > first.width || first.next !== undefined) {
      return this.set(first, text, start, end);
    }
    let at = end;
    for (let offset = 0; offset < first.width; offset += 32) {
      let word = 0;
      let bit = 0;
      // The product gathers the lowest bit of each of four bytes into its top four.
      for (; bit < 32 && at - 4 >= start; bit += 4, at -= 4) {
        word |= (Math.imul(text.getInt32(at - 4) & 0x01010101, 0x10204080) >>> 28) << bit;
      }
      for (; bit < 32 && at > start; bit++) word |= (text.getUint8(--at) & 1) << bit;
      listener.binary(first.slot, word, offset);
    }
    this.changed = true;
    return true;
  }

  advance(timePs: number): void {
    if (timePs > this.timePs) this.endStep();
    this.timePs = timePs;
  }

  endStep(): void {
    if (this.changed) this.listener.step(this.timePs);
    this.changed = false;
  }

  setRecording(on: boolean): void {
    if (on === this.recording) return;
    this.recording = on;
    this.listener.recording?.(on, this.timePs);
    if (on) return;
    const unknown = new DataView(new TextEncoder().encode('x').buffer);
    for (const watched of this.watched) if (watched) this.set(watched, unknown, 0, 1);
  }
}
