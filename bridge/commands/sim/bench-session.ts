import { EventEmitter, on } from 'node:events';
import { constants } from 'node:os';
import type { WebSocket } from 'ws';
import { InputError } from '../../base/errors.js';
import { formatTime } from '../../base/units.js';
import {
  BENCH_PROTOCOL_VERSION,
  type BenchMessage,
  decodeBenchMessage,
  encodeAnswer,
  encodeOpened,
  encodeText,
  encodeWelcome,
  garbledBench,
} from '../../link/bench-protocol.js';
import { allStrobes, idleLevels } from '../../monitor/live/answers.js';
import { type Checked, Instance, type InstanceOptions } from './instance.js';

export interface SessionOptions extends InstanceOptions {
  /** The seconds of CPU time after which one time step counts as a hang. */
  readonly timeout: number;
}

/** How a simulation ended, as far as its shim could tell. */
export interface Ending {
  /** Why it did not reach its end. */
  readonly error?: string;
  /** How the simulator itself failed the bench. */
  readonly failure?: string;
}

type EndMessage = Extract<BenchMessage, { type: 'end' }>;

function endingOf({ how, detail, time }: EndMessage): Ending {
  if (how === 'abort') return { failure: 'the bench stopped at a $stop, an $error or a $fatal' };
  if (how === 'exit') return detail === 0 ? {} : { failure: `the simulator ended with status ${detail}` };
  if (how === 'hang') {
    const hint = 'Look for a zero-delay loop, or raise --timeout if the design is just very slow';
    return { error: `the bench made no progress for ${detail} s at ${formatTime(time)}. ${hint}` };
  }
  const [signal] = Object.entries(constants.signals).find(([, number]) => number === detail) ?? [];
  return { error: `interrupted by ${signal} at ${formatTime(time)}` };
}

/** The bridge's side of one run of a user's own bench. */
export class BenchSession {
  /** How far the simulation has come. */
  time = 0;
  private readonly instances: Instance[] = [];

  constructor(private readonly options: SessionOptions) {}

  /** Serves the shim until the simulation ends. Returns nothing if the shim goes without a word. */
  async serve(socket: WebSocket): Promise<Ending | undefined> {
    const messages = new EventEmitter();
    // A close always follows an error.
    socket.on('error', () => undefined);
    socket.on('message', (bytes) => messages.emit('message', bytes));
    socket.on('close', () => messages.emit('message', undefined));
    for await (const [bytes] of on(messages, 'message')) {
      if (bytes === undefined) break;
      const message = decodeBenchMessage(bytes);
      if ('time' in message) this.time = Math.max(this.time, message.time);
      if (message.type === 'end') return endingOf(message);
      const reply = await this.handle(message);
      if (reply) socket.send(reply);
    }
    return undefined;
  }

  /** The results so far, in the order of the instances' paths, since each simulator starts them in its own. */
  async finish(): Promise<Checked[]> {
    const checked: Checked[] = [];
    for (const instance of this.instances) checked.push(await instance.finish(this.time));
    return checked.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  }

  private instance(number: number): Instance {
    const instance = this.instances[number - 1];
    if (!instance) throw garbledBench('the number of no instance');
    return instance;
  }

  private async handle(message: Exclude<BenchMessage, EndMessage>): Promise<Uint8Array | undefined> {
    switch (message.type) {
      case 'attach':
        if (message.version !== BENCH_PROTOCOL_VERSION) throw garbledBench('another version of the protocol');
        return encodeWelcome(this.options.timeout);
      case 'open': {
        const instance = new Instance(message.settings, this.options);
        this.instances.push(instance);
        const { chip, vdd, coding } = instance.settings;
        return encodeOpened(idleLevels(chip), coding ? [] : allStrobes(chip, vdd));
      }
      case 'pins':
        await this.instance(message.instance).take(message.records);
        return undefined;
      case 'read':
        await this.instance(message.instance).take(message.records);
        return encodeAnswer(this.instance(message.instance).answer());
      case 'line':
        return encodeText(this.instance(message.instance).line(message.time, message.line));
      case 'expect':
        this.instance(message.instance).expect(message.time, message.line, message.text);
        return undefined;
      case 'refuse':
        throw new InputError(message.message);
      case 'time':
        return undefined;
    }
  }
}
