import type { Surroundings } from '../controller.js';
import { range } from '../format.js';
import type { Layout, Situation } from '../lcd/screen.js';
import {
  COLUMNS,
  DEFAULTS,
  isValidDuty,
  type Registers,
  ROWS,
  type ScanSetting,
  type Setting,
  type State,
} from './registers.js';
import type { Unknowns } from './unknowns.js';

/** Table 26: a line is two clocks. */
export function layoutOf({ duty, initialCom, shl, nLine }: Registers): Layout {
  const pins = range(duty).map((row) => (initialCom + row) % ROWS);
  return {
    lines: duty,
    minClocks: 2,
    maxClocks: 2,
    referenceClocks: 2,
    iconLine: false,
    inversion: nLine ? nLine + 1 : 0,
    com: shl ? pins.map((pin) => ROWS - 1 - pin) : pins,
    secondIconCom: -1,
  };
}

/** Writes the registers that shape the picture and the scan, and tells the screen what each change sets free. */
export class Display {
  private layout = layoutOf(DEFAULTS);

  constructor(
    private readonly state: State,
    private readonly unknown: Unknowns,
    private readonly chip: Surroundings,
    /** Tells the screen of something that is a scan event for some clones only. */
    private readonly mayRestart: () => void,
  ) {}

  situation(): Situation {
    const { d, oscillator, powerSave } = this.state.registers;
    return {
      layout: this.layout,
      on: d === 1,
      clocked: oscillator,
      asleep: powerSave,
      outputsUnknown: this.unknown.outputs,
    };
  }

  /** RESETB has restored the registers. */
  reset(): void {
    this.layout = layoutOf(this.state.registers);
    this.chip.screen.mirrored = this.chip.screen.scroll = 0;
  }

  /** Returns whether the register changed. */
  setPicture(name: Setting | 'd', value: number): boolean {
    const r = this.state.registers;
    if (r[name] === value) return false;
    r[name] = value;
    this.chip.screen.mirrored = r.adc * COLUMNS;
    this.chip.screen.scroll = r.initialLine;
    this.chip.freePicture();
    return true;
  }

  setScan(name: ScanSetting, value: number): void {
    const r = this.state.registers;
    if (name === 'shl' && r.shlUnknown) this.setShlUnknown(false);
    const changed = this.setPicture(name, value);
    if (changed) this.layout = layoutOf(r);
    this.chip.rescan(changed);
  }

  setDuty(duty: number): void {
    if (isValidDuty(duty)) this.setScan('duty', duty);
  }

  /** Losing SHL, and setting it again, are scan events for a clone whose Reset instruction clears it. */
  setShlUnknown(unknown: boolean): void {
    this.state.registers.shlUnknown = unknown;
    this.mayRestart();
  }

  setOn(d: number): void {
    const changed = this.setPicture('d', d);
    this.chip.rescan(changed && d === 1);
  }

  startOscillator(): void {
    const r = this.state.registers;
    const started = !r.oscillator;
    r.oscillator = true;
    this.chip.rescan(started);
  }

  setPowerSave(on: boolean): void {
    const r = this.state.registers;
    const woke = r.powerSave && !on;
    r.powerSave = on;
    this.chip.rescan(woke);
  }
}
