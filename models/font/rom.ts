const ROWS = 2048;
const ALL_DOTS = 0x1f;

/** Stands for each row of a glyph that a font lacks. It has no lit dot, and nothing is required of the device there. */
export const ABSENT = 0x80;

/** A character ROM: given whole or in part, or learnt dot by dot from the device under test. Address code * 8 + row, bit 4 leftmost. */
export class Rom {
  readonly rows: Uint8Array;
  /** The dots of each row that are yet to be learnt. */
  readonly missing = new Uint8Array(ROWS);

  constructor(rows?: Uint8Array) {
    this.rows = rows ?? new Uint8Array(ROWS);
    if (!rows) this.missing.fill(ALL_DOTS);
  }

  /** `romBit` is `address * 8 + bit`. The first sight of a dot stands. */
  learn(romBit: number, lit: boolean): void {
    const mask = (1 << (romBit & 7)) & this.missing[romBit >> 3];
    this.missing[romBit >> 3] &= ~mask;
    if (lit) this.rows[romBit >> 3] |= mask;
  }
}
