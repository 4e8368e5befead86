import { NS } from '../../../models/bus/spec.js';
import type { Chip, DecodedTransfer, Model } from '../../../models/chip.js';
import { RESET_N } from '../../../models/pins.js';
import type { Step } from '../../../models/steps.js';
import type { Expected } from '../../scoreboard/expected.js';
import type { Outcome } from '../../scoreboard/outcome.js';
import type { Probe, Span } from '../../scoreboard/probe.js';
import { isBusy, REQUIRES, registerValues, StepQueue } from '../model-state.js';
import type { Moment } from './data.js';
import { ActualGlass, ExpectedGlass, longest } from './glass.js';
import { type HeardTransfer, pack, type Snapshot } from './pack.js';
import { Ends, Sieve } from './thinning.js';

export interface PlaybackOptions {
  /** The design's SEG pins can be seen. */
  readonly seesGlass: boolean;
  /** When the first mismatch comes, where an earlier pass has found it. More is kept near that time. */
  readonly mismatchTime?: number;
}

/** The first moments are all kept, since they hold a host's set-up. */
const FIRST_MOMENTS = 100;
/** What counts as near the first mismatch, and as right beside it. */
const NEAR_FRAMES = 8;
const BESIDE = 100_000 * NS;
/** The moments that a sieve holds near the mismatch, and half as many elsewhere. A graphic chip's take far longer to draw. */
const MOST_MOMENTS = { character: 1000, graphic: 256 };
const MOST_TRANSFERS = { first: 1000, before: 2000, after: 1000 };
/** The steps that make no transfer and no reset, and so need a moment of their own. */
const QUIET_STEPS: ReadonlySet<Step['op']> = new Set(['wait', 'clocks', 'frames', 'phase', 'pin', 'clock']);

/** The sieves for one distance from the mismatch. A flood of data bytes or polls must not crowd out the instructions. */
class Zone {
  readonly bytes: Sieve<Snapshot>;
  readonly others: Sieve<Snapshot>;

  constructor(most: number) {
    this.bytes = new Sieve(most);
    this.others = new Sieve(most);
  }
}

function describeScan({ kind, frame, line, m }: Expected): string {
  return kind === 'line' ? `frame ${frame + 1}, line ${line + 1}, M=${m}` : REQUIRES[kind];
}

