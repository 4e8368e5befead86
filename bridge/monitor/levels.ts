import type { TraceSignal } from '../formats/trace/trace.js';
import type { Wire } from '../pins/nets.js';

/** The words from this one on share a bit of `changed`. */
export const LAST_WORD_BIT = 30;

/** Neighbouring bits of a signal, within one 32 of it, that land side by side in one word. */
interface Run {
  readonly from: number;
  count: number;
  readonly word: number;
  readonly shift: number;
  readonly inverted: boolean;
  next: Run | undefined;
}

/**
 * Gathers the bits of wires into words as a trace is read. A bit that is set in `unknown` is X if it is set in `value`
 * too, and otherwise Z. A wired bit starts as X, and any other stays 0.
 */
export class Levels {
  readonly value: Int32Array;
  readonly unknown: Int32Array;
  /** The signals to stream. */
  readonly signals: TraceSignal[] = [];
  /** A bit for each word that has changed since this was cleared. */
  changed = 0;
  private readonly runs: Run[] = [];

  constructor(words: number) {
    this.value = new Int32Array(words);
    this.unknown = new Int32Array(words);
  }

  /** Makes whole a copy that has come from another thread. */
  static from(fields: Levels): Levels {
    return Object.assign(new Levels(0), fields);
  }

  /** Puts a wire's first bit at bit `shift` of `firstWord`, and the others after it. */
  connect({ bits }: Wire, firstWord: number, firstShift: number): void {
    for (const [index, bit] of bits.entries()) {
      if (!bit) continue;
      const { signal, at, inverted } = bit;
      const word = firstWord + ((firstShift + index) >> 5);
      const shift = (firstShift + index) & 31;
      this.value[word] |= 1 << shift;
      this.unknown[word] |= 1 << shift;
      if (!this.signals.includes(signal)) this.signals.push(signal);
      const slot = this.signals.indexOf(signal);
      const last: Run | undefined = this.runs[slot];
      const follows =
        last?.word === word && last.shift + last.count === shift && last.from + last.count === at && at % 32 !== 0;
      if (follows && last.inverted === inverted) last.count++;
      else this.runs[slot] = { from: at, count: 1, word, shift, inverted, next: last };
    }
  }

  change(slot: number, bits: Uint8Array): void {
    for (let run: Run | undefined = this.runs[slot]; run !== undefined; run = run.next) {
      const { from, count } = run;
      let low = 0;
      let high = 0;
      let at = from + count - 1;
      for (; at >= from + 3; at -= 4) {
        // The product gathers one bit of each of four bytes into its top four.
        const four = bits[at - 3] | (bits[at - 2] << 8) | (bits[at - 1] << 16) | (bits[at] << 24);
        low = (low << 4) | (Math.imul(four & 0x01010101, 0x10204080) >>> 28);
        high = (high << 4) | (Math.imul(four & 0x02020202, 0x08102040) >>> 28);
      }
      for (; at >= from; at--) {
        const bit = bits[at];
        low = (low << 1) | (bit & 1);
        high = (high << 1) | (bit >> 1);
      }
      // The reader's X is 10 and its Z is 11.
      this.put(run, low ^ (run.inverted ? -1 : high), high);
    }
  }

  binary(slot: number, word: number, offset: number): void {
    for (let run: Run | undefined = this.runs[slot]; run !== undefined; run = run.next) {
      if ((run.from & ~31) === offset) this.put(run, (run.inverted ? ~word : word) >> (run.from & 31), 0);
    }
  }

  private put({ count, word, shift }: Run, low: number, high: number): void {
    const { value, unknown } = this;
    const mask = (-1 >>> (32 - count)) << shift;
    const valueChange = (value[word] ^ (low << shift)) & mask;
    const unknownChange = (unknown[word] ^ (high << shift)) & mask;
    if ((valueChange | unknownChange) === 0) return;
    value[word] ^= valueChange;
    unknown[word] ^= unknownChange;
    this.changed |= 1 << (word < LAST_WORD_BIT ? word : LAST_WORD_BIT);
  }
}
