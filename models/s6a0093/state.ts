import { Ram } from '../lcd/ram.js';
import { POWER_OFF } from '../lcd/voltages.js';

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
}

export class State {
  registers = new Registers();
  readonly ddram = new Ram(64, 0x20);
  readonly cgram = new Ram(64);
  readonly icons = new Ram(16);
  /** Which icon addresses were last written after AC had wrapped. */
  readonly pastIconWrap = new Array<boolean>(16).fill(false);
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