/** Gathers what the page steps through, in one pass and in bounded memory. */
export class PlaybackRecorder implements Probe {
  private watched: { model: Model; expected: ExpectedGlass; actual: ActualGlass | undefined } | undefined;
  private readonly coming = new StepQueue();
  private readonly steps = new Set<Step>();
  private readonly transfers = new Ends<HeardTransfer>(MOST_TRANSFERS);
  /** The moments that are never thinned, and the others by their distance from the mismatch. */
  private readonly pinned: Snapshot[] = [];
  private readonly zones: Readonly<Record<'beside' | 'near' | 'far', Zone>>;
  private pins: number | undefined;
  private edges = 0;
  private halfPeriod = 0;
  private scan: Expected | undefined;
  private running: Step | undefined;
  private lastTransfer: HeardTransfer | undefined;
  /** Records are used again, since each would otherwise live just long enough for the collector to copy it. */
  private spare: HeardTransfer | undefined;
  private taken = 0;
  private lastTime = 0;
  private faults = 0;
  private nextFrame = 0;
  /** The first mismatch, until the frame that begins with it has been judged. */
  private unfinished: Snapshot | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly options: PlaybackOptions,
  ) {
    const most = MOST_MOMENTS[chip.charset ? 'character' : 'graphic'];
    this.zones = { beside: new Zone(most), near: new Zone(most), far: new Zone(most / 2) };
  }

  start(model: Model): void {
    const actual = this.options.seesGlass ? new ActualGlass(this.chip, model) : undefined;
    this.watched = { model, expected: new ExpectedGlass(this.chip, model, !actual), actual };
  }

  step(time: number, step: Step): void {
    this.steps.add(step);
    this.coming.add(time, step);
  }

  inputs(pins: number, time: number): void {
    const before = this.pins;
    this.pins = pins;
    this.beginSteps(time);
    if (before === undefined) this.pin(pins & RESET_N ? 'start' : 'reset', time);
    else if (before & ~pins & RESET_N) this.offer('reset', time);
  }

  transfer(transfer: DecodedTransfer): void {
    // What a host did before its trace began comes before the first inputs.
    if (this.pins === undefined) return;
    this.beginSteps(transfer.time);
    const heard = this.spare ?? { number: 0, step: undefined, time: 0, read: false, data: false, byte: 0, text: '' };
    heard.number = (this.lastTransfer?.number ?? 0) + 1;
    heard.step = this.running;
    heard.time = transfer.time;
    heard.read = transfer.read;
    heard.data = transfer.data;
    heard.byte = transfer.byte;
    heard.text = transfer.text;
    this.lastTransfer = heard;
    this.spare = this.transfers.add(heard);
    this.offer('transfer', transfer.time, transfer.data || transfer.read);
  }

  /** The checker tells of a fault on DB only when it is over, but before the model has moved on. */
  busFault(time: number): void {
    const began = this.faults === 0 ? Math.min(this.options.mismatchTime ?? time, time) : time;
    this.beginSteps(began);
    this.fault(began);
  }

  span(span: Span): void {
    if (!this.watched) return;
    const { expected, actual } = this.watched;
    const { edge, count, time, step, sample } = span;
    this.beginSteps(time);
    this.scan = span.expected;
    this.halfPeriod = step;
    expected.follow(span.expected);
    if (sample) actual?.follow(span, sample);
    if (!span.matched) this.fault(time);
    const end = time + (count - 1) * step;
    this.beginSteps(end, span);
    this.edges = edge + count;
    if (this.edges >= this.nextFrame) this.endFrame(end);
  }

  finish(time: number): void {
    this.beginSteps(time);
    this.completeMismatch();
    this.pin('end', time);
  }

  /** The playback in the form that a result holds, once the scoreboard has finished. */
  packed(outcome: Pick<Outcome, 'mismatches' | 'warnings'>): string | undefined {
    const { chip, pinned, steps } = this;
    const { beside, near, far } = this.zones;
    const kept = ({ bytes, others }: Zone): Snapshot[] => [...bytes.kept, ...others.kept];
    const thinned = [beside, near, far].some(({ bytes, others }) => bytes.thinned || others.thinned);
    const registers = this.watched?.model.registers() ?? [];
    const spare = [far, near, beside].map(kept);
    return pack({ chip, registers, pinned, spare, thinned, steps, transfers: this.transfers.kept }, outcome);
  }

  /** Moves on to the step that is running at `time`, which may be within a span. */
  private beginSteps(time: number, span?: Span): void {
    for (let next = this.coming.takeBefore(time); next; next = this.coming.takeBefore(time)) {
      this.running = next.step;
      if (span) this.edges = span.edge + Math.floor((next.time - span.time) / span.step) + 1;
      if (QUIET_STEPS.has(next.step.op)) this.offer('step', next.time);
    }
  }

  private fault(time: number): void {
    if (this.faults++ > 0 || !this.watched) return;
    this.transfers.freeze();
    this.unfinished = this.pin('mismatch', time);
    this.nextFrame = this.edges + longest(this.watched.model).frame;
  }

  /** At the first mismatch only one row has been judged. The rest of that frame's faults are marked on it too. */
  private completeMismatch(): void {
    const { unfinished } = this;
    const actual = this.watched?.actual;
    this.unfinished = undefined;
    if (!unfinished?.faults || !actual) return;
    const later = actual.faults();
    unfinished.faults = unfinished.faults.map((row, pin) => row || later[pin]);
  }

  private endFrame(time: number): void {
    if (!this.watched) return;
    const { model, expected, actual } = this.watched;
    this.nextFrame = this.edges + longest(model).frame;
    this.completeMismatch();
    actual?.age(this.edges);
    if (actual?.changed || expected.blinked) this.offer('frame', time);
  }

  private offer(event: Moment['event'], time: number, isByte = false): void {
    if (this.taken < FIRST_MOMENTS) {
      this.pin(event, time);
      return;
    }
    const zone = this.zoneAt(time);
    const sieve = isByte ? zone.bytes : zone.others;
    const snapshot = sieve.wantsNext() && this.snapshot(event, time);
    if (snapshot) sieve.add(snapshot);
  }

  private zoneAt(time: number): Zone {
    const { zones, watched } = this;
    const { mismatchTime } = this.options;
    if (mismatchTime === undefined || !watched) return zones.far;
    const distance = Math.abs(time - mismatchTime);
    if (distance <= BESIDE) return zones.beside;
    return distance <= NEAR_FRAMES * longest(watched.model).frame * this.halfPeriod ? zones.near : zones.far;
  }

  private pin(event: Moment['event'], time: number): Snapshot | undefined {
    const snapshot = this.snapshot(event, time);
    if (snapshot) this.pinned.push(snapshot);
    return snapshot;
  }

  private snapshot(event: Moment['event'], time: number): Snapshot | undefined {
    if (!this.watched) return undefined;
    const { model, expected, actual } = this.watched;
    actual?.age(this.edges);
    this.lastTime = Math.max(this.lastTime, time);
    return {
      order: this.taken++,
      time: this.lastTime,
      event,
      step: this.running,
      lastTransfer: this.lastTransfer && { ...this.lastTransfer },
      values: registerValues(model),
      busy: isBusy(model, time, this.edges),
      scan: this.scan ? describeScan(this.scan) : REQUIRES.open,
      faultCount: this.faults,
      expected: expected.draw(),
      actual: actual?.draw(),
      faults: actual?.faults(),
    };
  }
}
