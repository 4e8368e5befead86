import { E, hostDriven, RS, RW } from '../pins.js';
import { NS, type ParallelBus } from './spec.js';
import { Answer, type Target } from './target.js';

const IDLE = 0;
const WRITE = 1;
const READ = 2;

interface Wiring {
  readonly pullUps: boolean;
  readonly lowNibbleFirst: boolean;
  /** The order of read nibbles is not checked. */
  readonly nibblesWaived: boolean;
  /** The datasheet gives no longest tD, so it rests on the rule `read-delay`. */
  readonly delay?: 'ruled' | 'waived';
  /** The datasheet says that DB3 to DB0 float on a 4-bit bus. */
  readonly lowPinsFloat?: boolean;
}

/** The 6800 and 8080 front ends, 8 or 4 bits wide. Writes latch at the strobe's trailing edge. */
export class ParallelPort {
  private strobe = IDLE;
  /** The kind of strobe that carried the first nibble, while the second is awaited. */
  private half = IDLE;
  private firstNibble = 0;
  /** The last read strobe was of data, and not of the status. */
  private readData = false;
  private answer = new Answer();

  constructor(
    private readonly target: Target,
    private readonly wiring: Wiring,
  ) {
    target.drive.delayRule = wiring.delay ? 'read-delay' : 'read-window';
    target.drive.onlyAtEnd = wiring.delay === 'waived';
  }

  get midByte(): boolean {
    return this.half !== IDLE;
  }

  /** Drops any strobe or byte in progress. */
  reset(): void {
    this.strobe = this.half = IDLE;
  }

  update(bus: ParallelBus, before: number, pins: number, seen: number): void {
    let strobe: number;
    if (bus.kind === '6800') strobe = pins & E ? (pins & RW ? READ : WRITE) : IDLE;
    else strobe = pins & RW ? (pins & E ? IDLE : READ) : WRITE;
    if (strobe !== IDLE && (pins & bus.selectMask) !== bus.selectValue) {
      this.target.happened(strobe === READ ? 'deselected read' : 'deselected write');
      strobe = IDLE;
    }
    const ended = this.strobe;
    if (strobe === ended) {
      if (this.half !== IDLE && (pins & bus.selectMask) !== bus.selectValue) {
        this.target.happened('deselected between nibbles');
      }
      return;
    }
    this.strobe = strobe;
    if (ended === WRITE) this.endWrite(bus, before);
    else if (ended === READ) this.endRead(bus, (before & RS) !== 0, seen);
    if (strobe === READ) this.beginRead(bus, (pins & RS) !== 0);
  }

  private endWrite(bus: ParallelBus, pins: number): void {
    const driven = hostDriven(pins);
    const byte = (pins & driven) | (this.wiring.pullUps ? ~driven & 0xff : 0);
    if (bus.width === 8) this.target.write((pins & RS) !== 0, byte);
    else if (this.pairs(WRITE, byte >> 4)) this.target.write((pins & RS) !== 0, (this.firstNibble << 4) | (byte >> 4));
  }

  /** Keeps a first nibble, or returns true for a second one. */
  private pairs(strobe: number, nibble: number): boolean {
    const first = this.half;
    this.half = first === IDLE ? strobe : IDLE;
    if (first === IDLE) this.firstNibble = nibble;
    else if (first !== strobe) {
      this.target.hostError('nibble-order', 'a read and a write of one nibble each; send two strobes for every byte');
    }
    return first !== IDLE;
  }

  private beginRead(bus: ParallelBus, data: boolean): void {
    const { drive, time } = this.target;
    const second = this.half === READ;
    if (second && data !== this.readData) {
      this.target.hostError('nibble-order', 'two reads of one nibble each; send two strobes for every byte');
    }
    this.readData = data;
    if (!second) this.answer = this.target.startRead(data);
    const { answer } = this;
    const narrow = bus.width === 4;
    const shift = narrow && second !== this.wiring.lowNibbleFirst ? 4 : 0;
    const pins = narrow ? 0xf0 : 0xff;
    if (narrow && this.wiring.nibblesWaived) answer.required = 0;
    drive.allow(pins, time);
    drive.floating = this.wiring.lowPinsFloat ? 0xff & ~pins : 0;
    drive.open((answer.value << shift) & pins, (answer.required << shift) & pins, time, bus.timing[0].delay * NS, pins);
    drive.expiring = (answer.expiring << shift) & pins;
    drive.expiryEdge = answer.expiryEdge;
    drive.busyUntil = answer.busyUntil;
    drive.steadyUntil = answer.steadyUntil;
    drive.rule = answer.rule;
    drive.what = narrow ? `the ${shift ? 'low' : 'high'} nibble of ${answer.what}` : answer.what;
    // A first nibble that belongs to the other half of the byte points at the order rather than at the data.
    drive.otherNibble = narrow && !this.midByte ? (answer.value << (4 - shift)) & 0xf0 : -1;
  }

  private endRead(bus: ParallelBus, data: boolean, seen: number): void {
    const { drive, time } = this.target;
    const value = seen < 0 ? drive.value : seen;
    drive.close(time);
    if (bus.width === 8) this.target.finishRead(data, value, this.answer.required);
    else if (this.pairs(READ, value >> 4)) {
      const { firstNibble } = this;
      const byte = this.wiring.lowNibbleFirst ? (value & 0xf0) | firstNibble : (firstNibble << 4) | (value >> 4);
      this.target.finishRead(data, byte, this.answer.required);
    }
  }
}
