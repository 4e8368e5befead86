import { Ram } from '../lcd/ram.js';
import { type Register, type RegisterRow, ramRegister, registerTable } from '../register.js';

export type Space = 'DDRAM' | 'CGRAM' | 'SEGRAM';

/** What may be unknown while `function-set` is waived. Only reset clears `groups`, which stands for DS and HS. */
export const UNKNOWN_MODE = { dhAndRev: 1, be: 2, groups: 4 } as const;

/** Whether a group's bit is set in DS, HS or another set of groups. Groups count from 0. */
export function hasGroup(groups: number, group: number): boolean {
  return (groups & (1 << group)) !== 0;
}

export const ALL_GROUPS = 0b1111;

/** The registers, as reset leaves them (S6A0074, Initializing by Internal Reset Circuit). */
export class Registers {
  dl = 1;
  n = 1;
  re = 0;
  be = 0;
  dh = 0;
  rev = 0;
  d = 0;
  c = 0;
  b = 0;
  increment = 1;
  s = 0;
  bid = 0;
  fw = 0;
  bw = 0;
  nw = 0;
  hs = 0;
  ds = 0;
  sq = 0;
  pd = 0;
  space: Space = 'DDRAM';
  ac = 0;
  /**
   * How many cells each group of eight COM pins is shifted to the left. They count modulo 80, which every line length
   * divides, because a clone may do the same, and so still hold a whole turn of a short line when the lines change.
   */
  readonly offsets = [0, 0, 0, 0];

  acKnown = true;
  /** The groups whose offset is unknown, as bits. */
  unknownOffsets = 0;
  /** N was changed while NW = 1, and may or may not have been stored. */
  nUnknown = false;
  /** CGRAM or SEGRAM has been read, and no DDRAM address has been set since. */
  patternRead = false;
  /** Bits of `UNKNOWN_MODE`. */
  unknownModes = 0;

  get lines(): 1 | 2 | 4 {
    if (this.nw) return 4;
    return this.n ? 2 : 1;
  }

  /** The number of lines is itself unknown. */
  get linesUnknown(): boolean {
    return this.nUnknown && !this.nw;
  }

  get lineLength(): number {
    return 80 / this.lines;
  }

  /** Each group's offset within its line. */
  get shifts(): number[] {
    return this.offsets.map((offset) => offset % this.lineLength);
  }

  get mayBeShifted(): boolean {
    return this.unknownOffsets !== 0 || this.shifts.some(Boolean);
  }

  get cursorOn(): boolean {
    return (this.c | this.b | this.bw) === 1;
  }

  /** The DDRAM cell, 0 to 79 in line order, at an address; -1 outside every line. */
  cellAt(address: number): number {
    const stride = 128 / this.lines;
    const column = address & (stride - 1);
    return column < this.lineLength ? ((address - column) / stride) * this.lineLength + column : -1;
  }

  addressOf(cell: number): number {
    return Math.floor(cell / this.lineLength) * (128 / this.lines) + (cell % this.lineLength);
  }

  /** AC as an index into its RAM, or -1. */
  get index(): number {
    return this.space === 'DDRAM' ? this.cellAt(this.ac) : this.ac;
  }
}

export class State {
  registers = new Registers();
  readonly ddram = new Ram(80, 0x20);
  readonly cgram = new Ram(64);
  readonly segram = new Ram(16);
  /** Some DDRAM cell has held a code that shows CGRAM. */
  cgramUsed = false;
  /** DDRAM holds nothing but the spaces of a Clear or a reset. */
  blank = false;
  /** A display shift has come while no group was enabled for it. */
  shiftedNothing = false;
  ie = 1;

  /** The groups that a display shift moves: all with IE low, and those in DS with IE high. */
  get shiftingGroups(): number {
    return this.ie ? this.registers.ds : ALL_GROUPS;
  }

  /** The RAM that AC points into. */
  get ram(): Ram {
    const { space } = this.registers;
    if (space === 'DDRAM') return this.ddram;
    return space === 'CGRAM' ? this.cgram : this.segram;
  }
}

/** By the names of Table 6. The datasheet has none for how many cells each group is shifted by: that is `shift1` to `shift4`. */
export function listRegisters(r: Registers): Register[] {
  const unknown = (mode: keyof typeof UNKNOWN_MODE): boolean => (r.unknownModes & UNKNOWN_MODE[mode]) !== 0;
  return [
    ramRegister(['DDRAM', 'CGRAM', 'SEGRAM'], r.space),
    ...registerTable([
      ['AC', 7, r.ac, !r.acKnown],
      ['D', 1, r.d],
      ['C', 1, r.c],
      ['B', 1, r.b],
      ['I/D', 1, r.increment],
      ['S', 1, r.s],
      ['DL', 1, r.dl],
      ['N', 1, r.n, r.nUnknown],
      ['RE', 1, r.re],
      ['DH', 1, r.dh, unknown('dhAndRev')],
      ['REV', 1, r.rev, unknown('dhAndRev')],
      ['BE', 1, r.be, unknown('be')],
      ['FW', 1, r.fw],
      ['B/W', 1, r.bw],
      ['NW', 1, r.nw],
      ['BID', 1, r.bid],
      ['PD', 1, r.pd],
      ['DS', 4, r.ds, unknown('groups')],
      ['HS', 4, r.hs, unknown('groups')],
      ['SQ', 6, r.sq],
      ...r.shifts.map(
        (cells, group): RegisterRow => [`shift${group + 1}`, 7, cells, hasGroup(r.unknownOffsets, group)],
      ),
    ]),
  ];
}
