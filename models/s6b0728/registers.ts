import { Ram } from '../lcd/ram.js';
import { POWER_OFF } from '../lcd/voltages.js';
import { type Register, registerTable } from '../register.js';

export const COLUMNS = 132;
export const ROWS = 128;

/** The registers whose change is a scan event, and all that shape the picture. */
export const SCAN_SETTINGS = ['initialCom', 'duty', 'nLine', 'shl'] as const;
export const SETTINGS = [...SCAN_SETTINGS, 'initialLine', 'adc', 'rev', 'eon'] as const;
export type ScanSetting = (typeof SCAN_SETTINGS)[number];
export type Setting = (typeof SETTINGS)[number];

/** The registers, as RESETB leaves them (S6B0728, Reset Circuit). */
export class Registers {
  page = 0;
  column = 0;
  modifyRead = false;
  savedColumn = 0;
  d = 0;
  initialLine = 0;
  initialCom = 0;
  duty = ROWS;
  rev = 0;
  nLine = 0;
  eon = 0;
  power = POWER_OFF;
  stepUp = 0;
  resistor = 0;
  ev = 0x20;
  bias = 7;
  shl = 0;
  adc = 0;
  oscillator = false;
  powerSave = false;

  /** The bits of the column, and of its saved copy, that are known. */
  columnKnown = 0xff;
  savedKnown = 0xff;
  /** The Reset instruction may or may not have cleared SHL. */
  shlUnknown = false;
  /** With `wake` waived: leaving power save may have lost these, until they are set again. */
  oscillatorUnknown = false;
  displayUnknown = false;
}

export const DEFAULTS: Readonly<Registers> = new Registers();

export class State {
  registers = new Registers();
  readonly ram = new Ram(16 * COLUMNS);
}

/** Set Duty ignores any other value. */
export function isValidDuty(duty: number): boolean {
  return duty >= 16 && duty <= ROWS;
}

const BUSY = 0x80;
const ADC = 0x40;
const ON = 0x20;
const RES = 0x10;

/**
 * Read Status, and its required bits. ADC reads 1 for the normal direction, and ON reads 0 for display on.
 * `settling` is the first microsecond of RESETB low, or the one after either kind of reset.
 */
export function statusByte(r: Registers, inReset: boolean, settling: boolean): { value: number; required: number } {
  const value = (inReset ? BUSY | RES : 0) | (r.adc ? 0 : ADC) | (r.d ? 0 : ON);
  if (inReset) return { value, required: settling ? 0 : 0xff };
  return { value, required: 0xff & ~(settling ? BUSY | RES : 0) & ~(r.displayUnknown ? ON : 0) };
}

/** By the names of Table 17. Where it uses a letter twice or has none, the name is the instruction's. */
export function listRegisters(r: Registers): Register[] {
  return registerTable([
    ['page', 4, r.page],
    ['column', 8, r.column, r.columnKnown !== 0xff],
    ['modify-read', 1, r.modifyRead],
    ['D', 1, r.d, r.displayUnknown],
    ['ADC', 1, r.adc],
    ['SHL', 1, r.shl, r.shlUnknown],
    ['REV', 1, r.rev],
    ['EON', 1, r.eon],
    ['initial line', 7, r.initialLine],
    ['initial COM0', 7, r.initialCom],
    ['duty', 8, r.duty],
    ['N-line', 5, r.nLine],
    ['oscillator', 1, r.oscillator, r.oscillatorUnknown],
    ['power save', 1, r.powerSave],
    ['VC', 1, r.power.VC],
    ['VR', 1, r.power.VR],
    ['VF', 1, r.power.VF],
    ['DC', 3, r.stepUp],
    ['R', 3, r.resistor],
    ['bias', 3, r.bias],
    ['EV', 6, r.ev],
  ]);
}
