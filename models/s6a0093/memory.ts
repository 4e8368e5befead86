import type { Coverage } from '../coverage.js';
import { hex } from '../format.js';
import type { Screen } from '../lcd/screen.js';
import type { Picture } from './picture.js';
import { CGRAM, EV, ICONS, ramAt, ramName, type State, TE } from './state.js';
import type { Variant } from './variants.js';

/** What the address counter and the RAMs need from the model around them. */
export interface Surroundings {
  readonly variant: Variant;
  readonly screen: Screen;
  readonly picture: Picture;
  readonly coverage: Coverage;
  waived(rule: string): boolean;
  warn(rule: string, message: string): void;
  now(): number;
  /** The edge until which what the present transfer changes is free. */
  deadline(): number;
  /** Frees every dot. */
  reshape(): void;
}

/** The last address before each place where counting on is more than adding one to the low bits. */
const WRAPS = new Map([
  [0x0f, 'wrap to the next line'],
  [CGRAM - 1, 'wrap 3Fh to CGRAM'],
  [ICONS - 1, 'wrap 7Fh to 00h'],
  [EV - 1, 'wrap icon 0Fh to 00h'],
]);

/** After 7Fh comes 00h, and after icon address 0Fh comes icon address 00h. */
function successor(address: number): number {
  return address < ICONS ? (address + 1) & 0x7f : ICONS + ((address + 1) & 0x0f);
}

/** The S6A0093's one address counter, its output register, and the RAMs and EV behind them. */
export class Memory {
  /** The output register: what the last read fetched, from where, and the rule that led there. */
  readonly output = { value: 0, required: 0, address: 0, rule: 'read-pipeline' };
  /** The address that the last transfer wrote, or -1. */
  private written = -1;

  constructor(
    private readonly state: State,
    private readonly chip: Surroundings,
  ) {}

  setAddress(address: number, point: string): void {
    const r = this.state.registers;
    if (r.acLost && r.c) this.chip.reshape();
    r.acLost = undefined;
    r.iconsWrapped = false;
    r.restored.delete('ac');
    this.output.required = 0;
    this.written = -1;
    this.chip.coverage.readdressed(point);
    this.moveTo(address);
  }

  home(): void {
    const { ac, acLost } = this.state.registers;
    this.setAddress(0, 'Return Home');
    if (ac >= ICONS || acLost) this.restoreAddress(ac, 'Return Home selects DDRAM');
  }

  /** The registers have just been reset, from AC = `ac`. `busy` says that the last write had not run its time. */
  reset(ac: number, lost: boolean, busy: boolean): void {
    const { state, written } = this;
    if (this.chip.screen.lost) this.forget('anywhere');
    else if (busy && written >= 0 && written < EV) ramAt(state, written).forget(written & 0x3f, 1);
    state.registers.evKnown = true;
    this.output.required = 0;
    this.written = -1;
    if (ac >= ICONS || lost) this.restoreAddress(ac, 'reset selects DDRAM');
    else if (ac !== 0 && this.chip.variant.ruledResets.includes('ac')) this.restoreAddress(ac, 'address after reset');
  }

  store(byte: number): void {
    const { state, chip } = this;
    const r = state.registers;
    const { ac } = r;
    this.output.required = 0;
    this.written = ac;
    chip.screen.version++;
    if (r.ps) chip.coverage.addressed('write while asleep');
    if (r.acLost) this.forget(r.acLost);
    else if (ac < EV) this.storeInRam(ac, byte);
    else if (ac === EV) this.storeVolume(byte);
    else {
      const place = ac === TE ? 'test register' : 'reserved icon address';
      chip.warn('address-range', `a write to the ${place} ${hex(ac & 0x1f)}h`);
      if (ac > TE) this.loseAddress('icons');
    }
  }

  /** A clone may move AC, and so the cursor, at either edge of a read strobe. */
  startRead(): void {
    const { ac } = this.state.registers;
    this.touchCursor(ac);
    this.touchCursor(successor(ac));
  }

