import type { Surroundings } from '../controller.js';
import type { Decoded } from '../instructions.js';
import type { Row } from './instructions.js';
import type { Memory } from './memory.js';
import type { State } from './state.js';
import type { Unknowns } from './unknowns.js';

type Shaping = 'be' | 'dh' | 'rev' | 'd' | 'c' | 'b' | 'bid' | 'bw' | 'hs' | 'sq';

/** The S6A0074's instructions that set mode registers, and what each change does to the picture and the scan. */
export class Modes {
  constructor(
    private readonly state: State,
    private readonly memory: Memory,
    private readonly unknown: Unknowns,
    private readonly chip: Surroundings,
  ) {}

  /** Whether an instruction, or an undefined code, would change the scan and not just the picture. */
  changesScan(instruction: Decoded<Row> | undefined): boolean {
    const r = this.state.registers;
    switch (instruction?.name) {
      case 'Power Down':
        return instruction.values.PD !== r.pd;
      case 'Display Control':
        return instruction.values.D !== r.d;
      case 'Extended Function Set':
        return instruction.values.FW !== r.fw || instruction.values.NW !== r.nw;
      case 'Function Set RE=0':
      case 'Function Set RE=1':
        return !r.nw && instruction.values.N !== r.n;
      default:
        return instruction === undefined;
    }
  }

  powerDown(PD: number): void {
    const r = this.state.registers;
    const woke = PD < r.pd;
    r.pd = PD;
    this.chip.rescan(woke);
  }

  entryMode(increment: number, S: number): void {
    const r = this.state.registers;
    r.increment = increment;
    r.s = S;
  }

  segmentDirection(BID: number): void {
    this.set('bid', BID);
    this.mirror();
  }

  displayControl(D: number, C: number, B: number): void {
    const r = this.state.registers;
    const turnedOn = D > r.d;
    if (B > r.b) this.chip.screen.blinkStarts[0]++;
    this.set('d', D);
    this.set('c', C);
    this.set('b', B);
    this.chip.rescan(turnedOn);
  }

  extendedFunctionSet(FW: number, BW: number, NW: number): void {
    const r = this.state.registers;
    if (BW !== r.bw) this.chip.screen.blinkStarts[0]++;
    this.set('bw', BW);
    this.setFormat(r.n, NW, FW, r.nUnknown);
  }

  /** DH chooses whether these are the groups that shift (DS) or those that scroll (HS). */
  enableGroups(groups: number): void {
    const r = this.state.registers;
    if (r.dh) r.ds = groups;
    else this.set('hs', groups);
  }

  scrollQuantity(SQ: number): void {
    this.set('sq', SQ);
  }

  /** With IE low, DH and REV do not exist. */
  functionSetWithoutRe(DL: number, N: number, DH: number, REV: number): void {
    const { ie } = this.state;
    this.set('dh', ie ? DH : 0);
    this.set('rev', ie ? REV : 0);
    this.functionSet(DL, N, 0);
  }

  functionSetWithRe(DL: number, N: number, BE: number): void {
    if (BE > this.state.registers.be) this.chip.screen.blinkStarts[1]++;
    this.set('be', BE);
    this.functionSet(DL, N, 1);
  }

  private functionSet(DL: number, N: number, RE: number): void {
    const r = this.state.registers;
    r.dl = DL;
    r.re = RE;
    // N "is variable only when NW bit of extended function set instruction is Low" (Function Set).
    this.setFormat(r.nw ? r.n : N, r.nw, r.fw, this.unknown.nAfterSetting(N));
  }

  /** Sets a register that shapes the picture. */
  private set(name: Shaping, value: number): void {
    const r = this.state.registers;
    if (r[name] !== value) this.chip.freePicture();
    r[name] = value;
  }

  private mirror(): void {
    const { bid, fw } = this.state.registers;
    this.chip.screen.mirrored = bid * (fw ? 78 : 80);
  }

  private setFormat(n: number, nw: number, fw: number, nUnknown: boolean): void {
    const r = this.state.registers;
    const before = { lines: r.lines, unknown: r.linesUnknown, fw: r.fw };
    Object.assign(r, { n, nw, fw, nUnknown });
    const modeChanged = r.lines !== before.lines || r.linesUnknown !== before.unknown;
    if (!modeChanged && fw === before.fw) return;
    if (modeChanged) this.memory.changeLineMode();
    this.mirror();
    this.chip.freePicture();
    this.chip.rescan(true);
  }
}
