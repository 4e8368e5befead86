import { E, RW } from '../pins.js';
import { NS, type SerialBus } from './spec.js';
import { Answer, type Target } from './target.js';

const SOD = 0x01;

/** A written byte has 16 bits on the wire, and D7 is the twelfth. */
const WRITE_BITS = 16;
const D7_BIT = 12;

/** What this front end needs of its chip, beyond what the others do. */
export interface FramedChip {
  /** The edge by which a byte that is asked for now must be on SOD. */
  fetchEdge(): number;
  /** D7 is in. A clone may act on the byte at any time from now until its padding ends. */
  byteComplete(data: boolean, byte: number): void;
  /** The transfer was ended after D7 and before the end of the padding. */
  paddingCut(data: boolean, byte: number): void;
}

type Phase = 'hunt' | 'rw' | 'rs' | 'end' | 'write' | 'read';

/**
 * The serial front end with a start byte (S6A0074, Interface with MPU in Serial Mode). On the wire: `1 1 1 1 1 RW RS 0`,
 * then `D0 D1 D2 D3 0 0 0 0 D4 D5 D6 D7 0 0 0 0` for each byte written, or D0 to D7 on SOD for each byte read.
 */
export class FramedPort {
  private phase: Phase = 'hunt';
  private ones = 0;
  private count = 0;
  private byte = 0;
  private reading = false;
  private data = false;
  private answer = new Answer();
  /** Where in a transfer a reset came, which a clone may carry on from while it stays selected (rule `serial-reset`). */
  private interrupted: 'between bytes' | 'mid-byte' | undefined;

  constructor(
    private readonly target: Target,
    private readonly chip: FramedChip,
    private readonly readsWaived: boolean,
  ) {}

  /** The reset pin falls or rises. */
  reset(): void {
    const inBytes = this.phase === 'write' || this.phase === 'read';
    if (inBytes && this.count === 0) this.interrupted ??= 'between bytes';
    else if (this.phase !== 'hunt' || this.ones > 0) this.interrupted = 'mid-byte';
    this.abandon('hunt');
  }

  update(bus: SerialBus, before: number, pins: number, seen: number): void {
    const { target } = this;
    const rose = (pins & ~before & E) !== 0;
    if ((pins & bus.selectMask) !== bus.selectValue) {
      if (this.phase === 'write' && this.count > 0) target.happened('serial byte cut short');
      if (rose) target.happened('deselected serial clock');
      this.interrupted = undefined;
      this.abandon('hunt');
      target.drive.allow(0, target.time);
      return;
    }
    if ((before & bus.selectMask) !== bus.selectValue) {
      target.happened(pins & E ? 'serial clock idles high' : 'serial clock idles low');
    }
    if (target.drive.allowed === 0) target.drive.allow(SOD, target.time);
    if (rose) this.shift(pins & RW ? 1 : 0, seen);
    else if (before & ~pins & E) this.present(bus);
  }

  private present(bus: SerialBus): void {
    const { drive, time } = this.target;
    drive.allow(this.phase === 'read' ? 0xff : SOD, time);
    if (this.phase !== 'read') return;
    const { answer, count } = this;
    drive.open(
      (answer.value >> count) & 1,
      (answer.required >> count) & 1,
      time,
      (bus.timing[0].delay ?? 100) * NS,
      SOD,
    );
    drive.fromEdge = drive.fetchedEdge;
    drive.rule = 'serial-read';
    drive.what = `bit ${count} of ${answer.what}`;
  }

  private abandon(next: Phase): void {
    const cut = this.phase === 'write' && this.count >= D7_BIT;
    this.phase = next;
    this.ones = 0;
    if (cut) this.chip.paddingCut(this.data, this.byte);
  }

  private shift(bit: number, seen: number): void {
    // Between bytes, five 1s start a transfer whether or not the reset ended the last one.
    if (this.interrupted === 'mid-byte' || (this.interrupted && !bit)) {
      this.target.openUntilReset(
        'serial-reset',
        'reset came during a serial transfer; deselect the chip before the next',
      );
    }
    if (this.phase === 'rw') {
      this.reading = bit === 1;
      this.phase = 'rs';
    } else if (this.phase === 'rs') {
      this.data = bit === 1;
      this.phase = 'end';
    } else if (this.phase === 'end') {
      if (bit) this.target.hostError('serial', 'the start byte ends in 1; its last bit must be 0');
      this.phase = this.reading ? 'read' : 'write';
      this.nextByte();
    } else {
      this.ones = bit ? this.ones + 1 : 0;
      if (this.ones === 5) this.restart();
      else if (this.phase === 'write') this.writeBit(bit);
      else if (this.phase === 'read') this.readBit(seen);
    }
  }

  private restart(): void {
    if (this.phase !== 'hunt') this.target.happened(`serial restart in a ${this.phase}`);
    this.target.drive.required = 0;
    this.interrupted = undefined;
    this.abandon('rw');
  }

  private nextByte(): void {
    this.count = this.byte = 0;
    if (this.phase !== 'read') return;
    this.answer = this.target.startRead(this.data);
    this.answer.required &= this.readsWaived ? 0 : ~this.answer.expiring;
    this.target.drive.fetchedEdge = this.chip.fetchEdge();
  }

  private writeBit(bit: number): void {
    const { count } = this;
    if ((count & 4) === 0) this.byte |= bit << ((count & 3) | ((count & 8) >> 1));
    if (++this.count === D7_BIT) this.chip.byteComplete(this.data, this.byte);
    if (this.count < WRITE_BITS) return;
    this.target.write(this.data, this.byte);
    this.nextByte();
  }

  private readBit(seen: number): void {
    this.byte |= ((seen < 0 ? this.target.drive.value : seen) & SOD) << this.count;
    if (++this.count < 8) return;
    // With the rule waived SOD means nothing, so it must never pass for "not busy".
    this.target.finishRead(this.data, this.readsWaived ? 0xff : this.byte, this.answer.required);
    this.nextByte();
  }
}
