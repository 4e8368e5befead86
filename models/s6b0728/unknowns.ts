import type { Surroundings } from '../controller.js';
import type { Behaviour } from '../instructions.js';
import { INSTRUCTIONS, type Row } from './instructions.js';
import type { State } from './registers.js';

/** What cannot be required of an S6B0728, because a rule is open or waived. */
export class Unknowns {
  constructor(
    private readonly state: State,
    private readonly chip: Surroundings,
  ) {}

  /** Each is called just before the instruction is carried out. */
  readonly instructions: Partial<Behaviour<Row>> = {
    'ADC Select': ({ ADC }) => this.changeAdc(ADC),
    'Display Control': () => {
      this.state.registers.displayUnknown = false;
    },
    'Oscillator On': () => {
      this.state.registers.oscillatorUnknown = false;
    },
    'Release Power Save': () => {
      const r = this.state.registers;
      if (r.powerSave) r.oscillatorUnknown = r.displayUnknown = this.chip.waived('wake');
    },
    'Data Length': () => {
      // A clone that follows Figure 4 takes E8h as undefined, on any bus.
      if (this.chip.waived('data-length')) this.chip.screen.lose();
    },
  };

  /** Whether nothing is required of COM and SEG. */
  get outputs(): boolean {
    const r = this.state.registers;
    if (r.powerSave) return false;
    if (r.oscillatorUnknown || r.displayUnknown) return true;
    if (!r.d) return false;
    return r.shlUnknown || ((r.shl === 1 || r.initialCom > 0) && this.chip.waived('com-order'));
  }

  /** Whether it is unknown which RAM line each row shows. */
  get lines(): boolean {
    return this.state.registers.initialLine > 0 && this.chip.waived('com-order');
  }

  /** Whether the bus may not work: with `wake` waived, only Set and Release Power Save work in power save. */
  get bus(): boolean {
    return this.state.registers.powerSave && this.chip.waived('wake');
  }

  /** Any byte on the instruction register comes. A second byte counts as the opcode with its value. */
  instructionByte(byte: number): void {
    const name = INSTRUCTIONS.decode(byte)?.name;
    if (name !== 'Set Power Save' && name !== 'Release Power Save') this.transfer();
  }

  /** Any other transfer comes. */
  transfer(): void {
    if (this.bus) this.chip.screen.lose();
  }

  resetPin(): void {
    // RESETB keeps the RAM, so it cannot mend what a clone did to it while its state was unknown.
    if (this.chip.screen.lost) this.state.ram.forget();
    this.changeAdc(0);
  }

  /** The other reading of ADC mirrors bytes as they are written, so after a change the RAM could show either way. */
  private changeAdc(adc: number): void {
    if (adc !== this.state.registers.adc && this.chip.waived('adc')) this.state.ram.forget();
  }
}
