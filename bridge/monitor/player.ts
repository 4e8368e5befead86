import type { DecodedTransfer } from '../../models/chip.js';
import { EXTERNAL_CLOCK } from '../../models/pins.js';
import type { HalfPeriods } from '../base/clock.js';
import type { TraceListener } from '../formats/trace/trace.js';
import { wordsFor } from '../pins/coding.js';
import type { Outcome } from '../scoreboard/outcome.js';
import { allProbes, type Probe } from '../scoreboard/probe.js';
import { type CheckOptions, Scoreboard } from '../scoreboard/scoreboard.js';
import { type Clock, ClockMonitor, NominalClock, StandIn, TracedClock } from './clocks.js';
import { type History, playHistory } from './history.js';
import { type HostOptions, HostSide } from './host-side.js';
import { Levels } from './levels.js';
import { NibbleWatch } from './nibbles.js';
import { PanelPins } from './panel-pins.js';

export interface PlayerOptions
  extends HostOptions,
    Pick<CheckOptions, 'exact' | 'waive' | 'rom' | 'board' | 'glass' | 'powerOn'> {
  /** The clock, where the trace has none. */
  readonly halves: HalfPeriods;
  /** The traced clock is the design's own, and so must run whenever the chip's would. */
  readonly clockIsOwn?: boolean;
  /** When to take the picture, if not at the end. */
  readonly at?: number;
  readonly history?: History;
  /** How many transfers to list. The rest are only counted. */
  readonly mostTransfers: number;
}

// The words of `Levels`. The device's DB is in the low byte of its word, and the enables in the next.
const CLOCKS = 0;
const INPUTS = 1;
const DEVICE = 2;
const PANEL = 3;
const OSCILLATOR = 1;
const EXTERNAL = 2;

/**
 * Plays a trace into the scoreboard. Within a time step the clock's edge comes first, then the inputs, then the outputs,
 * so an edge or a strobe sees what was there just before the step.
 */
export class Player implements TraceListener {
  readonly scoreboard: Scoreboard;
  readonly host: HostSide;
  readonly levels: Levels;
  readonly traced: TracedClock | undefined;
  /** The picture at `at`, once that time has come. */
  picture: Outcome | undefined;
  /** When `$dumpoff` ended the check. */
  stoppedAt: number | undefined;
  everOn: boolean;
  /** The first transfers, as many as were asked for. */
  readonly transfers: DecodedTransfer[] = [];

  private clock: Clock | undefined;
  private nominal: NominalClock | undefined;
  private readonly standIn: StandIn | undefined;
  private readonly nibbles: NibbleWatch;
  private readonly monitor = new ClockMonitor();
  private readonly panel: PanelPins | undefined;
  private clockLevels = 0;
  private clocksKnown = 0;
  private pictureTime: number;
  private paused = false;
  private startTime = Infinity;
  private readonly firstEdge: number;
  private readonly deviceMask: number;
  /** The word that has what the device drives on DB. */
  private readonly deviceWord: number;

  constructor(
    private readonly options: PlayerOptions,
    private readonly probe?: Probe,
  ) {
    const { chip, hookup } = options;
    const { db, panel, showsM, singleClock } = hookup;
    this.nibbles = new NibbleWatch(chip, (...warning) => this.scoreboard.warn(...warning));
    this.scoreboard = new Scoreboard({
      ...options,
      singleClock,
      onWarning: this.nibbles.fromModel,
      panel: panel && { showsM, comOnly: !panel.seg },
      bus: db.device && { release: hookup.showsRelease, sharedEnable: hookup.sharedEnable },
      probe: { ...allProbes([{}, probe]), transfer: (transfer) => this.transferred(transfer) },
    });
    const { history, halves } = options;
    if (history)
      playHistory(this.scoreboard, history, {
        chip,
        bus: hookup.bus,
        pins: hookup.straps,
        halves,
        referenceFrames: false,
      });
    this.firstEdge = this.scoreboard.tally.edges;
    this.everOn = this.scoreboard.model.screen.state.on;
    this.host = new HostSide(options, this.scoreboard, this.nibbles);
    this.pictureTime = options.at ?? Infinity;
    this.panel = panel && new PanelPins(chip, panel);
    const words = this.panel?.words ?? 0;
    this.traced = hookup.clock && new TracedClock(this.edges);
    this.standIn = options.clockIsOwn && this.traced ? new StandIn(this.traced, halves[0]) : undefined;
    this.deviceWord = db.device === db.host ? INPUTS : DEVICE;
    this.deviceMask = db.device?.bits.reduce((all, bit, pin) => (bit ? all | (1 << pin) : all), 0) ?? 0;

    this.levels = new Levels(PANEL + words);
    const places = [
      [hookup.clock, CLOCKS, 0],
      [hookup.external, CLOCKS, 1],
      [db.host, INPUTS, 0],
      ...hookup.inputs.map(({ pin, wire }) => [wire, INPUTS, 31 - Math.clz32(pin.mask)] as const),
      [this.deviceWord === DEVICE ? db.device : undefined, DEVICE, 0],
      [db.enable, DEVICE, 8],
      [panel?.com, PANEL, 0],
      [panel?.seg, PANEL + wordsFor(panel?.com.bits.length ?? 0), 0],
      [panel?.m, PANEL + words - 1, 0],
    ] as const;
    for (const [wire, word, shift] of places) if (wire) this.levels.connect(wire, word, shift);
  }

