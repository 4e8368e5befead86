import type { Surroundings } from '../controller.js';
import { firstTallRow, isVisible, isWrapped } from './layout.js';
import { CGRAM, EV, ICONS, RESTORABLE, type Registers, type Restorable, ramAt, type State } from './state.js';
import type { Variant } from './variants.js';

/** Whether a register is at its default only by the rule `reset-defaults`. */
export function restoredByRule(r: Registers, variant: Variant, name: Restorable): boolean {
  return r.restored.has(name) && variant.ruledResets.includes(name);
}

/** What cannot be required of an S6A0093, because a rule is open or waived. */
export class Unknowns {
  /** CK runs while the oscillator is on, which the datasheets forbid. */
  twoClocks = false;

  constructor(
    private readonly state: State,
    private readonly variant: Variant,
    private readonly chip: Surroundings,
  ) {}

  /** Whether the device may have kept this register through reset, or through an instruction that came during sleep. */
  register(name: Restorable): boolean {
    const r = this.state.registers;
    return r.doubted.has(name) || (restoredByRule(r, this.variant, name) && this.chip.waived('reset-defaults'));
  }

  /** Whether the device may be ignoring everything but Power Save. */
  get dormant(): boolean {
    return this.state.registers.ps === 1 && this.chip.waived('sleep-access');
  }

  /** Whether nothing is required of COM and SEG. The datasheet describes sleep only with the oscillator off. */
  get outputs(): boolean {
    const { d, os, ps, doubted } = this.state.registers;
    if (ps) return os === 1 && !this.chip.exact;
    if (doubted.has('display') || (this.twoClocks && !this.chip.exact)) return true;
    return d === 1 && (this.register('n') || this.register('s'));
  }

  /** Whether the characters go unchecked. */
  get text(): boolean {
    const r = this.state.registers;
    if (firstTallRow(r.dh, r.n) >= 0 && this.chip.waived('double-height')) return true;
    if (r.c && (r.acUnknown === 'anywhere' || this.cursorMayStray(r.ac))) return true;
    return this.register('dh') || this.register('ls') || this.register('cg');
  }

  /** Whether the visible line that starts at this DDRAM address goes unchecked. */
  line(address: number): boolean {
    return isWrapped(this.state.registers, address) && this.chip.waived('line-wrap');
  }

  /** Whether the underline goes unchecked. */
  get underline(): boolean {
    const { c, b } = this.state.registers;
    return c === 1 && b === 0 && this.chip.waived('cursor-shape');
  }

  /** Notes in the registers that reset makes what it has restored, which a clone may have kept. */
  noteRestored(fresh: Registers): void {
    const old = this.state.registers;
    for (const name of RESTORABLE) if (old[name] || this.register(name)) fresh.restored.set(name, old[name]);
    fresh.restoredAt = this.chip.now();
  }

  /** Reset keeps the RAMs, so it mends neither a lost state nor a write that it cut short (`cutWrite`, or -1). */
  reset(cutWrite: number): void {
    const { state, chip } = this;
    if (chip.screen.lost) this.forget('anywhere');
    else if (!chip.exact && cutWrite >= 0 && cutWrite < EV) ramAt(state, cutWrite).forget(cutWrite & 0x3f, 1);
    state.registers.evKnown = true;
  }

  /** An instruction has set a register, to a value that `changes` it or not. */
  registerSet(name: Restorable | 'display', changes: boolean): void {
    const { doubted } = this.state.registers;
    if (!this.dormant) doubted.delete(name);
    else if (changes) doubted.add(name);
  }

  /** AC is about to be set or moved. */
  addressUsed(): void {
    if (this.dormant) this.state.registers.doubted.add('ac');
  }

  /** The ruled reading that a read or a write at this address rests on, if there is one. */
  ruleOfAccess(address: number, access: 'read' | 'write'): string | undefined {
    const { ps, cg } = this.state.registers;
    const { followsSister } = this.variant;
    const inCgram = address >= CGRAM && address < ICONS;
    const rules = [];
    if (ps) rules.push('sleep-access');
    // Only the S6A0093's datasheet says that CGRAM "can be written regardless of CG bit".
    if (inCgram && (!cg || this.register('cg')) && (access === 'read' || followsSister)) rules.push('cgram-off');
    if (address === EV && access === 'read' && followsSister) rules.push('volume-read');
    return rules.find((rule) => this.chip.waived(rule)) ?? rules[0];
  }

  /** The host has done what only this rule gives a result for. */
  restsOn(rule: 'nop' | 'serial-deselect'): void {
    if (this.chip.waived(rule) && !this.chip.screen.inReset) this.chip.screen.lose();
  }

  addressSet(): void {
    const r = this.state.registers;
    this.addressUsed();
    if (r.acUnknown && r.c) this.chip.freePicture();
    r.acUnknown = undefined;
    r.iconsWrapped = false;
    r.restored.delete('ac');
  }

  /** AC has come to DDRAM 00h only by the rule `reset-defaults`. */
  addressRestored(from: number): void {
    const r = this.state.registers;
    r.restored.set('ac', from);
    r.restoredAt = this.chip.now();
    if (this.chip.waived('reset-defaults')) this.loseAddress('anywhere');
  }

  /** AC has stayed within ICONRAM, or at EV, only by the rule `icon-wrap`. */
  iconsWrapped(): void {
    this.state.registers.iconsWrapped = true;
    if (this.chip.waived('icon-wrap')) this.loseAddress('icons');
  }

  cursorMoved(from: number, to: number): void {
    if (this.cursorMayStray(from) || this.cursorMayStray(to)) this.chip.freePicture();
  }

  loseAddress(where: 'icons' | 'anywhere'): void {
    const r = this.state.registers;
    if (r.acUnknown !== 'anywhere') r.acUnknown = where;
    this.chip.screen.version++;
  }

  /** A write went to an unknown address. */
  forget(where: 'icons' | 'anywhere'): void {
    const { registers, icons, ddram, cgram } = this.state;
    for (const ram of where === 'icons' ? [icons] : [icons, ddram, cgram]) ram.forget();
    registers.evKnown = false;
  }

  /** With `cursor-shape` waived, a cursor at a hidden address may show on any cell. */
  private cursorMayStray(address: number): boolean {
    return this.chip.waived('cursor-shape') && !isVisible(this.state.registers, address);
  }
}
