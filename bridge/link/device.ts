import type { DesignError } from '../scoreboard/design-errors.js';
import type { Window } from '../stimulus/timeline.js';
import type { Reply } from './protocol.js';

/** Whatever takes windows of input changes and answers with output changes. */
export interface Device {
  send(window: Window): void;
  /** The next part of the answer. Rejects with a ToolError if the device has failed. */
  next(): Promise<Reply>;
  close(): Promise<void>;
  /** Once it is closed: the design's errors that came after the last reply, as from a `final` block. */
  lastErrors?(): DesignError[];
}

const NO_RECORDS = new Uint8Array(0);

/** No device at all, for running the model alone. */
export class NoDevice implements Device {
  private readonly ends: number[] = [];

  send(window: Window): void {
    this.ends.push(window.until);
  }

  async next(): Promise<Reply> {
    // A turn of the event loop, so that a signal is not kept waiting by a long script.
    await new Promise(setImmediate);
    return { records: NO_RECORDS, until: this.ends.shift() ?? 0, finished: false };
  }

  async close(): Promise<void> {
    this.ends.length = 0;
  }
}

/** The most that a recording holds. A longer scenario is simulated again instead. */
const TAPE_BYTES = 4 * 1024 * 1024;
const REPLY_OVERHEAD = 256;

/** Remembers a device's answers, so that a failure can be gone through again with waves on and no simulator. */
export class RecordingDevice implements Device {
  private tape: Reply[] | undefined = [];
  private bytes = 0;
  private failure: unknown;
  private last: DesignError[] | undefined;

  constructor(private readonly device: Device) {}

  send(window: Window): void {
    this.device.send(window);
  }

  async next(): Promise<Reply> {
    try {
      const reply = await this.device.next();
      this.bytes += reply.records.length + REPLY_OVERHEAD * (1 + (reply.errors?.length ?? 0));
      if (this.bytes > TAPE_BYTES) this.tape = undefined;
      this.tape?.push({ ...reply, records: new Uint8Array(reply.records) });
      return reply;
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  close(): Promise<void> {
    return this.device.close();
  }

  lastErrors(): DesignError[] {
    this.last ??= this.device.lastErrors?.() ?? [];
    return this.last;
  }

  /** A device that gives the same answers to the same windows, and then fails in the same way; if they were kept. */
  replay(): Device | undefined {
    const { tape, failure } = this;
    let next = 0;
    return (
      tape && {
        send: () => undefined,
        next: () => (next < tape.length ? Promise.resolve(tape[next++]) : Promise.reject(failure)),
        close: () => Promise.resolve(),
        lastErrors: () => this.last ?? [],
      }
    );
  }
}
