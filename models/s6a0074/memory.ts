import type { Surroundings } from '../controller.js';
import { hex } from '../format.js';
import type { Observer } from './observer.js';
import { hasGroup, type Space, type State } from './state.js';
import type { Unknowns } from './unknowns.js';

const SPACE_CODE = 0x20;

/** The S6A0074's address counter, data register and display shift, and their effect on the three RAMs. */
export class Memory {
  /** The data register, as a read would return it. */
  readonly output = { value: 0, known: false, space: 'DDRAM' as Space, address: 0 };

  constructor(
    private readonly state: State,
    private readonly unknown: Unknowns,
    private readonly observer: Observer,
    private readonly chip: Surroundings,
  ) {}

  reset(): void {
    this.erase(0);
  }

  clearDisplay(): void {
    this.erase(this.chip.deadline());
    this.returnHome();
    this.state.registers.increment = 1;
    this.chip.freePicture();
  }

  returnHome(): void {
    const r = this.state.registers;
    if (r.mayBeShifted) this.chip.freePicture();
    r.offsets.fill(0);
    r.unknownOffsets = 0;
    this.load('DDRAM', 0, true);
    this.output.known = false;
  }

  setAddress(space: Space, address: number): void {
    const r = this.state.registers;
    if (space !== 'DDRAM') this.load(space, address, true);
    else if (r.linesUnknown) this.load(space, address, address === 0);
    else if (r.cellAt(address) < 0) this.loadOutsideLines(address);
    else this.load(space, address, true);
    this.preload();
  }

  /** Write Data. */
  store(byte: number): void {
    const { state, chip } = this;
    const { registers: r, ram } = state;
    const { index } = r;
    const deadline = chip.deadline();
    if (index >= 0) ram.write(index, byte, deadline, chip.now());
    this.unknown.stored(index);
    if (r.acKnown && r.space === 'CGRAM') {
      for (let row = 0; row < 8; row++) ram.touch((index & 0x38) + row, deadline, chip.now());
    }
    this.output.known = false;
    this.step(r.increment === 1);
    if (r.space !== 'DDRAM') return;
    state.blank &&= byte === SPACE_CODE;
    state.cgramUsed ||= byte < 0x10;
    if (r.s) this.shiftDisplay(r.increment === 1);
  }

  /** Read Data has taken the data register. */
  advance(): void {
    const r = this.state.registers;
    r.patternRead ||= r.space !== 'DDRAM';
    this.step(r.increment === 1);
    this.preload();
  }

  shiftCursor(right: boolean): void {
    this.step(right);
    this.preload();
    if (this.state.registers.space !== 'DDRAM') this.output.known = false;
  }

  shiftDisplay(left: boolean): void {
    const { registers: r, shiftingGroups } = this.state;
    this.unknown.displayShifted(shiftingGroups);
    for (let group = 0; group < 4; group++) {
      if (hasGroup(shiftingGroups, group)) r.offsets[group] = (r.offsets[group] + (left ? 1 : 79)) % 80;
    }
    if (shiftingGroups) this.chip.freePicture();
    else this.state.shiftedNothing = true;
  }

  changeLineMode(): void {
    this.unknown.lineModeChanged();
    this.output.known = false;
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
    for (let cell = 0; cell < 80; cell++) this.state.ddram.write(cell, SPACE_CODE, deadline, this.chip.now());
    this.state.blank = true;
    this.output.known = false;
  }

  private touchCursor(): void {
    const r = this.state.registers;
    if (r.cursorOn && r.space === 'DDRAM' && r.index >= 0) {
      this.state.ddram.touch(r.index, this.chip.deadline(), this.chip.now());
    }
  }

  private load(space: Space, address: number, known: boolean): void {
    const r = this.state.registers;
    // The whole text is open while the cursor's place is not known, so coming back frees all of it.
    if (r.cursorOn && (r.space !== 'DDRAM' || !r.acKnown)) this.chip.freePicture();
    this.touchCursor();
    r.space = space;
    r.ac = address;
    r.acKnown = known;
    r.patternRead &&= space !== 'DDRAM';
    this.touchCursor();
  }

  private loadOutsideLines(address: number): void {
    const { lines } = this.state.registers;
    this.chip.warn('ac-wrap', `DDRAM address ${hex(address)}h is outside every line of the ${lines}-line display`);
    // HD44780 firmware relies on 28h being the start of line 2.
    if (lines === 2 && address < 0x40) this.load('DDRAM', address + 0x18, this.chip.exact);
    else this.load('DDRAM', address, false);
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
    if (r.space === 'DDRAM' && r.linesUnknown) r.acKnown = false;
    this.touchCursor();
  }

  private wrapped(from: number): void {
    this.unknown.wrapped();
    this.observer.wrapped(from);
  }

  private preload(): void {
    const { registers: r, ram } = this.state;
    const { output } = this;
    output.value = ram.bytes[r.index] ?? 0;
    output.known = r.acKnown && ram.known[r.index] === 1;
    output.space = r.space;
    output.address = r.ac;
    this.observer.preloaded();
  }
}
