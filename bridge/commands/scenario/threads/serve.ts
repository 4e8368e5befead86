/** A thread that checks the scenarios that it is sent. */
import type { MessagePort } from 'node:worker_threads';
import { packError } from '../../../base/error-parcel.js';
import { cleanUpAll } from '../../../base/processes.js';
import { type Design, keepingLoaded } from '../../../sim/design.js';
import { runScenario, type SoFar } from '../scenario-run.js';
import { type Answer, type DesignParcel, type Job, type Request, unpackDesign, unpackScenario } from './parcels.js';

export interface ThreadData {
  readonly design: DesignParcel;
  readonly port: MessagePort;
  /** Takes the answers that the main thread waits for, and `answered` wakes it. */
  readonly urgent: MessagePort;
  readonly answered: Int32Array;
}

export async function serve({ design, port, urgent, answered }: ThreadData): Promise<void> {
  const underWay = new Map<number, SoFar>();
  const run = async (loaded: Design, id: number, { scenario, options, again }: Job): Promise<Answer> => {
    try {
      const result = await runScenario(loaded, await unpackScenario(loaded.config.chip, scenario), {
        ...options,
        again: again && (() => again),
        onStart: (soFar) => void underWay.set(id, soFar),
      });
      return { id, result };
    } catch (error) {
      return { id, error: packError(error) };
    } finally {
      underWay.delete(id);
    }
  };
  const wake = (answer: unknown): void => {
    urgent.postMessage(answer);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  };
  const listen = (loaded: Design): Promise<void> =>
    new Promise((resolve) => {
      port.on('message', async (request: Request) => {
        if (request.kind === 'run') port.postMessage(await run(loaded, request.id, request.job));
        else if (request.kind === 'so-far') wake(underWay.get(request.id)?.(request.reason));
        else if (request.kind === 'abandon') wake(cleanUpAll());
        else resolve();
      });
    });
  await keepingLoaded(unpackDesign(design), listen);
  port.close();
}
