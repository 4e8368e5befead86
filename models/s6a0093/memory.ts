import type { Surroundings } from '../controller.js';
import { hex } from '../format.js';
import { CGRAM, EV, ICONS, type Registers, ramAt, type State, TE } from './state.js';
import type { Unknowns } from './unknowns.js';
import type { Variant } from './variants.js';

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
    private readonly variant: Variant,
    private readonly unknown: Unknowns,
    private readonly chip: Surroundings,
  ) {}

  setAddress(address: number): void {
    this.unknown.addressSet();
    this.output.required = 0;
    this.written = -1;
    this.moveTo(address);
  }

  returnHome(): void {
    const { ac, acUnknown } = this.state.registers;
    this.setAddress(0);
    if (ac >= ICONS || acUnknown) this.unknown.addressRestored(ac);
  }

  /** The registers were `old`, and have just been reset. `busy` says that the last write had not run its time. */
  reset(old: Registers, busy: boolean): void {
    this.unknown.reset(busy ? this.written : -1);
    this.output.required = 0;
    this.written = -1;
    const ruled = old.ac !== 0 && this.variant.ruledResets.includes('ac');
    if (old.ac >= ICONS || old.acUnknown || ruled) this.unknown.addressRestored(old.ac);
  }

  /** With `sleep-access` waived, a clone may have left AC and the output register as they were before it slept. */
  wake(): void {
    if (!this.state.registers.doubted.delete('ac')) return;
    this.unknown.loseAddress('anywhere');
    this.output.required = 0;
  }

  /** Write Data. */
  store(byte: number): void {
    const { ac, acUnknown } = this.state.registers;
    this.output.required = 0;
    this.written = ac;
    this.chip.screen.version++;
    this.unknown.addressUsed();
    if (acUnknown) this.unknown.forget(acUnknown);
    else if (ac < EV) this.storeInRam(ac, byte);
    else if (ac === EV) this.storeVolume(byte);
    else this.storeOutOfRange(ac);
  }

  /** A clone may move AC, and so the cursor, at either edge of a read strobe. */
  startRead(): void {
    const { ac } = this.state.registers;
    this.touchCursor(ac);
    this.touchCursor(successor(ac));
  }

  /** Read Data: loads the output register, and moves AC on. */
  fetch(): void {
    const { state, output } = this;
    const { ac, ev, iconsWrapped } = state.registers;
    const ruled = this.unknown.ruleOfAccess(ac, 'read');
    this.written = -1;
    this.unknown.addressUsed();
    output.value = ac < EV ? ramAt(state, ac).bytes[ac & 0x3f] : ev;
    output.required = ruled && this.chip.waived(ruled) ? 0 : this.knownBits();
    output.address = ac;
    output.rule = ruled ?? state.ruledWrites.get(ac) ?? (iconsWrapped ? 'icon-wrap' : 'read-pipeline');
    if (ac < EV) this.advance();
    else this.unknown.loseAddress('icons');
  }

  /** The known bits of the byte at AC. Only DDRAM is eight bits wide (rule `unused-bits`). */
  private knownBits(): number {
    const { ac, acUnknown, evKnown } = this.state.registers;
    if (acUnknown || ac > EV) return 0;
    if (ac === EV) return evKnown ? 0x1f : 0;
    if (!ramAt(this.state, ac).known[ac & 0x3f]) return 0;
    return ac < CGRAM ? 0xff : 0x1f;
  }

  private storeInRam(address: number, byte: number): void {
    const { state, chip } = this;
    const deadline = chip.deadline();
    const time = chip.now();
    ramAt(state, address).write(address & 0x3f, byte, deadline, time);
    if (!this.surelyStored(address)) ramAt(state, address).forget(address & 0x3f, 1);
    if (address < CGRAM) state.cgramUsed ||= byte < this.variant.cgramCodes;
    else if (address >= ICONS) state.pastIconWrap[address - ICONS] = state.registers.iconsWrapped;
    else for (let row = 0; row < 8; row++) state.cgram.touch((address & 0x38) + row, deadline, time);
    this.advance();
  }

  /** Notes the ruled reading that a write rests on, and returns false if that is waived. */
  private surelyStored(address: number): boolean {
    const { ruledWrites } = this.state;
    const ruled = this.unknown.ruleOfAccess(address, 'write');
    if (ruled) ruledWrites.set(address, ruled);
    else if (ruledWrites.size > 0) ruledWrites.delete(address);
    return !ruled || !this.chip.waived(ruled);
  }

  /** A write to EV leaves AC where it is. */
  private storeVolume(byte: number): void {
    const r = this.state.registers;
    r.ev = byte & 0x1f;
    r.evKnown = this.surelyStored(EV);
    r.restored.delete('ev');
    this.unknown.iconsWrapped();
  }

  private storeOutOfRange(address: number): void {
    const place = address === TE ? 'test register' : 'reserved icon address';
    this.chip.warn('address-range', `a write to the ${place} ${hex(address & 0x1f)}h`);
    if (address > TE) this.unknown.loseAddress('icons');
  }

  private advance(): void {
    const { ac } = this.state.registers;
    this.moveTo(successor(ac));
    if (ac === EV - 1) this.unknown.iconsWrapped();
  }

  private moveTo(address: number): void {
    const r = this.state.registers;
    if (r.c) {
      this.touchCursor(r.ac);
      this.touchCursor(address);
      this.unknown.cursorMoved(r.ac, address);
    }
    r.ac = address;
  }

  /** Frees the cell at an address, if a cursor can show there. */
  private touchCursor(address: number): void {
    const { c, b } = this.state.registers;
    const { chip } = this;
    const blinkingIcon = b && address >= ICONS && address < EV;
    if (!c || (address >= CGRAM && !blinkingIcon)) return;
    ramAt(this.state, address).touch(address & 0x3f, chip.deadline(), chip.now());
    chip.screen.version++;
  }
}
