import type { Chip } from '../../models/chip.js';
import { COM_IDLE, COM_SELECTED, LEVEL_X, LEVEL_Z, SEG_DARK, SEG_LIT } from '../../models/lcd/levels.js';
import { type Coding, wordsFor } from '../pins/coding.js';

/** The level of a code that the coding does not list. */
const ILLEGAL = 7;

/** One state of the COM and SEG pins, worked out once so that comparing it takes a few word operations. */
export class Sample {
  /** M as the COM pins show it. */
  m = 0;
  /** Every COM pin is at the selected or the idle level for `m`, and at most two are selected. */
  regular = true;
  /** The selected COM pins, lowest first, or -1. */
  first = -1;
  second = -1;
  /** The SEG pins at the lit level for `m`, 32 to a word. */
  readonly lit: number[] = [];
  /** Every SEG pin is at the lit or the dark level for `m`. */
  clean = true;
  /** No dot is lit, and no pin is X, Z or an illegal code. */
  dark = true;
  parked = true;
  /** The `m` port of a device with logic outputs is X or Z. */
  mUnknown = false;

  /** `levels` holds the COM pins, then the SEG pins. */
  constructor(
    readonly levels: Uint8Array,
    chip: Chip,
  ) {
    const coms = chip.com.length;
    let comSeen = 0;
    let segSeen = 0;
    let votes = 0;
    for (let pin = 0; pin < coms; pin++) {
      comSeen |= 1 << levels[pin];
      votes += levels[pin] === COM_IDLE[1] ? 1 : levels[pin] === COM_IDLE[0] ? -1 : 0;
    }
    const m = votes > 0 ? 1 : 0;
    this.m = m;
    for (let pin = 0; pin < coms; pin++) {
      if (levels[pin] === COM_IDLE[m]) continue;
      if (levels[pin] !== COM_SELECTED[m] || this.second >= 0) this.regular = false;
      else if (this.first < 0) this.first = pin;
      else this.second = pin;
    }
    for (let start = coms; start < levels.length; start += 32) {
      let word = 0;
      for (let pin = Math.min(start + 32, levels.length) - 1; pin >= start; pin--) {
        segSeen |= 1 << levels[pin];
        word = (word << 1) | (levels[pin] === SEG_LIT[m] ? 1 : 0);
      }
      this.lit.push(word);
    }
    const all = comSeen | segSeen;
    this.clean = (segSeen & ~((1 << SEG_LIT[m]) | (1 << SEG_DARK[m]))) === 0;
    this.dark = all < 1 << 6 && !(comSeen & 1 && segSeen & 32) && !(comSeen & 32 && segSeen & 1);
    this.parked = all === 1 << chip.parkedLevel;
  }
}

/**
 * Turns a device's output bits into samples. The bits come as words: COM, SEG and one word for M, each starting on a
 * word. A second set in the same order marks the bits that are X (value 1) or Z (value 0).
 */
export class SampleDecoder {
  readonly words: number;
  private readonly comWords: number;

  constructor(
    private readonly chip: Chip,
    private readonly coding: Coding,
    private readonly hasM: boolean,
  ) {
    this.comWords = wordsFor(chip.com.length * coding.bits);
    this.words = this.comWords + wordsFor(chip.seg.length * coding.bits) + 1;
  }

  decode(value: ArrayLike<number>, unknown: ArrayLike<number>): Sample {
    const { chip, coding, words } = this;
    const coms = chip.com.length;
    const levels = new Uint8Array(coms + chip.seg.length);
    const mUnknown = !coding.levels && this.hasM && (unknown[words - 1] & 1) === 1;
    const m = this.hasM ? value[words - 1] & 1 : 1;
    const { com, seg } = coding.levels ?? { com: [COM_IDLE[m], COM_SELECTED[m]], seg: [SEG_DARK[m], SEG_LIT[m]] };
    const comBits = this.unpack(value, unknown, 0, com, levels, 0, coms);
    const segBits = this.unpack(value, unknown, this.comWords, seg, levels, coms, levels.length);
    // With logic outputs, parked is all zeros.
    if (!coding.levels && (comBits | segBits) === 0) levels.fill(chip.parkedLevel);
    const sample = new Sample(levels, chip);
    sample.mUnknown = mUnknown;
    return sample;
  }

  /** Returns non-zero if any bit was not 0. */
  private unpack(
    value: ArrayLike<number>,
    unknown: ArrayLike<number>,
    firstWord: number,
    table: readonly number[],
    levels: Uint8Array,
    from: number,
    to: number,
  ): number {
    const { bits } = this.coding;
    const mask = (1 << bits) - 1;
    let any = 0;
    for (let pin = from, at = firstWord * 32; pin < to; pin++, at += bits) {
      const code = field(value, at, bits) & mask;
      const bad = field(unknown, at, bits) & mask;
      any |= code | bad;
      if (bad) levels[pin] = bad === mask && code === 0 ? LEVEL_Z : LEVEL_X;
      else levels[pin] = code < table.length ? table[code] : ILLEGAL;
    }
    return any;
  }
}

function field(words: ArrayLike<number>, at: number, bits: number): number {
  const shift = at & 31;
  const low = words[at >> 5] >>> shift;
  return shift + bits > 32 ? low | (words[(at >> 5) + 1] << (32 - shift)) : low;
}
