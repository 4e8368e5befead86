import type { Coverage } from '../coverage.js';
import { hex } from '../format.js';
import { FIRST_CELL, type Space, type State } from './state.js';

/** What the address counter and the RAMs need from the model around them. */
export interface Surroundings {
  readonly coverage: Coverage;
  readonly exact: boolean;
  waived(rule: string): boolean;
  warn(rule: string, message: string): void;
  now(): number;
  /** The edge until which what the present transfer changes is free. */
  deadline(): number;
  /** Frees every dot. */
  reshape(): void;
}

/** The S6A0074's address counter, data register and display shift, and their effect on the three RAMs. */
export class Memory {
  /** The data register, as a read would return it. */
  readonly output = { value: 0, known: false, space: 'DDRAM' as Space, address: 0 };

  constructor(
    private readonly state: State,
    private readonly chip: Surroundings,
  ) {}

  clear(deadline: number): void {
    for (let cell = 0; cell < 80; cell++) this.state.ddram.write(cell, 0x20, deadline, this.chip.now());
    this.chip.coverage.erased(FIRST_CELL.DDRAM, 80);
    this.output.known = false;
  }

  home(point: string): void {
    const r = this.state.registers;
    const shifted = r.lostOffsets !== 0 || r.offsets.some(Boolean);
    if (shifted) this.chip.reshape();
    r.offsets.fill(0);
    r.lostOffsets = 0;
    this.load('DDRAM', 0, true, point);
    if (shifted) this.chip.coverage.addressed(`${point} undoes a shift`);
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
    if (index >= 0) {
      ram.write(index, byte, deadline, chip.now());
      chip.coverage.stored(FIRST_CELL[r.space] + index);
    }
    if (!r.acKnown) ram.forget();
    else if (r.space === 'CGRAM')
      for (let row = 0; row < 8; row++) ram.touch((index & 0x38) + row, deadline, chip.now());
    this.output.known = false;
    this.step(r.increment === 1);
    if (r.space !== 'DDRAM') return;
    state.cgramUsed ||= byte < 0x10;
    if (r.s) this.shiftDisplay(r.increment === 1, 'a write');
  }

  /** A read has taken the data register. */
  advance(): void {
    this.step(this.state.registers.increment === 1);
    this.preload();
  }

  shiftCursor(right: boolean): void {
    this.chip.coverage.addressed(`cursor shift ${right ? 'right' : 'left'}`);
    this.step(right);
    this.preload();
    if (this.state.registers.space !== 'DDRAM') this.output.known = false;
  }

  shiftDisplay(left: boolean, cause: string): void {
    const { registers: r, ie } = this.state;
    const groups = ie ? r.ds : 0xf;
    const waived = this.chip.waived('display-shift');
    if (waived) r.lostOffsets = 0xf;
    else if ((ie && !r.dh) || r.linesLost) r.lostOffsets |= groups;
    for (let group = 0; group < 4; group++) {
      if ((groups >> group) & 1) r.offsets[group] = (r.offsets[group] + (left ? 1 : r.lineLength - 1)) % r.lineLength;
    }
    if (groups || waived) this.chip.reshape();
    if (r.lostOffsets) return;
    this.chip.coverage.happened(`display shift ${left ? 'left' : 'right'} by ${cause} IE=${ie}`);
    if (r.pd) this.chip.coverage.happened('display shift in power down');
  }

  /** Rule `line-mode-change`: what survives a change between 1, 2 and 4 lines. */
  changeLineMode(): void {
    const { registers: r, ddram } = this.state;
    if (!this.chip.exact && ddram.bytes.some((byte, cell) => byte !== ddram.bytes[0] || !ddram.known[cell]))
      ddram.forget();
    if (r.space === 'DDRAM') {
      r.acKnown &&= r.ac === 0;
      this.output.known = false;
    }
    if (r.offsets.some(Boolean)) r.lostOffsets = 0xf;
    for (let group = 0; group < 4; group++) r.offsets[group] %= r.lineLength;
  }

  /** Frees the cells that the cursor will leave and enter if AC moves now. */
  touchCursorStep(): void {
    const r = this.state.registers;
    if (!r.cursorOn || r.space !== 'DDRAM') return;
    this.touchCursor();
    if (r.index >= 0)
      this.state.ddram.touch((r.index + (r.increment ? 1 : 79)) % 80, this.chip.deadline(), this.chip.now());
  }

  private touchCursor(): void {
    const r = this.state.registers;
    if (r.cursorOn && r.space === 'DDRAM' && r.index >= 0) {
      this.state.ddram.touch(r.index, this.chip.deadline(), this.chip.now());
    }
  }

  private load(space: Space, address: number, known: boolean, point: string): void {
    const r = this.state.registers;
    // The whole text is open while the cursor's place is not known, so coming back frees all of it.
    if (r.cursorOn && (r.space !== 'DDRAM' || !r.acKnown)) this.chip.reshape();
    this.touchCursor();
    r.space = space;
    r.ac = address;
    r.acKnown = known;
    this.touchCursor();
    this.chip.coverage.readdressed(point);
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
