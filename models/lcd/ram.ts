/** A RAM that knows which bytes were ever written, and until when the dots behind each are free. */
export class Ram {
  readonly bytes: Uint8Array;
  readonly known: Uint8Array;
  readonly freeUntil: Float64Array;
  readonly changedAt: Float64Array;
  private unknown: number;
  private lastUnknownGone = 0;

  /** `blank` is only what the model draws for an unknown byte. */
  constructor(size: number, blank = 0) {
    this.bytes = new Uint8Array(size).fill(blank);
    this.known = new Uint8Array(size);
    this.freeUntil = new Float64Array(size);
    this.changedAt = new Float64Array(size);
    this.unknown = size;
  }

  /** The edge until which a clone may still be showing an unknown byte of this RAM, which may simulate as X. */
  get unknownUntil(): number {
    return this.unknown > 0 ? Infinity : this.lastUnknownGone;
  }

  write(address: number, byte: number, deadline: number, time: number): void {
    this.bytes[address] = byte;
    if (!this.known[address]) {
      this.known[address] = 1;
      this.unknown--;
      this.lastUnknownGone = Math.max(this.lastUnknownGone, deadline);
    }
    this.touch(address, deadline, time);
  }

  touch(address: number, deadline: number, time: number): void {
    if (deadline > this.freeUntil[address]) this.freeUntil[address] = deadline;
    this.changedAt[address] = time;
  }

  forget(first = 0, count = this.bytes.length): void {
    for (let address = first; address < first + count; address++) {
      this.unknown += this.known[address];
      this.known[address] = 0;
    }
  }
}
