import type { Target } from '../bus/target.js';
import { range } from '../format.js';
import type { Layout, Screen, Situation } from '../lcd/screen.js';
import { COLUMNS, causePoint, Registers, ROWS, type ScanSetting, type Setting } from './registers.js';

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
  r = new Registers();
  private layout = layoutOf(this.r);

  constructor(
    private readonly chip: Pick<Target, 'edge' | 'time' | 'happened'> & { readonly screen: Screen },
    private readonly waived: (rule: string) => boolean,
  ) {}

  situation(): Situation {
    const { r } = this;
    const orderOpen = r.shlLost || ((r.shl === 1 || r.initialCom > 0) && this.waived('com-order'));
    const vague = !r.powerSave && (r.oscillatorLost || r.displayLost || (orderOpen && r.d === 1));
    return { layout: this.layout, on: r.d === 1, clocked: r.oscillator, asleep: r.powerSave, vague };
  }

  /** RESETB. */
  reset(): void {
    this.r = this.r.afterResetPin();
    this.layout = layoutOf(this.r);
    this.chip.screen.mirrored = 0;
  }

  /** Returns whether the register changed. */
  setPicture(name: Setting | 'd', value: number): boolean {
    const { screen, edge, time } = this.chip;
    if (!this.r.set(name, value)) return false;
    screen.mirrored = this.r.adc * COLUMNS;
    screen.freeAll(edge, time, 0);
    return true;
  }

  /** Returns whether the register changed. */
  setScan(name: ScanSetting, value: number): boolean {
    if (name === 'shl' && this.r.shlLost) this.setShlLost(false);
    const changed = this.setPicture(name, value);
    if (changed) this.layout = layoutOf(this.r);
    else if (this.r.d) this.r.causes.set(name, causePoint('rewriting keeps the scan', name));
    this.rescan(changed);
    return changed;
  }

  /** Losing SHL, and setting it again, are scan events for a clone whose Reset instruction clears it. */
  setShlLost(lost: boolean): void {
    this.r.shlLost = lost;
    this.chip.screen.update(this.situation(), this.chip.edge, 0, 'may-restart');
  }

  setOn(d: number): void {
    if (d & this.r.d) this.chip.happened('Display Control while on keeps the scan');
    this.r.displayLost = false;
    this.rescan(this.setPicture('d', d) && d === 1);
  }

  startOscillator(): void {
    const started = !this.r.oscillator;
    this.r.oscillator = true;
    this.r.oscillatorLost = false;
    this.rescan(started);
  }

  setPowerSave(on: boolean): void {
    const { r } = this;
    const woke = r.powerSave && !on;
    r.powerSave = on;
    if (woke) {
      this.chip.happened('wake');
      r.oscillatorLost = r.displayLost = this.waived('wake');
    }
    this.rescan(woke);
  }

  private rescan(event: boolean): void {
    this.chip.screen.update(this.situation(), this.chip.edge, 0, event ? 'restart' : undefined);
  }
}
