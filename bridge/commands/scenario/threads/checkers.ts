/** Spreads the checking of scenarios over threads, so that many simulators are not all kept waiting by one. */
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { unpackError } from '../../../base/error-parcel.js';
import { ToolError } from '../../../base/errors.js';
import { onExit } from '../../../base/processes.js';
import type { ScenarioResult } from '../../../report/result.js';
import { type Design, keepingLoaded } from '../../../sim/design.js';
import type { Scenario } from '../../../stimulus/scenarios.js';
import { runScenario, type ScenarioOptions } from '../scenario-run.js';
import { type Answer, packDesign, packJob, type Request } from './parcels.js';
import type { ThreadData } from './serve.js';

/** Checking takes about as long as Verilator does, so a thread and its two simulators keep about two cores busy. */
const JOBS_PER_THREAD = 2;
/** How long a process that is ending waits for a thread's answer. */
const LAST_WAIT_MS = 2000;

interface Waiting {
  resolve(result: ScenarioResult): void;
  reject(error: unknown): void;
}

class Thread {
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private readonly urgent: MessagePort;
  private readonly answered = new Int32Array(new SharedArrayBuffer(4));
  private readonly waiting = new Map<number, Waiting>();
  private readonly unread: Answer[] = [];
  private readonly exited: Promise<unknown>;
  private failure: unknown;
  private nextId = 0;

  constructor(script: string, design: Design) {
    const [usual, urgent] = [new MessageChannel(), new MessageChannel()];
    this.port = usual.port1;
    this.urgent = urgent.port1;
    const workerData: ThreadData = {
      design: packDesign(design),
      port: usual.port2,
      urgent: urgent.port2,
      answered: this.answered,
    };
    this.worker = new Worker(script, { workerData, transferList: [usual.port2, urgent.port2] });
    // A thread's own exit handlers do not run when the process ends, so it is asked to end its simulators.
    const forget = onExit(() => this.failure ?? this.ask({ kind: 'abandon' }));
    this.port.on('message', (answer: Answer) => this.take(answer));
    this.worker.on('error', (error) => this.fail(error));
    this.exited = new Promise((resolve) => this.worker.on('exit', resolve)).then(() => {
      this.fail(new ToolError('a thread ended before its scenarios did. Try fewer --jobs'));
      forget();
    });
  }

  get load(): number {
    return this.waiting.size;
  }

  run(scenario: Scenario, options: ScenarioOptions): Promise<ScenarioResult> {
    if (this.failure) return Promise.reject(this.failure);
    const id = this.nextId++;
    this.port.postMessage({ kind: 'run', id, job: packJob(scenario, options) } satisfies Request);
    options.onStart?.((reason) => this.soFar(id, reason));
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }

  async close(): Promise<void> {
    this.port.postMessage({ kind: 'close' } satisfies Request);
    await this.exited;
  }

  /** The scenario may have ended already, with its answer yet to be read. */
  private soFar(id: number, reason: string): ScenarioResult | undefined {
    const partial = this.ask({ kind: 'so-far', id, reason });
    for (let next = receiveMessageOnPort(this.port); next; next = receiveMessageOnPort(this.port))
      this.unread.push(next.message);
    const answer = this.unread.find((each) => each.id === id);
    return answer && 'result' in answer ? answer.result : partial;
  }

  private ask(request: Request): ScenarioResult | undefined {
    Atomics.store(this.answered, 0, 0);
    this.port.postMessage(request);
    Atomics.wait(this.answered, 0, 0, LAST_WAIT_MS);
    return receiveMessageOnPort(this.urgent)?.message;
  }

  private take(answer: Answer): void {
    const waiting = this.waiting.get(answer.id);
    this.waiting.delete(answer.id);
    if ('result' in answer) waiting?.resolve(answer.result);
    else waiting?.reject(unpackError(answer.error));
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.waiting.clear();
  }
}

/** Simulates and checks one scenario. */
export type Check = (scenario: Scenario, options: ScenarioOptions) => Promise<ScenarioResult>;

/**
 * Does some work with a `Check` that takes each scenario to a thread with room for it, and starts another thread if none
 * has. `script` is the bundle that a thread is to run. Without it, and for a probe or a font that is being learnt, whose
 * state is here, all stays on this thread.
 */
export function withCheckers<T>(
  design: Design,
  script: string | undefined,
  work: (check: Check, loaded: Design) => Promise<T>,
): Promise<T> {
  return keepingLoaded(design, async (loaded) => {
    const threads: Thread[] = [];
    let here = 0;
    const check: Check = async (scenario, options) => {
      const stays = script === undefined || options.probe || scenario.windows || design.config.font === 'learn';
      if (stays || here < JOBS_PER_THREAD) {
        here++;
        return runScenario(loaded, scenario, options).finally(() => here--);
      }
      const thread = threads.find(({ load }) => load < JOBS_PER_THREAD) ?? new Thread(script, design);
      if (!threads.includes(thread)) threads.push(thread);
      return thread.run(scenario, options);
    };
    try {
      return await work(check, loaded);
    } finally {
      await Promise.all(threads.map((thread) => thread.close()));
    }
  });
}
