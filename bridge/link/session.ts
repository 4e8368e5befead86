import type { Bus } from '../../models/bus/spec.js';
import type { HalfPeriods } from '../base/clock.js';
import { ToolError } from '../base/errors.js';
import type { Coding } from '../pins/coding.js';
import type { Outcome } from '../scoreboard/outcome.js';
import { SampleDecoder } from '../scoreboard/sample.js';
import { type CheckOptions, Scoreboard } from '../scoreboard/scoreboard.js';
import type { Action } from '../stimulus/compile.js';
import { Host } from '../stimulus/host.js';
import type { Window } from '../stimulus/timeline.js';
import type { Device } from './device.js';
import { Feed, Lockstep } from './feed.js';
import { type OwnClock, SPARE_EDGES } from './followed-clock.js';

export interface SessionOptions extends Omit<CheckOptions, 'stepAt'> {
  /** The bus that the host uses, and the straps that are not at their rest level. */
  readonly hostBus: Bus;
  readonly pins: Readonly<Record<string, number>>;
  readonly halves: HalfPeriods;
  /** How the device codes COM and SEG; missing where there is no device. */
  readonly coding?: Coding;
  /** The clock that the device makes for itself, if it does, and whether it has resets of the board's. */
  readonly ownClock?: OwnClock;
  readonly boardReset?: boolean;
  readonly lockstep?: boolean;
  /** Asked between replies. True ends the scenario where it is. */
  readonly stop?: (scoreboard: Scoreboard, time: number) => boolean;
}

/** Windows sent ahead, so that the simulator never waits while the model checks. */
const AHEAD = 4;

/** One power-up of one device: the host drives it, and the scoreboard checks what comes back. */
export class Session {
  readonly scoreboard: Scoreboard;
  private readonly host: Host;
  private readonly feed: Feed;
  private readonly lockstep: Lockstep | undefined;
  private stopped = false;

  constructor(
    private readonly device: Device,
    private readonly options: SessionOptions,
  ) {
    const { chip, hostBus, pins, halves, coding, panel, exact, startReset, powerOn, ownClock, boardReset } = options;
    const referenceFrames = exact === true || !panel;
    this.host = new Host({
      chip,
      bus: hostBus,
      pins,
      halves,
      onStep: options.probe?.step?.bind(options.probe),
      startReset,
      powerOn,
      boardReset,
      referenceFrames,
      spareEdges: ownClock && SPARE_EDGES,
    });
    this.scoreboard = new Scoreboard({ ...options, scripted: true, stepAt: (time) => this.host.log.at(time) });
    const decoder = coding && new SampleDecoder(chip, coding, panel?.showsM === true);
    this.feed = new Feed(this.scoreboard, halves, decoder, ownClock);
    this.lockstep = options.lockstep ? new Lockstep(halves) : undefined;
  }

  /** Runs some actions to their end. It can be called again to go on. */
  async play(actions: readonly Action[]): Promise<void> {
    const work = this.host.play(actions);
    for (let pause = work.next(0); !this.stopped; pause = work.next(this.scoreboard.lastRead)) {
      const window = this.host.line.take();
      if (window) await this.send(window);
      if (pause.value !== 'full') await this.drain(0);
      if (pause.done) return;
    }
  }

  /** Runs ready-made windows rather than the host's. */
  async playWindows(windows: Iterable<Window>): Promise<void> {
    for (const window of windows) if (!this.stopped) await this.send(window);
    await this.drain(0);
  }

  /** What has been found so far. */
  outcome(): Outcome {
    return this.scoreboard.outcome(this.feed.flush());
  }

  /** Ends the device, and gives the last word on it. */
  async finish(): Promise<Outcome> {
    await this.device.close();
    // After an early stop, these would be of a time that the scoreboard has not reached.
    if (!this.stopped) this.scoreboard.designErrors(this.device.lastErrors?.() ?? []);
    return this.scoreboard.finish(this.feed.flush());
  }

  private async send(window: Window): Promise<void> {
    for (const part of this.lockstep?.split(window) ?? [window]) {
      if (this.stopped) return;
      this.feed.sent(part);
      this.device.send(part);
      await this.drain(this.lockstep ? 0 : AHEAD - 1);
    }
  }

  /** Checks replies until no more than `left` windows are unanswered. */
  private async drain(left: number): Promise<void> {
    const { feed, device } = this;
    while (feed.inFlight > left && !this.stopped) {
      const reply = await device.next();
      feed.take(reply);
      this.scoreboard.designErrors(reply.errors ?? []);
      // The device has gone, and its next answer says how.
      if (reply.finished) await device.next();
      this.stopped = this.options.stop?.(this.scoreboard, feed.time) ?? false;
    }
  }
}

/** What was found, and why the scenario did not reach its end if it did not. */
export interface Attempt {
  readonly outcome: Outcome;
  readonly error?: string;
}

/** Runs `play` on a device. A simulator that fails gives an attempt with an error, holding all that came before. */
export async function attempt(
  device: Device,
  options: SessionOptions,
  play: (session: Session) => Promise<void>,
): Promise<Attempt> {
  let session: Session | undefined;
  try {
    session = new Session(device, options);
    await play(session);
  } catch (error) {
    if (session && error instanceof ToolError) return { outcome: await session.finish(), error: error.message };
    await device.close();
    throw error;
  }
  return { outcome: await session.finish() };
}
