import { point } from '../coverage.js';
import { hex } from '../format.js';
import type { Ram } from '../lcd/ram.js';
import { DOUBT, FIRST_CELL, type Space, type State } from './state.js';
import type { Surroundings } from './surroundings.js';

/** The S6A0074's address counter, data register and display shift, and their effect on the three RAMs. */
export class Memory {
  /** The data register, as a read would return it. */
  readonly output = { value: 0, known: false, space: 'DDRAM' as Space, address: 0 };
  private justWritten = false;
  private lastWrite: { ram: Ram; index: number } | undefined;

  constructor(
    private readonly state: State,
    private readonly chip: Surroundings,
  ) {}

  /** `midWrite` says that the last write has not had its time, so a clone may or may not have stored it. */
  reset(midWrite: boolean): void {
    // While its state was unknown, a clone may have put anything in the RAMs that reset keeps.
    if (this.chip.screen.lost) for (const ram of [this.state.cgram, this.state.segram]) ram.forget();
    if (midWrite) this.lastWrite?.ram.forget(this.lastWrite.index, 1);
    this.erase(0);
    this.state.shiftPoints.clear();
  }

  clearDisplay(): void {
    const r = this.state.registers;
    this.erase(this.chip.deadline());
    this.home('Clear Display');
    if (!r.increment) this.chip.coverage.addressed('Clear Display sets I/D');
    if (r.re) this.chip.coverage.addressed('Clear Display with RE=1');
    r.increment = 1;
    this.chip.reshape();
  }

  home(name: string): void {
    const r = this.state.registers;
    const shifted = r.lostOffsets !== 0 || r.shifts.some(Boolean);
    if (shifted) this.chip.reshape();
    r.offsets.fill(0);
    r.lostOffsets = 0;
    this.state.shiftPoints.clear();
    this.load('DDRAM', 0, true, name);
    if (shifted) this.chip.coverage.addressed(`${name} undoes a shift`);
    this.output.known = false;
  }

  setAddress(space: Space, address: number): void {
    const r = this.state.registers;
    let known = true;
    let target = address;
    if (space === 'DDRAM' && r.linesLost) known = address === 0;
    else if (space === 'DDRAM' && r.cellAt(address) < 0) {
      this.chip.warn('ac-wrap', `DDRAM address ${hex(address)}h is outside every line of the ${r.lines}-line display`);
      // HD44780 firmware relies on 28h being the start of line 2.
      const countsOn = r.lines === 2 && address < 0x40;
      if (countsOn) target = address + 0x18;
      known = countsOn && this.chip.exact;
    }
    this.load(space, target, known, `Set ${space} Address`);
    this.preload();
  }

  store(byte: number): void {
    const { state, chip } = this;
    const r = state.registers;
    const { ram } = state;
    const { index } = r;
    const deadline = chip.deadline();
    if (r.pd) chip.coverage.addressed('write in power down');
    if (index >= 0) {
      ram.write(index, byte, deadline, chip.now());
      this.lastWrite = { ram, index };
      chip.coverage.stored(FIRST_CELL[r.space] + index);
    }
    if (!r.acKnown) ram.forget();
    else if (r.space === 'CGRAM')
      for (let row = 0; row < 8; row++) ram.touch((index & 0x38) + row, deadline, chip.now());
    this.output.known = false;
    this.step(r.increment === 1);
    this.justWritten = true;
    if (r.space !== 'DDRAM') {
      if (r.s) chip.coverage.happened(`S=1 and a write to ${r.space}`);
      return;
    }
    state.cgramUsed ||= byte < 0x10;
    if (r.s) this.shiftDisplay(r.increment === 1, 'a write');
    else chip.coverage.addressed(point('Entry Mode Set', { 'I/D': r.increment, S: 0 }));
  }

  /** A read has taken the data register. */
  advance(): void {
    const { s, increment } = this.state.registers;
    if (this.justWritten) this.chip.coverage.addressed('read after a write');
    if (s) this.chip.coverage.happened('S=1 and a read');
    this.step(increment === 1);
    this.preload();
  }

  shiftCursor(right: boolean): void {
    const inText = this.state.registers.space === 'DDRAM';
    this.chip.coverage.addressed(`cursor shift ${inText ? (right ? 'right' : 'left') : 'outside DDRAM'}`);
    this.step(right);
    this.preload();
    if (!inText) this.output.known = false;
  }

