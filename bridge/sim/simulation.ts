import { ToolError } from '../base/errors.js';
import { BoundedLog, type Exit } from '../base/processes.js';
import { formatTime } from '../base/units.js';
import type { Device } from '../link/device.js';
import { decodeReply, encodeSetup, encodeWindow, FORK, type Reply } from '../link/protocol.js';
import type { DesignError } from '../scoreboard/design-errors.js';
import type { Window } from '../stimulus/timeline.js';
import type { Design } from './design.js';
import { DesignOutput } from './design-output.js';
import { ShimProcess } from './shim-process.js';

export interface SimulationOptions {
  readonly seed: number;
  /** Seconds without progress after which the simulator counts as hung. */
  readonly timeout: number;
  /** Where the simulator is to write a VCD of the design's own signals. */
  readonly dumpFile?: string;
}

/** The shim reports several times a second while simulated time moves at all. */
export const DEFAULT_TIMEOUT = 10;
const SHOWN_LINES = 20;

/** A process that is waiting for a scenario, or else a new one. */
function processFor({ config, program }: Design, idle: ShimProcess[] | undefined, more: string[]): ShimProcess {
  for (let shim = idle?.pop(); shim; shim = idle?.pop()) if (shim.usable) return shim;
  return new ShimProcess({ ...program, args: [...program.args, ...config.plusargs, ...more] }, config.rtl.folder);
}

/** One run of a built design from power-up: its replies and its output, and a watchdog over both. */
export class Simulation implements Device {
  private readonly shim: ShimProcess;
  /** Where the process goes afterwards, if it can serve another scenario. */
  private readonly idle: ShimProcess[] | undefined;
  private readonly output: DesignOutput;
  private readonly printed = new BoundedLog();
  private readonly watchdog: NodeJS.Timeout;
  /** Replies that may have overtaken the output before them, each with the number of marks that the output must have. */
  private readonly held: { reply: Reply; marks: number }[] = [];
  private marks = 0;
  private readonly replies: Reply[] = [];
  private waiter: { resolve(reply: Reply): void; reject(error: unknown): void } | undefined;
  private failure: unknown;
  private closed = false;
  private closing: Promise<void> | undefined;
  /** The design has ended the simulation. */
  private stopped = false;
  /** Seconds spent waiting since the simulator was last heard from. Counted in ticks, so that a suspended job is not hung. */
  private silence = 0;
  /** How far the simulator has answered, and how far it has been asked to go. */
  private time = 0;
  private asked = -1;

  constructor(
    private readonly design: Design,
    { seed, timeout, dumpFile }: SimulationOptions,
  ) {
    const { config, simulator } = design;
    this.idle = dumpFile === undefined ? design.idle : undefined;
    this.shim = processFor(design, this.idle, dumpFile === undefined ? [] : simulator.dumpArguments(dumpFile));
    this.output = new DesignOutput(simulator, this.shim.token, config.rtl.folder);
    this.shim.listen({
      line: (text) => this.printed.add(this.read(text)),
      message: (bytes) => this.receive(bytes),
      ended: () => void this.ended(),
      fail: (error) => this.fail(error),
    });
    if (this.idle) this.shim.send(FORK);
    this.shim.send(encodeSetup({ halves: [...config.halves, ...Object.values(config.clocks)], seed }));
    this.watchdog = setInterval(() => {
      if (!this.waiter || ++this.silence <= timeout) return;
      const hint = 'Look for a zero-delay loop, or raise --timeout if the design is just very slow';
      this.fail(this.error(`made no progress for ${timeout} s after ${formatTime(this.time)}. ${hint}`));
      this.shim.kill();
    }, 1000);
  }

  /** What the design and the simulator have printed. */
  get log(): string {
    return this.printed.text + this.shim.trouble;
  }

  send(window: Window): void {
    if (this.closing) return;
    this.asked = window.until;
    this.shim.send(encodeWindow(window));
  }

  next(): Promise<Reply> {
    const reply = this.replies.shift();
    if (reply) return Promise.resolve(reply);
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiter = { resolve, reject };
    });
  }

  close(): Promise<void> {
    this.closing ??= this.end();
    return this.closing;
  }

  lastErrors(): DesignError[] {
    return this.output.take(Infinity);
  }

  private async end(): Promise<void> {
    const { shim, idle } = this;
    const atRest = !this.closed && !this.failure && this.time === this.asked;
    this.closed = true;
    clearInterval(this.watchdog);
    if (idle && atRest) await shim.endCopy();
    if (idle && atRest && shim.usable) idle.push(shim);
    else await shim.close();
  }

  private read(line: string): string {
    try {
      const kept = this.output.read(line);
      this.release();
      return kept;
    } catch (error) {
      this.fail(error);
      return line;
    }
  }

  private receive(message: Buffer): void {
    this.silence = 0;
    const reply = decodeReply(message);
    if ('marks' in reply) this.marks = reply.marks;
    else this.held.push({ reply, marks: this.marks });
    this.release();
  }

  /** Passes on each reply whose errors have all been read, so that the results never depend on which came first. */
  private release(): void {
    const { held, output } = this;
    while (held.length > 0 && held[0].marks <= output.marks && !this.stopped) {
      const [{ reply }] = held.splice(0, 1);
      const stop = output.stop && output.stop.time <= reply.until ? output.stop : undefined;
      this.stopped = reply.finished || stop !== undefined;
      this.time = stop?.time ?? reply.until;
      this.deliver({ ...reply, finished: this.stopped, errors: output.take(reply.until) });
      if (stop) this.shim.hangUp();
      if (this.stopped) this.ended();
    }
  }

  private deliver(reply: Reply): void {
    if (this.waiter) this.waiter.resolve(reply);
    else this.replies.push(reply);
    this.waiter = undefined;
  }

  private async ended(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    const how = this.describeEnd(await this.shim.exit());
    this.fail(this.error(`${how} at ${formatTime(this.time)}, before the scenario was over`));
  }

  private describeEnd({ code, signal }: Exit): string {
    const { stop } = this.output;
    if (stop || this.stopped) return `was ended by the design (${stop?.place ?? '$finish, $stop or $fatal'})`;
    return signal ? `was killed by ${signal}` : `ended with status ${code}`;
  }

  private error(what: string): ToolError {
    const printed = this.log.split('\n').slice(-SHOWN_LINES).join('\n');
    return new ToolError(`${this.design.simulator.name} ${what}${printed && `\n${printed}`}`);
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.waiter?.reject(this.failure);
    this.waiter = undefined;
  }
}
