import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError } from '../../base/errors.js';
import { makeTemporaryFolder, temporaryRoot } from '../../base/temporary.js';
import type { Trace, TraceEnd, TraceListener, TraceSignal } from '../../formats/trace/trace.js';
import { type LiveSignal, RecordReader } from './records.js';

/** Far more than the shim sends at once. */
const BLOCK_BYTES = 1024 * 1024;

/** A file with no name, which goes with the process however that ends. */
function namelessFile(): number {
  const folder = makeTemporaryFolder('comseg-tape-');
  const descriptor = openSync(join(folder, 'tape'), 'w+');
  rmSync(folder, { recursive: true });
  return descriptor;
}

/**
 * All that an instance has sent, as a trace. A failure is gone through again for its diagram and its waves, and the
 * bench cannot be asked to repeat itself. Only the last block is in memory.
 */
export class Tape implements Trace {
  readonly format = 'vcd';
  readonly timescalePs = 1;
  readonly samplePeriodPs = undefined;
  readonly comments = [];
  readonly warnings = [];
  /** The time that the simulation has reached. */
  until = 0;
  private readonly block = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  private used = 0;
  private readonly storedSizes: number[] = [];
  private descriptor: number | undefined;

  constructor(
    readonly signals: readonly LiveSignal[],
    private readonly panelBits: number,
  ) {}

  get end(): TraceEnd {
    return { timePs: this.until, cutOff: false, warnings: [] };
  }

  add(records: Uint8Array): void {
    if (this.used + records.length > BLOCK_BYTES) this.store();
    this.block.set(records, this.used);
    this.used += records.length;
  }

  async stream(selected: readonly TraceSignal[], listener: TraceListener): Promise<TraceEnd> {
    const reader = new RecordReader(this.panelBits, selected, listener);
    const buffer = Buffer.allocUnsafe(BLOCK_BYTES);
    let position = 0;
    for (const size of this.storedSizes) {
      position += readSync(this.descriptor as number, buffer, 0, size, position);
      reader.play(buffer.subarray(0, size));
      // A turn of the event loop, so that a signal is not kept waiting.
      await new Promise(setImmediate);
    }
    reader.play(this.block.subarray(0, this.used));
    return this.end;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private store(): void {
    try {
      this.descriptor ??= namelessFile();
      writeFileSync(this.descriptor, this.block.subarray(0, this.used));
    } catch (error) {
      throw fileError(error, 'write', temporaryRoot());
    }
    this.storedSizes.push(this.used);
    this.used = 0;
  }
}
