import { DB6, DB7, RS } from '../pins.js';
import type { SerialBus } from './spec.js';
import type { Target } from './target.js';

/** The write-only serial front end: DB7 is shifted in, top bit first, as DB6 rises. RS counts at the eighth clock. */
export class SpiPort {
  private bits = 0;
  private count = 0;
  /** A reset came in mid-transfer, which only a deselect is known to end (rule `serial-reset`). */
  private interrupted = false;

  /** `onCut` is called when the chip is deselected in mid-byte. */
  constructor(
    private readonly target: Target,
    private readonly onCut?: () => void,
  ) {}

  /** `midString` says that the chip was still waiting for bytes that had been announced. */
  reset(midString = false): void {
    this.interrupted ||= this.count > 0 || midString;
    this.count = 0;
  }

  update(bus: SerialBus, before: number, pins: number): void {
    const rose = (pins & ~before & DB6) !== 0;
    if ((pins & bus.selectMask) !== bus.selectValue) {
      if (this.count > 0) {
        this.target.happened('serial byte cut short');
        this.onCut?.();
      }
      if (rose) this.target.happened('deselected serial clock');
      this.count = 0;
      this.interrupted = false;
      return;
    }
    if ((before & bus.selectMask) !== bus.selectValue) {
      this.target.happened(pins & DB6 ? 'serial clock idles high' : 'serial clock idles low');
    }
    if (!rose) return;
    if (this.interrupted) {
      this.target.hostError('serial-reset', 'reset came during a serial transfer; deselect the chip before the next');
    }
    this.bits = ((this.bits << 1) & 0xff) | (pins & DB7 ? 1 : 0);
    if (++this.count < 8) return;
    this.count = 0;
    this.target.write((pins & RS) !== 0, this.bits);
  }
}
