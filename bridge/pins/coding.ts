/** How a device's output bits stand for drive levels. */
export interface Coding {
  readonly bits: number;
  /** The level that each code stands for. Missing for `logic`, where a bit means selected or lit. */
  readonly levels?: { readonly com: readonly number[]; readonly seg: readonly number[] };
}

const CODES = [0, 1, 2, 3, 4, 5, 6, 7];

export const LEVEL_CODING: Coding = { bits: 3, levels: { com: CODES, seg: CODES } };

export const LOGIC_CODING: Coding = { bits: 1 };

/** Bit n stands for level n. Any other code gets a number that is no level. */
const ONE_HOT = Array.from({ length: 64 }, (_, code) => (Number.isInteger(Math.log2(code)) ? Math.log2(code) : 7));

/** The codings that have names. */
export const NAMED_CODINGS = {
  level: LEVEL_CODING,
  logic: LOGIC_CODING,
  'one-hot': { bits: 6, levels: { com: ONE_HOT, seg: ONE_HOT } },
} satisfies Record<string, Coding>;

/** The 32-bit words that hold this many bits. */
export function wordsFor(bits: number): number {
  return (bits + 31) >> 5;
}
