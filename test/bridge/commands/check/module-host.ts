/** A host of a character module, with the habits of real ones and a fault that can be planted at any write. */
import { Vcd } from './traces.js';

export const US = 1000;
export const MS = 1e6;

/** In nanoseconds. `between` is the pause after a first nibble, and `wait` and `clear` those after a whole byte. */
export interface Habit {
  width: 4 | 8;
  high: number;
  between: number;
  wait: number;
  clear: number;
}

export const HABITS: Record<string, Habit> = {
  'an 8-bit state machine': { width: 8, high: 500, between: 0, wait: 44 * US, clear: 1640 * US },
  'a 4-bit state machine': { width: 4, high: 500, between: 1 * US, wait: 44 * US, clear: 1640 * US },
  'firmware that waits after every nibble': {
    width: 4,
    high: 1 * US,
    between: 100 * US,
    wait: 100 * US,
    clear: 2100 * US,
  },
};

export type Fault = 'early' | 'short' | 'stray' | 'missing' | 'read';

export class ModuleHost {
  readonly vcd: Vcd;
  writes = 0;

  /** `faults` are by the number of the write, from 0. */
  constructor(
    private readonly habit: Habit,
    private readonly faults: Record<number, Fault> = {},
    preamble = '',
  ) {
    this.vcd = new Vcd(['rs', 'rw', 'e', habit.width === 8 ? 'db[7:0]' : 'db[7:4]'], preamble);
    this.vcd.set({ rs: 0, rw: 0, e: 0, db: 0 });
  }

  wait(nanoseconds: number): this {
    this.vcd.wait(nanoseconds);
    return this;
  }

  strobe(rs: number, db: number, high = this.habit.high, rw = 0): this {
    this.vcd.set({ rs, rw, db }, 60).set({ e: 1 }, high).set({ e: 0 }, 20);
    return this;
  }

  /** Initializing by Instruction, after the wait for power-on. */
  initialise(): this {
    const { width, wait } = this.habit;
    const three = width === 8 ? 0x30 : 3;
    for (const pause of [4100 * US, 100 * US, wait]) this.strobe(0, three).wait(pause);
    if (width === 4) this.strobe(0, 2).wait(wait);
    return this.cmd(width === 8 ? 0x38 : 0x28, 0x0c, 0x01, 0x06);
  }

  cmd(...bytes: number[]): this {
    for (const byte of bytes) this.write(0, byte);
    return this;
  }

  text(text: string): this {
    for (const character of text) this.write(1, character.charCodeAt(0));
    return this;
  }

  private write(rs: number, byte: number): void {
    const { width, between, wait, clear } = this.habit;
    const fault = this.faults[this.writes++];
    const high = fault === 'short' ? 15 : this.habit.high;
    const rw = fault === 'read' ? 1 : 0;
    if (fault === 'stray') this.strobe(rs, 0xf).wait(wait);
    if (width === 8) this.strobe(rs, byte, high, rw);
    else this.strobe(rs, byte >> 4, high, rw).wait(between);
    if (width === 4 && fault !== 'missing') this.strobe(rs, byte & 0xf, this.habit.high, rw);
    const slow = rs === 0 && byte < 4;
    if (this.faults[this.writes] === 'early') this.wait(slow ? wait : 10 * US);
    else this.wait(slow ? clear : wait);
  }
}
