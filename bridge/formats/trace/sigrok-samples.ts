import type { TraceListener } from './trace.js';

/** A selected channel: its bit in a sample, and its slot in the selection. */
export interface Probe {
  readonly bit: number;
  readonly slot: number;
}

/** One-bit values, by bit. */
const VALUES = [Uint8Array.of(0), Uint8Array.of(1)];

/** Finds the changes in a run of little-endian samples, which chunks may split anywhere. */
export class SampleScanner {
  private readonly probes: readonly Probe[];
  private readonly unitSize: number;
  private readonly periodPs: number;
  private readonly listener: TraceListener;
  /** The selected bits of each byte of a sample. */
  private readonly masks: Uint8Array;
  private readonly previous: Uint8Array;
  private samples = 0;
  private partial: Buffer = Buffer.alloc(0);

  constructor(probes: readonly Probe[], unitSize: number, periodPs: number, listener: TraceListener) {
    this.probes = probes;
    this.unitSize = unitSize;
    this.periodPs = periodPs;
    this.listener = listener;
    this.masks = new Uint8Array(unitSize);
    this.previous = new Uint8Array(unitSize);
    for (const { bit } of probes) this.masks[bit >> 3] |= 1 << (bit & 7);
  }

  /** The time at which the next sample starts. */
  get timePs(): number {
    return Math.round(this.samples * this.periodPs);
  }

  scan(chunk: Buffer): void {
    const { unitSize } = this;
    const bytes = this.partial.length > 0 ? Buffer.concat([this.partial, chunk]) : chunk;
    const end = bytes.length - (bytes.length % unitSize);
    for (let at = 0; at < end; ) {
      const next = this.samples === 0 ? at : this.nextChange(bytes, at, end);
      this.samples += (next - at) / unitSize;
      if (next === end) break;
      this.report(bytes, next);
      this.samples++;
      at = next + unitSize;
    }
    this.partial = bytes.subarray(end);
  }

  /** The first sample that differs from the previous one in a selected bit, or `end`. */
  private nextChange(bytes: Buffer, start: number, end: number): number {
    const { masks, previous, unitSize } = this;
    for (let at = start; at < end; at += unitSize) {
      for (let lane = 0; lane < unitSize; lane++) if ((bytes[at + lane] ^ previous[lane]) & masks[lane]) return at;
    }
    return end;
  }

  private report(bytes: Buffer, at: number): void {
    const { listener, previous, timePs } = this;
    for (const { bit, slot } of this.probes) {
      const value = (bytes[at + (bit >> 3)] >> (bit & 7)) & 1;
      const before = (previous[bit >> 3] >> (bit & 7)) & 1;
      if (value !== before || this.samples === 0) listener.change(slot, VALUES[value]);
    }
    for (let lane = 0; lane < previous.length; lane++) previous[lane] = bytes[at + lane];
    if (this.probes.length > 0) listener.step(timePs);
  }
}