  /** Loads the output register, and moves AC on. */
  fetch(): void {
    const { state, output } = this;
    const { coverage } = this.chip;
    const { ac, acLost, ev, evKnown, iconsWrapped } = state.registers;
    if (this.written >= 0) coverage.addressed('read after a write');
    this.written = -1;
    const known = !acLost && (ac < EV ? ramAt(state, ac).known[ac & 0x3f] : ac === EV && evKnown);
    output.value = ac < EV ? ramAt(state, ac).bytes[ac & 0x3f] : ev;
    output.required = known ? (ac < CGRAM ? 0xff : 0x1f) : 0;
    output.address = ac;
    output.rule = iconsWrapped ? 'icon-wrap' : 'read-pipeline';
    if (ac === EV && state.registers.restored.has('ev')) coverage.addressed('reset restores EV');
    coverage.fetched(ac, `read ${ramName(ac)}`);
    if (ac < EV) this.advance('read');
    else this.loseAddress('icons');
  }

  private storeInRam(address: number, byte: number): void {
    const { state, chip } = this;
    const deadline = chip.deadline();
    const time = chip.now();
    ramAt(state, address).write(address & 0x3f, byte, deadline, time);
    if (address < CGRAM) state.cgramUsed ||= byte < chip.variant.cgramCodes;
    else if (address >= ICONS) state.pastIconWrap[address - ICONS] = state.registers.iconsWrapped;
    else for (let row = 0; row < 8; row++) state.cgram.touch((address & 0x38) + row, deadline, time);
    chip.coverage.stored(address);
    this.advance('write');
  }

  private storeVolume(byte: number): void {
    const r = this.state.registers;
    const { coverage } = this.chip;
    if (r.iconsWrapped) coverage.addressed('EV write keeps the address');
    r.ev = byte & 0x1f;
    r.evKnown = true;
    r.restored.delete('ev');
    coverage.stored(EV);
    this.wrapIcons();
  }

  /** A write went to an unknown address. */
  private forget(where: 'icons' | 'anywhere'): void {
    const { registers, icons, ddram, cgram } = this.state;
    for (const ram of where === 'icons' ? [icons] : [icons, ddram, cgram]) ram.forget();
    registers.evKnown = false;
  }

  /** AC has come to DDRAM 00h only by the rule `reset-defaults`. */
  private restoreAddress(from: number, point: string): void {
    const r = this.state.registers;
    r.restored.set('ac', from);
    r.restoredAt = this.chip.now();
    this.chip.coverage.addressed(point);
    if (this.chip.waived('reset-defaults')) this.loseAddress('anywhere');
  }

  /** AC has stayed within ICONRAM, or at EV, only by the rule `icon-wrap`. */
  private wrapIcons(): void {
    this.state.registers.iconsWrapped = true;
    if (this.chip.waived('icon-wrap')) this.loseAddress('icons');
  }

  private loseAddress(where: 'icons' | 'anywhere'): void {
    this.state.registers.acLost ??= where;
    this.chip.screen.version++;
  }

  private advance(by: 'read' | 'write'): void {
    const { ac } = this.state.registers;
    const wrap = (ac & 0x0f) === 0x0f && WRAPS.get(ac);
    if (wrap) this.chip.coverage.addressed(`${wrap} by ${by}`);
    this.moveTo(successor(ac));
    if (ac === EV - 1) this.wrapIcons();
  }

  private moveTo(address: number): void {
    const r = this.state.registers;
    const { chip } = this;
    if (r.c) {
      this.touchCursor(r.ac);
      this.touchCursor(address);
      if (chip.waived('cursor-shape') && !(chip.picture.shows(r.ac) && chip.picture.shows(address))) chip.reshape();
    }
    r.ac = address;
  }

  /** Frees the cell at an address, if a cursor can show there. */
  private touchCursor(address: number): void {
    const { c, b } = this.state.registers;
    const { chip } = this;
    if (!c || (address >= CGRAM && !(b && address >= ICONS && address < EV))) return;
    ramAt(this.state, address).touch(address & 0x3f, chip.deadline(), chip.now());
    chip.screen.version++;
  }
}
