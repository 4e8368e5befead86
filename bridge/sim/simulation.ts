import type { WebSocket } from 'ws';
import { ToolError } from '../base/errors.js';
import { Child, type Exit } from '../base/processes.js';
import { formatTime } from '../base/units.js';
import type { Device } from '../link/device.js';
import { checkHello, decodeReply, encodeSetup, encodeWindow, type Reply } from '../link/protocol.js';
import { ShimServer } from '../link/socket.js';
import type { DesignError } from '../scoreboard/design-errors.js';
import type { Window } from '../stimulus/timeline.js';
import type { Design } from './design.js';
import { DesignOutput } from './design-output.js';

export interface SimulationOptions {
  readonly seed: number;
  /** Seconds without progress after which the simulator counts as hung. */
  readonly timeout: number;
  /** Where the simulator is to write a VCD of the design's own signals. */
  readonly dumpFile?: string;
}

/** The shim reports several times a second while simulated time moves at all. */
export const DEFAULT_TIMEOUT = 10;
/** How long a simulator gets to end by itself once its socket has closed. */
const GRACE_MS = 2000;
const SHOWN_LINES = 20;

/** One run of a built design: the process, its socket, and a watchdog over both. */
export class Simulation implements Device {
  private readonly server = new ShimServer();
  private readonly child: Child;
  private readonly output: DesignOutput;
  private readonly watchdog: NodeJS.Timeout;
  private socket: WebSocket | undefined;
  private readonly unsent: Uint8Array[] = [];
  /** Replies that may have overtaken the output before them, each with the number of marks that the output must have. */
  private readonly held: { reply: Reply; marks: number }[] = [];
  private marks = 0;
  private readonly replies: Reply[] = [];
  private waiter: { resolve(reply: Reply): void; reject(error: unknown): void } | undefined;
  private failure: unknown;
  private greeted = false;
  private closed = false;
  /** The design has ended the simulation. */
  private stopped = false;
  /** Seconds spent waiting since the simulator was last heard from. Counted in ticks, so that a suspended job is not hung. */
  private silence = 0;
  private time = 0;

  constructor(
    private readonly design: Design,
    { seed, timeout, dumpFile }: SimulationOptions,
  ) {
    const { config, program, simulator } = design;
    this.unsent.push(encodeSetup({ halves: [...config.halves, ...Object.values(config.clocks)], seed }));
    const dump = dumpFile === undefined ? [] : simulator.dumpArguments(dumpFile);
    this.output = new DesignOutput(simulator, this.server.path, config.rtl.folder);
    this.child = new Child(program.command, [...program.args, ...config.plusargs, ...dump], {
      cwd: config.rtl.folder,
      env: { ...program.env, COMSEG_SOCKET: this.server.path },
      onLine: (line) => this.read(line),
    });
    this.server.joined.then(
      (socket) => this.attach(socket),
      (error) => this.fail(error),
    );
    this.child.exited.then(() => (this.socket ? undefined : this.ended()));
    this.watchdog = setInterval(() => {
      if (!this.waiter || ++this.silence <= timeout) return;
      const hint = 'Look for a zero-delay loop, or raise --timeout if the design is just very slow';
      this.fail(this.error(`made no progress for ${timeout} s after ${formatTime(this.time)}. ${hint}`));
      this.child.kill();
    }, 1000);
  }

  /** What the design and the simulator have printed. */
  get log(): string {
    return this.child.output;
  }

  send(window: Window): void {
    const message = encodeWindow(window);
    if (this.socket) this.socket.send(message);
    else this.unsent.push(message);
  }

  next(): Promise<Reply> {
    const reply = this.replies.shift();
    if (reply) return Promise.resolve(reply);
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiter = { resolve, reject };
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.watchdog);
    this.server.close();
    // The shim ends the simulation when its socket closes, which lets the design flush its own files.
    if (this.socket) this.socket.terminate();
    else this.child.kill();
    await this.exit();
  }

  lastErrors(): DesignError[] {
    return this.output.take(Infinity);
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

  private attach(socket: WebSocket): void {
    this.socket = socket;
    socket.on('message', (message: Buffer) => this.receive(message));
    // A close always follows, and tells more.
    socket.on('error', () => undefined);
    socket.on('close', () => this.ended());
    for (const message of this.unsent.splice(0)) socket.send(message);
  }

  private receive(message: Buffer): void {
    this.silence = 0;
    try {
      if (!this.greeted) {
        checkHello(message);
        this.greeted = true;
        return;
      }
      const reply = decodeReply(message);
      if ('marks' in reply) this.marks = reply.marks;
      else this.held.push({ reply, marks: this.marks });
      this.release();
    } catch (error) {
      this.fail(error);
    }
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
      if (stop) this.socket?.terminate();
      if (this.stopped) this.ended();
    }
  }

  private deliver(reply: Reply): void {
    if (this.waiter) this.waiter.resolve(reply);
    else this.replies.push(reply);
    this.waiter = undefined;
  }

  private async exit(): Promise<Exit> {
    const timer = setTimeout(this.child.kill, GRACE_MS);
    const exit = await this.child.exited;
    clearTimeout(timer);
    return exit;
  }

  private async ended(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    const how = this.describeEnd(await this.exit());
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
