/**
 * The chip clock of a design that makes its own. The host cannot see it, so it works out its waits on the harness's
 * clock, which runs as slowly as the design's may. The scoreboard gets the edges that really came.
 */
import { EXTERNAL_CLOCK, SECOND_RATE } from '../../models/pins.js';
import { type ClockLine, GRAIN, type HalfPeriods } from '../base/clock.js';
import { InputError, type Where } from '../base/errors.js';
import type { Scoreboard } from '../scoreboard/scoreboard.js';

export interface OwnClock {
  readonly name: string;
  /** How much faster the chip's oscillator runs at its second rate. A design's own may do so too, or not. */
  readonly speedUp: number;
  /** The design has a port for the chip's external clock too. */
  readonly hasExternal: boolean;
  /** The config's `clock`. */
  readonly where: Where;
}

/** A clock that is 10% slow has periods 11.1% too long. */
const TOLERANCE = 1.12;
/** The clock has stopped once it has made no edge for this many of the harness's. */
const PATIENCE = 4;
/** A stop or a restart of a divider spoils one period, so only this many in a row show a wrong rate. */
const ODD_PERIODS = 16;
/** No start-up explains this many missing edges. */
const DEAD_EDGES = 256;

/** The edges that the host adds to each wait: those that a stop may lose, and two clocks for the phase and the duty. */
export const SPARE_EDGES = PATIENCE + 4;

/** The half periods of the harness's clock, for a design whose own clock is said to have these. */
export function slowestHalves([half]: HalfPeriods): HalfPeriods {
  const slowest = Math.ceil((half * TOLERANCE) / GRAIN) * GRAIN;
  return [slowest, slowest];
}

/** To three digits, as a config takes it. */
export function formatFrequency(hertz: number): string {
  const [size, unit] = hertz >= 1e6 ? [1e6, 'MHz'] : hertz >= 1e3 ? [1e3, 'kHz'] : [1, 'Hz'];
  return `${Number((hertz / size).toPrecision(3))}${unit}`;
}

/** The design's clock is not at the config's rate, so the host's waits cannot be trusted. */
export class ClockRateError extends InputError {
  constructor(
    readonly hertz: number,
    { name, where }: OwnClock,
  ) {
    const rate = formatFrequency(hertz);
    super(
      `${name} runs at ${rate}, which is not within 10% of \`clock\`. If that is meant, write \`clock: ${rate}\``,
      where,
    );
  }
}

/**
 * Chooses the scoreboard's edges: the harness's while the chip runs on its external clock, and otherwise the design's.
 * While that stands still the harness's take its place, so the pins are still sampled and a dead oscillator fails.
 */
export class FollowedClock {
  private high = false;
  private external = false;
  /** The model has the chip's clock running. */
  private running = false;
  private mayHurry = false;
  /** When the design's clock last moved or was told to start, and when it last rose. */
  private heard = 0;
  private rose = -Infinity;
  private odd = { periods: 0, since: 0 };
  private missed = 0;

  constructor(
    private readonly scoreboard: Scoreboard,
    private readonly harness: ClockLine,
    private readonly own: OwnClock,
  ) {}

  /** The model has taken these inputs. */
  inputs(pins: number, time: number): void {
    const { selectsExternalClock, screen } = this.scoreboard.model;
    this.external = this.own.hasExternal && (pins & EXTERNAL_CLOCK) !== 0 && selectsExternalClock === true;
    this.mayHurry ||= (pins & SECOND_RATE) !== 0;
    const running = screen.state.clocked && !screen.state.asleep && !this.external;
    if (running && !this.running) this.heard = time;
    this.running = running;
  }

  /** Passes the harness's edges before `time`. */
  advance(time: number): void {
    const { harness } = this;
    if (!this.external) harness.advance(Math.min(time, this.heard + PATIENCE * harness.step));
    while (harness.next < time) {
      const at = harness.next;
      harness.advance(at + 1);
      this.pass(at, harness.edges % 2 === 1);
      if (this.running && this.scoreboard.model.screen.state.on) this.miss();
    }
  }

  /** The design's clock moves. */
  edge(time: number, rising: boolean): void {
    this.heard = time;
    this.missed = 0;
    if (rising) this.checkRate(time);
    if (!this.external) this.pass(time, rising);
  }

  /** The scoreboard's edges rise and fall by turns. Where the source changes, no rising edge is lost or made up. */
  private pass(time: number, rising: boolean): void {
    const { scoreboard, harness } = this;
    if (this.high) scoreboard.edges(time, harness.step, 1);
    if (rising) scoreboard.edges(time, harness.step, 1);
    this.high = rising;
  }

  private miss(): void {
    if (++this.missed !== DEAD_EDGES) return;
    this.scoreboard.warn(this.heard, 'oscillator', `${this.own.name} stood still while the chip's clock should run`);
  }

  private checkRate(time: number): void {
    const period = time - this.rose;
    const longest = 2 * this.harness.step;
    const shortest = longest / TOLERANCE ** 2 / (this.mayHurry ? this.own.speedUp : 1);
    this.rose = time;
    if (!this.running || period === Infinity || (period >= shortest && period <= longest)) {
      this.odd = { periods: 0, since: time };
      return;
    }
    // The first odd period may hold a stop, so it is not measured.
    if (this.odd.periods++ === 0) this.odd.since = time;
    if (this.odd.periods > ODD_PERIODS)
      throw new ClockRateError((1e12 * ODD_PERIODS) / (time - this.odd.since), this.own);
  }
}
