import { DB6, DB7, RS } from '../pins.js';
import type { SerialBus } from './spec.js';
import type { Target } from './target.js';

/** The write-only serial front end: DB7 is shifted in, top bit first, as DB6 rises. RS counts at the eighth clock. */
export class SpiPort {
  private bits = 0;
  private count = 0;
  /** A reset came in mid-byte. The datasheets say only that deselecting clears the bit counter. */
  private interrupted = false;

  constructor(private readonly target: Target) {}

  reset(): void {
    this.interrupted ||= this.count > 0;
    this.count = 0;
  }

  update(bus: SerialBus, before: number, pins: number): void {
    const rose = (pins & ~before & DB6) !== 0;
    if ((pins & bus.selectMask) !== bus.selectValue) {
      if (this.count > 0) this.target.happened('serial byte cut short');
      if (rose) this.target.happened('deselected serial clock');
      this.count = 0;
      this.interrupted = false;
      return;
    }
    if ((before & bus.selectMask) !== bus.selectValue) {
      this.target.happened(pins & DB6 ? 'serial clock idles high' : 'serial clock idles low');
    }
    if (!rose) return;
    if (this.interrupted) this.target.hostError('serial', 'reset came in mid-byte; deselect the chip before the next');
    this.bits = ((this.bits << 1) & 0xff) | (pins & DB7 ? 1 : 0);
    if (++this.count < 8) return;
    this.count = 0;
    this.target.write((pins & RS) !== 0, this.bits);
  }
}
