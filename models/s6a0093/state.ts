import { Ram } from '../lcd/ram.js';
import { POWER_OFF } from '../lcd/voltages.js';
import { type Register, ramRegister, registerTable } from '../register.js';

/** Addresses as the model counts them: the two address spaces of the chip, one after the other. */
export const CGRAM = 0x40;
export const ICONS = 0x80;
export const EV = 0x90;
export const TE = 0x91;

/** The registers whose return to 0 at reset can be seen before an instruction sets them. */
export const RESTORABLE = ['dh', 'ls', 'bs', 'n', 's', 'cg', 'ps', 'ev'] as const;
export type Restorable = (typeof RESTORABLE)[number];

/** The registers, as reset leaves them (S6A0093, Hardware Reset). */
export class Registers {
  dh = 0;
  os = 0;
  ps = 0;
  n = 0;
  s = 0;
  cg = 0;
  ls = 0;
  bs = 0;
  power = POWER_OFF;
  c = 0;
  b = 0;
  d = 0;
  ev = 0;
  evKnown = true;
  ac = 0;
  /** Where AC may be, when that is not known. */
  acUnknown: 'icons' | 'anywhere' | undefined = undefined;
  /** Since AC was set, it has wrapped within ICONRAM or has stayed at EV. */
  iconsWrapped = false;
  /** What was put back to its default and has not been set since, with the value that it had before. */
  readonly restored = new Map<Restorable | 'ac', number>();
  /** When reset, or Return Home, last did so. */
  restoredAt = 0;
  /** With `sleep-access` waived: what was last changed during sleep. `display` stands for C, B and D. */
  readonly doubted = new Set<Restorable | 'display' | 'ac'>();
}

export class State {
  registers = new Registers();
  readonly ddram = new Ram(64, 0x20);
  readonly cgram = new Ram(64);
  readonly icons = new Ram(16);
  /** Which icon addresses were last written after AC had wrapped. */
  readonly pastIconWrap = new Array<boolean>(16).fill(false);
  /** The addresses that were last written only by a ruled reading, with that rule. */
  readonly ruledWrites = new Map<number, string>();
  /** Some DDRAM cell has held a code that can show CGRAM. */
  cgramUsed = false;
}

/** The RAM that holds an address below EV. */
export function ramAt(state: State, address: number): Ram {
  if (address < CGRAM) return state.ddram;
  return address < ICONS ? state.cgram : state.icons;
}

export function ramName(address: number): string {
  if (address < CGRAM) return 'DDRAM';
  if (address < ICONS) return 'CGRAM';
  return address < EV ? 'ICONRAM' : 'EV';
}

/** By the names of Table 10. `kept` says whether the device may have kept a register through reset. */
export function listRegisters(r: Registers, kept: (name: Restorable) => boolean): Register[] {
  const ram = ramName(Math.min(r.ac, ICONS));
  return [
    ramRegister(['DDRAM', 'CGRAM', 'ICONRAM'], r.acUnknown === 'anywhere' ? undefined : ram),
    ...registerTable([
      ['AC', 7, r.ac & 0x7f, r.acUnknown !== undefined],
      ['D', 1, r.d],
      ['C', 1, r.c],
      ['B', 1, r.b],
      ['N', 1, r.n, kept('n')],
      ['S', 1, r.s, kept('s')],
      ['CG', 1, r.cg, kept('cg')],
      ['DH', 2, r.dh, kept('dh')],
      ['LS', 2, r.ls, kept('ls')],
      ['OS', 1, r.os],
      ['PS', 1, r.ps, kept('ps')],
      ['BS', 1, r.bs, kept('bs')],
      ['VC', 1, r.power.VC],
      ['VR', 1, r.power.VR],
      ['VF', 1, r.power.VF],
      ['EV', 5, r.ev, !r.evKnown || kept('ev')],
    ]),
  ];
}
