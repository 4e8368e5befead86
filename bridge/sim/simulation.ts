import type { WebSocket } from 'ws';
import { ToolError } from '../base/errors.js';
import { Child, type Exit } from '../base/processes.js';
import { formatTime } from '../base/units.js';
import type { Device } from '../link/device.js';
import { checkHello, decodeReply, encodeSetup, encodeWindow, type Reply } from '../link/protocol.js';
import { ShimServer } from '../link/socket.js';
import type { Window } from '../stimulus/timeline.js';
import type { Design } from './design.js';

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
  private readonly watchdog: NodeJS.Timeout;
  private socket: WebSocket | undefined;
  private readonly unsent: Uint8Array[] = [];
  private readonly replies: Reply[] = [];
  private waiter: { resolve(reply: Reply): void; reject(error: unknown): void } | undefined;
  private failure: unknown;
  private greeted = false;
  private closed = false;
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
    this.child = new Child(program.command, [...program.args, ...config.plusargs, ...dump], {
      cwd: config.rtl.folder,
      env: { ...program.env, COMSEG_SOCKET: this.server.path },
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
      this.time = reply.until;
      if (this.waiter) this.waiter.resolve(reply);
      else this.replies.push(reply);
      this.waiter = undefined;
      if (reply.finished) this.ended('was ended by the design ($finish, $stop or $fatal)');
    } catch (error) {
      this.fail(error);
    }
  }

  private async exit(): Promise<Exit> {
    const timer = setTimeout(this.child.kill, GRACE_MS);
    const exit = await this.child.exited;
    clearTimeout(timer);
    return exit;
  }

  private async ended(how?: string): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    const { code, signal } = await this.exit();
    const what = how ?? (signal ? `was killed by ${signal}` : `ended with status ${code}`);
    this.fail(this.error(`${what} at ${formatTime(this.time)}, before the scenario was over`));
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