  shiftDisplay(left: boolean, cause: string): void {
    const { registers: r, ie, shiftPoints } = this.state;
    const groups = ie ? r.ds : 0xf;
    const unsure = this.chip.waived('display-shift') || (r.doubts & DOUBT.dhAndRev) !== 0;
    if (unsure) r.lostOffsets = 0xf;
    else if ((ie && !r.dh) || r.linesLost) r.lostOffsets |= groups;
    for (let group = 0; group < 4; group++) {
      if ((groups >> group) & 1) r.offsets[group] = (r.offsets[group] + (left ? 1 : 79)) % 80;
    }
    if (groups || unsure) this.chip.reshape();
    if (!groups) return;
    shiftPoints.add(`display shift ${left ? 'left' : 'right'} by ${cause} IE=${ie}`);
    if (cause === 'a write') shiftPoints.add(point('Entry Mode Set', { 'I/D': left, S: 1 }));
    if (r.pd) shiftPoints.add('display shift in power down');
    if (r.space !== 'DDRAM') shiftPoints.add('display shift with AC outside DDRAM');
  }

  /** Rule `line-mode-change`: what survives a change between 1, 2 and 4 lines. */
  changeLineMode(): void {
    const { registers: r, ddram } = this.state;
    if (!this.chip.exact && ddram.bytes.some((byte, cell) => byte !== ddram.bytes[0] || !ddram.known[cell]))
      ddram.forget();
    r.acKnown &&= r.ac === 0;
    this.output.known = false;
    if (r.offsets.some(Boolean)) r.lostOffsets = 0xf;
  }

  /** Frees the cells that the cursor will leave and enter if AC moves now. */
  touchCursorStep(): void {
    const r = this.state.registers;
    if (!r.cursorOn || r.space !== 'DDRAM') return;
    this.touchCursor();
    if (r.index >= 0)
      this.state.ddram.touch((r.index + (r.increment ? 1 : 79)) % 80, this.chip.deadline(), this.chip.now());
  }

  private erase(deadline: number): void {
    for (let cell = 0; cell < 80; cell++) this.state.ddram.write(cell, 0x20, deadline, this.chip.now());
    this.chip.coverage.erased(FIRST_CELL.DDRAM, 80);
    this.output.known = this.justWritten = false;
  }

  private touchCursor(): void {
    const r = this.state.registers;
    if (r.cursorOn && r.space === 'DDRAM' && r.index >= 0) {
      this.state.ddram.touch(r.index, this.chip.deadline(), this.chip.now());
    }
  }

  private load(space: Space, address: number, known: boolean, name: string): void {
    const r = this.state.registers;
    // The whole text is open while the cursor's place is not known, so coming back frees all of it.
    if (r.cursorOn && (r.space !== 'DDRAM' || !r.acKnown)) this.chip.reshape();
    this.touchCursor();
    r.space = space;
    r.ac = address;
    r.acKnown = known;
    this.touchCursor();
    this.chip.coverage.readdressed(name);
  }

  private step(up: boolean): void {
    const r = this.state.registers;
    const size = this.state.ram.bytes.length;
    const { index, ac } = r;
    this.touchCursor();
    if (index < 0) r.ac = (ac + (up ? 1 : 0x7f)) & 0x7f;
    else {
      const next = (index + (up ? 1 : size - 1)) % size;
      r.ac = r.space === 'DDRAM' ? r.addressOf(next) : next;
      if (Math.abs(r.ac - ac) !== 1) this.wrapped(ac);
    }
    if (r.space === 'DDRAM' && r.linesLost) r.acKnown = false;
    this.touchCursor();
  }

  private wrapped(from: number): void {
    const r = this.state.registers;
    if (this.chip.waived('ac-wrap')) r.acKnown = false;
    if (r.acKnown)
      this.chip.coverage.addressed(wrapPoint(r.space === 'DDRAM' ? `${r.lines}-line` : r.space, from, r.ac));
  }

  private preload(): void {
    const { registers: r, ram } = this.state;
    const { output } = this;
    this.justWritten = false;
    output.value = ram.bytes[r.index] ?? 0;
    output.known = r.acKnown && ram.known[r.index] === 1;
    output.space = r.space;
    output.address = r.ac;
    this.chip.coverage.fetched(FIRST_CELL[r.space] + r.index, `read ${r.space}`);
  }
}

export function wrapPoint(where: string, from: number, to: number): string {
  return `ac-wrap ${where} ${hex(from)}h to ${hex(to)}h`;
}
