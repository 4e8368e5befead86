/** Reads a large VCD on a second thread, while this one checks it. */
import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { type ErrorParcel, unpackError } from '../base/error-parcel.js';
import { ToolError } from '../base/errors.js';
import type { Trace, TraceEnd } from '../formats/trace/trace.js';
import type { Levels } from './levels.js';
import type { Player } from './player.js';
import { StepBatch } from './step-batch.js';

/** A smaller file is read in about the time that a thread takes to start. */
export const LEAST_BYTES = 16e6;
const BATCHES = 8;

export interface ReaderData {
  readonly file: string;
  readonly levels: Levels;
  /** The batches, which are used in turn. */
  readonly memories: readonly SharedArrayBuffer[];
  /** How many have been played. */
  readonly played: Int32Array;
}

/** The next batch holds this many steps. The last comes with the end of the trace, or with what stopped it. */
export interface ReaderMessage {
  readonly count: number;
  readonly end?: TraceEnd;
  readonly error?: ErrorParcel;
}

/** Streams a trace to a player. `script` is the bundle of reader-thread.ts; without it, all stays on this thread. */
export async function readAhead(trace: Trace, player: Player, script: string | undefined): Promise<TraceEnd> {
  const { levels } = player;
  const { plainFile } = trace;
  if (!script || !plainFile || plainFile.size < LEAST_BYTES || availableParallelism() < 2) {
    return trace.stream(levels.signals, player);
  }
  const batches = Array.from({ length: BATCHES }, () => new StepBatch(StepBatch.memoryFor(levels), levels));
  const played = new Int32Array(new SharedArrayBuffer(4));
  const workerData: ReaderData = {
    file: plainFile.file,
    levels,
    memories: batches.map(({ memory }) => memory),
    played,
  };
  const worker = new Worker(script, { workerData, resourceLimits: { maxYoungGenerationSizeMb: 3 } });
  try {
    for await (const [message] of on(worker, 'message', { close: ['exit'] })) {
      const { count, end, error } = message as ReaderMessage;
      batches[played[0] % BATCHES].play(count, player);
      if (error) throw unpackError(error);
      if (end) return end;
      Atomics.add(played, 0, 1);
      Atomics.notify(played, 0);
      // Batches may come without a pause, and Ctrl-C must get its turn.
      await setImmediate();
    }
    throw new ToolError(`the thread that reads ${plainFile.file} ended before the file did`);
  } finally {
    await worker.terminate();
  }
}
