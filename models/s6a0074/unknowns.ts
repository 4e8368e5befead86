import type { Surroundings } from '../controller.js';
import type { Decoded } from '../instructions.js';
import { FREE, UNKNOWN } from '../lcd/canvas.js';
import type { Ram } from '../lcd/ram.js';
import type { Row } from './instructions.js';
import { ALL_GROUPS, hasGroup, type State, UNKNOWN_MODE } from './state.js';

/** What cannot be required of an S6A0074, because a rule is open or waived. */
export class Unknowns {
  private lastWrite: { ram: Ram; index: number } | undefined;
  /** The display has not been on since power-on, when nothing says at which edge the reference scan began. */
  private scanUnplaced = false;

  constructor(
    private readonly state: State,
    private readonly chip: Surroundings,
  ) {}

  /** Whether nothing is required of COM and SEG. */
  get outputs(): boolean {
    const { linesUnknown, d, pd } = this.state.registers;
    return this.scanUnplaced || (linesUnknown && d === 1 && !pd);
  }

  /** Whether the cell under the cursor goes unchecked. */
  get cursor(): boolean {
    return this.chip.waived('cursor-shape');
  }

  /** What keeps a whole group from being required, as canvas flags, or 0. */
  groupFlags(group: number): number {
    const { registers: r, ie } = this.state;
    if (this.wholePicture || hasGroup(r.unknownOffsets, group)) return UNKNOWN;
    if (hasGroup(r.hs, group) && ((ie && r.dh) || this.chip.waived('dot-scroll'))) return UNKNOWN;
    if (!r.cursorOn) return 0;
    if (r.space !== 'DDRAM') return FREE;
    return r.acKnown ? 0 : UNKNOWN;
  }

  get iconFlags(): number {
    if (this.wholePicture) return UNKNOWN;
    return this.state.registers.rev ? FREE : 0;
  }

  /** `midWrite` says that the last write has not had its time, so a clone may or may not have stored it. */
  reset(midWrite: boolean): void {
    // While its state was unknown, a clone may have put anything in the RAMs that reset keeps.
    if (this.chip.screen.lost) this.forgetPatterns();
    if (midWrite && !this.chip.exact) this.forgetLastWrite();
    this.scanUnplaced = false;
  }

  poweredOn(): void {
    this.scanUnplaced = this.chip.exact;
  }

  /** Data came before RESET had been low for its whole pulse width, so a clone may have stored it. */
  writtenEarlyInReset(): void {
    if (!this.chip.exact) this.forgetPatterns();
  }

  /** A clone may or may not have taken the write that has just been made. */
  writeInDoubt(): void {
    const { registers: r, shiftingGroups } = this.state;
    this.forgetLastWrite();
    r.acKnown = false;
    if (r.s && r.space === 'DDRAM') r.unknownOffsets |= shiftingGroups;
  }

  /** An instruction is about to be carried out. */
  instruction(instruction: Decoded<Row>): void {
    const { registers: r, ie } = this.state;
    if (instruction.name === 'Display Control' && instruction.values.D) this.scanUnplaced = false;
    if (instruction.name === 'Shift/Scroll Enable' && r.unknownModes & UNKNOWN_MODE.dhAndRev) {
      r.unknownModes |= UNKNOWN_MODE.groups;
    } else if (instruction.name === 'Function Set RE=0') {
      const anySet = instruction.values.DH === 1 || instruction.values.REV === 1;
      this.functionSet(0, anySet, anySet && !ie);
    } else if (instruction.name === 'Function Set RE=1') {
      const dontCareSet = (instruction.byte & instruction.row.dontCare) !== 0;
      this.functionSet(1, instruction.values.BE === 1 || dontCareSet, dontCareSet);
    }
  }

  /** Whether N is unknown once it is set to `n`: with NW = 1, a clone may or may not store a change. */
  nAfterSetting(n: number): boolean {
    const r = this.state.registers;
    return !this.chip.exact && r.nw === 1 && (r.nUnknown || n !== r.n);
  }

  /** A byte has gone to this index of the RAM that AC points into, or nowhere if it is -1. */
  stored(index: number): void {
    const { ram, registers } = this.state;
    if (index >= 0) this.lastWrite = { ram, index };
    if (!registers.acKnown) ram.forget();
  }

  wrapped(): void {
    if (this.chip.waived('ac-wrap')) this.state.registers.acKnown = false;
  }

  serialRead(): void {
    if (this.chip.waived('serial-read')) this.state.registers.acKnown = false;
  }

  displayShifted(groups: number): void {
    const { registers: r, ie } = this.state;
    if (groups !== 0 && (r.pd || r.patternRead)) this.disclaimShift(groups);
    if (this.chip.waived('display-shift') || r.unknownModes & UNKNOWN_MODE.dhAndRev) {
      r.unknownOffsets = ALL_GROUPS;
      this.chip.freePicture();
    } else if ((ie && !r.dh) || r.linesUnknown) r.unknownOffsets |= groups;
  }

  /** Rule `line-mode-change`: what survives a change between 1, 2 and 4 lines. */
  lineModeChanged(): void {
    const { registers: r, ddram, blank } = this.state;
    if (!blank && !this.chip.exact) ddram.forget();
    r.acKnown &&= r.ac === 0;
    if (r.offsets.some(Boolean)) r.unknownOffsets = ALL_GROUPS;
  }

  /** Cursor or Display Shift, and Read Data from RAM, each say that such a shift may not work. */
  private disclaimShift(groups: number): void {
    const r = this.state.registers;
    const when = r.pd ? 'in power down; wake the chip' : 'after a CGRAM or SEGRAM read; set a DDRAM address';
    this.chip.disclaim('display-shift', `a display shift may not work ${when} first`);
    r.unknownOffsets |= groups;
  }

  private forgetPatterns(): void {
    this.state.cgram.forget();
    this.state.segram.forget();
  }

  private forgetLastWrite(): void {
    this.lastWrite?.ram.forget(this.lastWrite.index, 1);
  }

  private get wholePicture(): boolean {
    const { unknownModes, rev, bid } = this.state.registers;
    if (unknownModes !== 0) return true;
    return (rev === 1 && this.chip.waived('reverse')) || (bid === 1 && this.chip.waived('bid'));
  }

  /**
   * With `function-set` waived, a clone may go by the old RE and so put the two low bits in the other place, or may act
   * on bits that the rule ignores. Each place is known again once it is set with RE unchanged and those bits at 0.
   */
  private functionSet(re: number, lowBitSet: boolean, ignoredBitSet: boolean): void {
    if (!this.chip.waived('function-set')) return;
    const r = this.state.registers;
    const before = r.unknownModes;
    const place = re ? UNKNOWN_MODE.be : UNKNOWN_MODE.dhAndRev;
    if (re === r.re) r.unknownModes = ignoredBitSet ? before | place : before & ~place;
    else if (lowBitSet || r.be || r.dh || r.rev) r.unknownModes |= UNKNOWN_MODE.be | UNKNOWN_MODE.dhAndRev;
    if (r.unknownModes !== before) this.chip.freePicture();
  }
}
