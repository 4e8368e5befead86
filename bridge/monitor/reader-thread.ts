/** The thread that read-ahead.ts starts. It has a small bundle of its own, so that it starts soon. */
import { parentPort, workerData } from 'node:worker_threads';
import { packError } from '../base/error-parcel.js';
import { openTrace } from '../formats/trace/open.js';
import { Levels } from './levels.js';
import type { ReaderData, ReaderMessage } from './read-ahead.js';
import { StepBatch } from './step-batch.js';

const post = (message: ReaderMessage): void => parentPort?.postMessage(message);

async function read({ file, levels: fields, memories, played }: ReaderData): Promise<void> {
  const levels = Levels.from(fields);
  const batches = memories.map((memory) => new StepBatch(memory, levels));
  let [batch] = batches;
  let sent = 0;
  const send = (): void => {
    post({ count: batch.count });
    sent++;
    // Waking does not prove that the count has moved: the call may be a late one for the batch before.
    while (Atomics.load(played, 0) === sent - batches.length) Atomics.wait(played, 0, sent - batches.length);
    batch = batches[sent % batches.length];
    batch.clear();
  };
  try {
    const trace = await openTrace(file);
    const end = await trace.stream(levels.signals, {
      change: (slot, bits) => levels.change(slot, bits),
      binary: (slot, word, offset) => levels.binary(slot, word, offset),
      step(time) {
        batch.addStep(time);
        if (batch.full) send();
      },
      recording(on, time) {
        batch.addRecording(on, time);
        if (batch.full) send();
      },
    });
    post({ count: batch.count, end });
  } catch (error) {
    post({ count: batch.count, error: packError(error) });
  }
}

read(workerData);
