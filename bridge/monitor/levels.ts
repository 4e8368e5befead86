import type { TraceSignal } from '../formats/trace/trace.js';
import type { Wire } from '../pins/nets.js';

/** Neighbouring bits of a signal that land side by side in one word. */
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
  /** A bit for each word that has changed since this was cleared. The words from 30 on share one. */
  changed = 0;
  private readonly runs: Run[] = [];

  constructor(words: number) {
    this.value = new Int32Array(words);
    this.unknown = new Int32Array(words);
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
      const follows = last?.word === word && last.shift + last.count === shift && last.from + last.count === at;
      if (follows && last.inverted === inverted) last.count++;
      else this.runs[slot] = { from: at, count: 1, word, shift, inverted, next: last };
    }
  }

  change(slot: number, bits: Uint8Array): void {
    const { value, unknown } = this;
    for (let run: Run | undefined = this.runs[slot]; run !== undefined; run = run.next) {
      const { from, count, word, shift } = run;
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
      const ones = -1 >>> (32 - count);
      // The reader's X is 10 and its Z is 11.
      low ^= run.inverted ? ones : high;
      const keep = ~(ones << shift);
      const newValue = (value[word] & keep) | (low << shift);
      const newUnknown = (unknown[word] & keep) | (high << shift);
      if (newValue === value[word] && newUnknown === unknown[word]) continue;
      value[word] = newValue;
      unknown[word] = newUnknown;
      this.changed |= 1 << Math.min(word, 30);
    }
  }
}
