import type { Memory } from './memory.js';
import { DOUBT, type State } from './state.js';
import type { Surroundings } from './surroundings.js';

type Shaping = 'be' | 'dh' | 'rev' | 'd' | 'c' | 'b' | 'bid' | 'bw' | 'hs' | 'sq';

const bit = (byte: number, position: number): number => (byte >> position) & 1;

/** The S6A0074's instructions that set mode registers, and what each change does to the picture and the scan. */
export class Modes {
  constructor(
    private readonly state: State,
    private readonly memory: Memory,
    private readonly chip: Surroundings,
  ) {}

  powerDown(byte: number): void {
    const r = this.state.registers;
    const woke = bit(byte, 0) < r.pd;
    if (woke) this.chip.coverage.happened('wake');
    r.pd = bit(byte, 0);
    this.chip.rescan(woke);
  }

  segmentDirection(byte: number): void {
    this.set('bid', bit(byte, 0));
    this.mirror();
  }

  displayControl(byte: number): void {
    const r = this.state.registers;
    const d = bit(byte, 2);
    const turnedOn = d > r.d;
    if (d && r.d) this.chip.coverage.happened('Display Control while on keeps the scan');
    if (bit(byte, 0) > r.b) this.chip.screen.blinkStarts[0]++;
    this.set('d', d);
    this.set('c', bit(byte, 1));
    this.set('b', bit(byte, 0));
    this.chip.rescan(turnedOn);
  }

  extendedFunctionSet(byte: number): void {
    const r = this.state.registers;
    if (bit(byte, 1) !== r.bw) this.chip.screen.blinkStarts[0]++;
    this.set('bw', bit(byte, 1));
    this.setFormat(r.n, bit(byte, 0), bit(byte, 2), r.nLost);
  }

  enableGroups(byte: number): void {
    const r = this.state.registers;
    if (r.doubts & DOUBT.dhAndRev) r.doubts |= DOUBT.groups;
    if (r.dh) r.ds = byte & 0xf;
    else this.set('hs', byte & 0xf);
  }

  scrollQuantity(byte: number): void {
    this.set('sq', byte & 0x3f);
  }

  functionSet(byte: number): void {
    const { registers: r, ie } = this.state;
    const { chip } = this;
    const n = bit(byte, 3);
    if (chip.waived('function-set')) this.doubtLowBits(bit(byte, 2), byte & 3);
    r.dl = bit(byte, 4);
    r.re = bit(byte, 2);
    if (r.re) {
      if (bit(byte, 1) > r.be) chip.screen.blinkStarts[1]++;
      this.set('be', bit(byte, 1));
    } else {
      if (!ie && (byte & 3) === 3) chip.coverage.happened('IE low ignores DH and REV');
      this.set('dh', bit(byte, 1) & ie);
      this.set('rev', byte & ie);
    }
    this.setFormat(n, r.nw, r.fw, !chip.exact && r.nw === 1 && (r.nLost || n !== r.n));
  }

  /** Sets a register that shapes the picture. */
  private set(name: Shaping, value: number): void {
    const r = this.state.registers;
    if (r[name] !== value) this.chip.reshape();
    r[name] = value;
  }

  private mirror(): void {
    const { bid, fw } = this.state.registers;
    this.chip.screen.mirrored = bid * (fw ? 78 : 80);
  }

  /**
   * With `function-set` waived, a clone may go by the old RE and so put the low bits in the other place, or may act on
   * bits that the rule ignores. Each place is sure again once it is set with RE unchanged and those bits at 0.
   */
  private doubtLowBits(re: number, bits: number): void {
    const { registers: r, ie } = this.state;
    const before = r.doubts;
    const place = re ? DOUBT.be : DOUBT.dhAndRev;
    const ignored = re ? 0b01 : ie ? 0b00 : 0b11;
    if (re === r.re) r.doubts = bits & ignored ? r.doubts | place : r.doubts & ~place;
    else if (bits || r.be || r.dh || r.rev) r.doubts |= DOUBT.be | DOUBT.dhAndRev;
    if (r.doubts !== before) this.chip.reshape();
  }

  private setFormat(n: number, nw: number, fw: number, nLost: boolean): void {
    const r = this.state.registers;
    const before = { lines: r.lines, lost: r.linesLost, fw: r.fw };
    Object.assign(r, { n, nw, fw, nLost });
    const modeChanged = r.lines !== before.lines || r.linesLost !== before.lost;
    if (!modeChanged && fw === before.fw) return;
    if (modeChanged) this.memory.changeLineMode();
    this.mirror();
    this.chip.reshape();
    this.chip.rescan(true);
  }
}
