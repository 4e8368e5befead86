import type { WebSocket } from 'ws';
import { Child, type Exit } from '../base/processes.js';
import { checkHello, END } from '../link/protocol.js';
import { ShimServer } from '../link/socket.js';
import type { Program } from './simulator.js';

/** Whoever is using a process now. */
export interface Listener {
  /** A line of output, with its newline. */
  line(text: string): void;
  /** Any message but the greeting. */
  message(bytes: Buffer): void;
  /** The socket has closed, or the process has ended without opening it. */
  ended(): void;
  fail(error: unknown): void;
}

/** How long a simulator gets to end by itself once it has been asked to. */
const GRACE_MS = 2000;
/** Standard output and standard error. */
const STREAMS = 2;
/** In lines. */
const LONGEST_PREAMBLE = 1000;

/** A running simulator and its socket. It serves one scenario, or one after another in copies of itself. */
export class ShimProcess {
  private readonly server = new ShimServer();
  private readonly child: Child;
  private socket: WebSocket | undefined;
  private readonly unsent: Uint8Array[] = [];
  private listener: Listener | undefined;
  private greeted = false;
  private gone = false;
  /** What the simulator printed as it loaded the design, which belongs in every scenario's log. */
  private readonly preamble: string[] = [];
  /** The line with which the shim says that a copy has ended, and on how many streams it has yet to come. */
  private readonly idleLine = `${this.server.path} idle\n`;
  private busyStreams = 0;
  private onIdle: (() => void) | undefined;

  constructor({ command, args, env }: Program, cwd: string) {
    this.child = new Child(command, args, {
      cwd,
      env: { ...env, COMSEG_SOCKET: this.server.path },
      onLine: (line) => {
        this.read(line);
        return '';
      },
    });
    this.server.joined.then(
      (socket) => this.attach(socket),
      (error) => this.listener?.fail(error),
    );
    this.child.exited.then(() => (this.socket ? undefined : this.ended()));
  }

  /** The shim's marks start with it, and no design knows it. */
  get token(): string {
    return this.server.path;
  }

  /** Why it could not be started, if it could not. */
  get trouble(): string {
    return this.child.output;
  }

  get usable(): boolean {
    return !this.gone;
  }

  listen(listener: Listener): void {
    this.listener = listener;
    for (const line of this.preamble) listener.line(line);
  }

  send(message: Uint8Array): void {
    if (this.greeted) this.socket?.send(message);
    else this.unsent.push(message);
  }

  /** Ends the copy, which must have answered all that it was sent. Waits for the last of its output. */
  async endCopy(): Promise<void> {
    this.busyStreams = STREAMS;
    const idle = new Promise<void>((resolve) => {
      this.onIdle = resolve;
    });
    this.send(END);
    const timer = setTimeout(() => this.kill(), GRACE_MS);
    await idle;
    clearTimeout(timer);
    if (this.gone) await this.exit();
    this.listener = undefined;
  }

  /** The shim ends the simulation when its socket closes, which lets the design flush its own files. */
  hangUp(): void {
    this.gone = true;
    this.server.close();
    if (this.socket) this.socket.terminate();
    else this.child.kill();
  }

  kill(): void {
    this.gone = true;
    this.child.kill();
  }

  close(): Promise<Exit> {
    this.hangUp();
    return this.exit();
  }

  /** Waits for a process that is ending, and kills it if it takes too long. */
  async exit(): Promise<Exit> {
    const timer = setTimeout(this.child.kill, GRACE_MS);
    const exit = await this.child.exited;
    clearTimeout(timer);
    return exit;
  }

  private read(line: string): void {
    const idle = line.endsWith(this.idleLine);
    const text = idle ? line.slice(0, -this.idleLine.length) : line;
    if (!this.greeted && this.preamble.length < LONGEST_PREAMBLE) this.preamble.push(text);
    this.listener?.line(text);
    if (idle && --this.busyStreams === 0) this.onIdle?.();
  }

  private attach(socket: WebSocket): void {
    this.socket = socket;
    socket.on('message', (message: Buffer) => this.receive(message));
    // A close always follows, and tells more.
    socket.on('error', () => undefined);
    socket.on('close', () => this.ended());
  }

  private receive(message: Buffer): void {
    try {
      if (this.greeted) this.listener?.message(message);
      else this.greet(message);
    } catch (error) {
      this.listener?.fail(error);
    }
  }

  /** Nothing is sent before this, so that no scenario's output is taken for the preamble. */
  private greet(hello: Buffer): void {
    checkHello(hello);
    this.greeted = true;
    for (const message of this.unsent.splice(0)) this.send(message);
  }

  private ended(): void {
    this.gone = true;
    this.listener?.ended();
    this.onIdle?.();
  }
}