  change(slot: number, bits: Uint8Array): void {
    this.levels.change(slot, bits);
  }

  binary(slot: number, word: number, offset: number): void {
    this.levels.binary(slot, word, offset);
  }

  step(time: number): void {
    if (this.paused) return;
    const { levels } = this;
    const clock = this.clock ?? this.start(time);
    if (this.standIn) this.keepTime(this.standIn, time);
    if (time > this.pictureTime) this.takePicture(clock, this.pictureTime);
    const { changed } = levels;
    levels.changed = 0;
    if (changed & (1 << CLOCKS)) this.clocksChanged(time);
    if (changed >> INPUTS === 0) return;
    clock.flush(time);
    if (changed & (1 << INPUTS)) this.inputsChanged(time, clock);
    if (changed & (1 << this.deviceWord)) this.deviceChanged(time);
    if (changed >> PANEL) this.panel?.take(this.levels, PANEL);
  }

  /** Nobody knows what the host did in a gap, so one ends the check unless nothing has happened yet. */
  recording(on: boolean, time: number): void {
    if (!on && (this.host.transfers > 0 || this.host.everReset) && time > this.startTime) this.stoppedAt ??= time;
    this.paused = !on || this.stoppedAt !== undefined;
  }

  finish(end: number): Outcome {
    const time = this.stoppedAt ?? end;
    const clock = this.clock ?? this.start(time);
    if (this.standIn) this.keepTime(this.standIn, time);
    if (time >= this.pictureTime) this.takePicture(clock, this.pictureTime);
    clock.flush(time);
    this.nibbles.finish(time);
    return this.shown(this.scoreboard.finish(time));
  }

  private start(time: number): Clock {
    this.startTime = time;
    this.nominal = this.traced ? undefined : new NominalClock(this.options.halves, time, this.edges);
    const clock = this.traced ?? (this.nominal as NominalClock);
    this.clock = clock;
    this.inputsChanged(time, clock);
    this.deviceChanged(time);
    this.panel?.take(this.levels, PANEL);
    return clock;
  }

  private readonly edges = (time: number, step: number, count: number): void => {
    const { panel, scoreboard } = this;
    if (panel) scoreboard.panel(panel.sample);
    scoreboard.edges(time, step, count);
  };

  private keepTime(standIn: StandIn, time: number): void {
    const { screen, selectsExternalClock } = this.scoreboard.model;
    const { on, clocked, asleep } = screen.state;
    if (on && clocked && !asleep && !(this.options.hookup.external && selectsExternalClock)) standIn.fill(time);
    else standIn.excuse(time);
  }

  private clocksChanged(time: number): void {
    const { levels, traced, monitor } = this;
    const known = ~levels.unknown[CLOCKS];
    const now = (levels.value[CLOCKS] & known) | (this.clockLevels & ~known);
    const moved = (now ^ this.clockLevels) & this.clocksKnown;
    this.clockLevels = now;
    this.clocksKnown |= known;
    let source = OSCILLATOR;
    if (this.options.hookup.external) {
      const ran = monitor.runs;
      if (moved & OSCILLATOR) monitor.oscillatorEdge(time);
      if (moved & EXTERNAL) monitor.edge(time);
      if (monitor.runs !== ran) {
        traced?.flush();
        this.host.set(EXTERNAL_CLOCK, monitor.runs, time);
      }
      // While nothing clocks the scan, the oscillator still gives the moments at which to sample.
      if (monitor.runs && this.scoreboard.model.selectsExternalClock) source = EXTERNAL;
    }
    if (!(moved & source)) return;
    traced?.edge(time, (now & source) !== 0);
    this.standIn?.excuse(time);
  }

  private inputsChanged(time: number, clock: Clock): void {
    const { value, unknown } = this.levels;
    this.host.update(value[INPUTS], unknown[INPUTS], time, clock.half);
    this.nominal?.setRate(this.scoreboard.model.secondRate);
  }

  private deviceChanged(time: number): void {
    const { levels, deviceWord } = this;
    // A shared DB is the device's only while it may drive it.
    if (deviceWord === INPUTS && this.scoreboard.model.drive.allowed === 0) return;
    const value = levels.value[deviceWord];
    const unknown = levels.unknown[deviceWord];
    const { enable } = this.options.hookup.db;
    const enabled = enable ? (value | unknown) >> 8 : 0xff;
    const doubtful = enable ? unknown >> 8 : 0;
    const driven = ((enabled & ~(unknown & ~value)) | doubtful) & this.deviceMask;
    this.scoreboard.bus(time, value & ~unknown & 0xff, driven, (unknown | doubtful) & driven);
  }

  private transferred(transfer: DecodedTransfer): void {
    // The history's transfers come before the first step.
    if (this.clock) {
      this.everOn ||= this.scoreboard.model.screen.state.on;
      this.host.transferred(transfer);
      if (this.transfers.length < this.options.mostTransfers) this.transfers.push(transfer);
    }
    this.probe?.transfer?.(transfer);
  }

  private takePicture(clock: Clock, time: number): void {
    this.pictureTime = Infinity;
    clock.flush(time);
    this.picture = this.shown(this.scoreboard.outcome(time));
  }

  private shown(outcome: Outcome): Outcome {
    // The scoreboard counts what the model requires, whether or not there are pins to hold it against.
    const unseen = this.panel ? {} : { required: 0, locked: 0 };
    return { ...outcome, tally: { ...outcome.tally, ...unseen, edges: outcome.tally.edges - this.firstEdge } };
  }
}
