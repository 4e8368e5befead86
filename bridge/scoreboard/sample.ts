import type { Chip } from '../../models/chip.js';
import { COM_IDLE, COM_SELECTED, LEVEL_X, LEVEL_Z, SEG_DARK, SEG_LIT } from '../../models/lcd/levels.js';
import { type Coding, wordsFor } from '../pins/coding.js';

/** The level of a code that the coding does not list. */
const ILLEGAL = 7;
const [IDLE_AT_0, IDLE_AT_1] = COM_IDLE;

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
      const level = 1 << levels[pin];
      comSeen |= level;
      votes += ((level >> IDLE_AT_1) & 1) - ((level >> IDLE_AT_0) & 1);
    }
    const m = votes > 0 ? 1 : 0;
    this.m = m;
    const idle = COM_IDLE[m];
    const lit = SEG_LIT[m];
    for (let pin = 0; pin < coms; pin++) {
      if (levels[pin] === idle) continue;
      if (levels[pin] !== COM_SELECTED[m] || this.second >= 0) this.regular = false;
      else if (this.first < 0) this.first = pin;
      else this.second = pin;
    }
    for (let start = coms; start < levels.length; start += 32) {
      let word = 0;
      for (let pin = Math.min(start + 32, levels.length) - 1; pin >= start; pin--) {
        // The dots are as good as random, so a branch on one would cost more than all of this.
        const level = 1 << levels[pin];
        segSeen |= level;
        word = (word << 1) | ((level >> lit) & 1);
      }
      this.lit.push(word);
    }
    const all = comSeen | segSeen;
    this.clean = (segSeen & ~((1 << SEG_LIT[m]) | (1 << SEG_DARK[m]))) === 0;
    this.dark = all < 1 << 6 && !(comSeen & 1 && segSeen & 32) && !(comSeen & 32 && segSeen & 1);
    this.parked = all === 1 << chip.parkedLevel;
  }
}

/** A typed array of its own costs more than decoding a sample, so this many share one. */
const SAMPLES_IN_BLOCK = 64;

/** The level of every code that so many bits can hold. */
function levelTable(bits: number, levels: readonly number[]): Uint8Array {
  return new Uint8Array(1 << bits).map((_, code) => levels[code] ?? ILLEGAL);
}

/**
 * Turns a device's output bits into samples. The bits come as words: COM, SEG and one word for M, each starting on a
 * word. A second set in the same order marks the bits that are X (value 1) or Z (value 0).
 */
export class SampleDecoder {
  readonly words: number;
  private readonly comWords: number;
  /** For M = 0 and M = 1. */
  private readonly tables: readonly { readonly com: Uint8Array; readonly seg: Uint8Array }[];
  private block = new Uint8Array(0);
  private used = 0;

  constructor(
    private readonly chip: Chip,
    private readonly coding: Coding,
    private readonly hasM: boolean,
  ) {
    const { bits, levels } = coding;
    this.comWords = wordsFor(chip.com.length * bits);
    this.words = this.comWords + wordsFor(chip.seg.length * bits) + 1;
    this.tables = [0, 1].map((m) => ({
      com: levelTable(bits, levels?.com ?? [COM_IDLE[m], COM_SELECTED[m]]),
      seg: levelTable(bits, levels?.seg ?? [SEG_DARK[m], SEG_LIT[m]]),
    }));
  }

  decode(value: ArrayLike<number>, unknown: ArrayLike<number>): Sample {
    const { chip, coding, words, comWords } = this;
    const coms = chip.com.length;
    const levels = this.allocate(coms + chip.seg.length);
    const { com, seg } = this.tables[this.hasM ? value[words - 1] & 1 : 1];
    let anyBits = this.unpack(value, 0, com, levels, 0, coms);
    anyBits |= this.unpack(value, comWords, seg, levels, coms, levels.length);
    let anyUnknown = 0;
    for (let word = 0; word < words - 1; word++) anyUnknown |= unknown[word];
    if (anyUnknown !== 0) {
      anyBits |= this.markUnknown(value, unknown, 0, levels, 0, coms);
      anyBits |= this.markUnknown(value, unknown, comWords, levels, coms, levels.length);
    }
    // With logic outputs, parked is all zeros.
    if (!coding.levels && anyBits === 0) levels.fill(chip.parkedLevel);
    const sample = new Sample(levels, chip);
    sample.mUnknown = !coding.levels && this.hasM && (unknown[words - 1] & 1) === 1;
    return sample;
  }

  private allocate(pins: number): Uint8Array {
    if (this.used === this.block.length) {
      this.block = new Uint8Array(SAMPLES_IN_BLOCK * pins);
      this.used = 0;
    }
    this.used += pins;
    return this.block.subarray(this.used - pins, this.used);
  }

  /** Sets the levels of the pins from `from` up to `to`. Returns non-zero if any of their bits was not 0. */
  private unpack(
    value: ArrayLike<number>,
    firstWord: number,
    table: Uint8Array,
    levels: Uint8Array,
    from: number,
    to: number,
  ): number {
    const { bits } = this.coding;
    let any = 0;
    for (let pin = from, at = firstWord * 32; pin < to; pin++, at += bits) {
      const code = field(value, at, bits);
      any |= code;
      levels[pin] = table[code];
    }
    return any;
  }

  /** Changes to X or Z those of the pins that have such a bit. Returns non-zero if there was one. */
  private markUnknown(
    value: ArrayLike<number>,
    unknown: ArrayLike<number>,
    firstWord: number,
    levels: Uint8Array,
    from: number,
    to: number,
  ): number {
    const { bits } = this.coding;
    let any = 0;
    for (let pin = from, at = firstWord * 32; pin < to; pin++, at += bits) {
      const bad = field(unknown, at, bits);
      any |= bad;
      if (bad) levels[pin] = bad === (1 << bits) - 1 && field(value, at, bits) === 0 ? LEVEL_Z : LEVEL_X;
    }
    return any;
  }
}

/** The word for M comes last, so a field always has a word after its own. */
function field(words: ArrayLike<number>, at: number, bits: number): number {
  const shift = at & 31;
  return ((words[at >> 5] >>> shift) | ((words[(at >> 5) + 1] << 1) << (31 - shift))) & ((1 << bits) - 1);
}
