import { type Bus, isParallel, NS } from '../../models/bus/spec.js';
import type { Chip, DecodedTransfer } from '../../models/chip.js';
import { DB, DB6, DB7, E, RESET_N, RS, RW, withBits } from '../../models/pins.js';
import type { SequenceWatcher } from '../../models/sequence.js';
import type { Scoreboard } from '../scoreboard/scoreboard.js';
import { ContentionWatch } from './contention.js';
import type { Hookup } from './hookup.js';
import { HostLimits } from './host-limits.js';
import { type BusWatcher, strobeOf, strobePins, tableFor, watchBus } from './host-timing.js';
import type { NibbleWatch } from './nibbles.js';

export interface HostOptions {
  readonly chip: Chip;
  readonly hookup: Hookup;
  readonly vdd: number | undefined;
  /** 0 for a simulator's trace. */
  readonly samplePeriod: number;
  readonly startReset: boolean;
  /** What answers reads on DB is the model itself, in a live bench. */
  readonly modelAnswers?: boolean;
}

/**
 * The word that stands where the trace says nothing. The strobes are idle, and a serial clock is high, so that its first
 * known level is not a rising edge. A chip select that was not recorded selects, and one that is still X does not.
 */
function idleWord({ chip, hookup: { bus, straps } }: HostOptions, traced: number): number {
  let word = chip.inputs.reduce(
    (all, { name, mask, rest }) => withBits(all, mask, straps[name] ?? rest),
    DB6 | RESET_N,
  );
  word = (word & ~bus.selectMask) | ((bus.selectValue ^ traced) & bus.selectMask);
  return bus.kind === '6800' ? word & ~(E | RW) : word | E | RW;
}

/** Turns the recorded inputs into the model's input word, and holds the host to the datasheet. */
export class HostSide {
  readonly limits: HostLimits;
  pins: number;
  /** The input pins that have a signal, and those that have been seen to change. */
  readonly traced: number;
  moved = 0;
  everReset = false;
  /** Transfers: all, the reads made during reset, and the others that had no X or Z on a latched pin. */
  transfers = 0;
  inReset = 0;
  sound = 0;
  reads = 0;
  /** Reads that had a required value but ended before the device had to show it. */
  shortReads = 0;
  /** Reads that had a required value, but in which no device was seen to answer. */
  unansweredReads = 0;
  firstTransferAt: number | undefined;

  private bus: Bus;
  private watcher: BusWatcher;
  private sequence: SequenceWatcher | undefined;
  private readonly contentionWatch: ContentionWatch | undefined;
  /** When the data of the read in progress is due. */
  private dueAt = 0;
  /** Its data is not being compared, since it is not the chip's. */
  private masked = false;
  private contended = false;
  private unanswered = false;
  private readonly strapMask: number;
  private readonly dbTraced: number;
  /** The pins that are X or floating. */
  private unknownPins = 0;
  private tainted = false;
  private cutShort = false;
  private started = false;

  constructor(
    private readonly options: HostOptions,
    private readonly scoreboard: Scoreboard,
    private readonly nibbles: NibbleWatch,
  ) {
    const { chip, hookup, samplePeriod } = options;
    this.limits = new HostLimits(samplePeriod);
    this.traced = hookup.inputs.reduce((all, { pin }) => all | pin.mask, 0);
    this.dbTraced = hookup.db.host?.bits.reduce((all, bit, pin) => (bit ? all | (1 << pin) : all), 0) ?? 0;
    this.strapMask = chip.inputs.reduce((all, { mask, strap }) => (strap ? all | mask : all), 0);
    const shared = hookup.db.device !== undefined && hookup.db.device === hookup.db.host;
    this.contentionWatch = shared && samplePeriod === 0 ? new ContentionWatch(options.modelAnswers) : undefined;
    this.pins = idleWord(options, this.traced);
    this.bus = hookup.bus;
    this.watcher = this.watch();
    if (options.startReset) this.released(-Infinity);
  }

  /** The recorded inputs are now like this, in the form that `Levels` gives. `half` is the chip clock's half period. */
  update(value: number, unknown: number, time: number, half: number): void {
    const before = this.pins;
    // An input that goes X or Z keeps its level.
    const known = this.traced & ~unknown;
    let pins = (before & ~known & ~0xffff) | (value & known);
    if ((pins ^ before) & this.strapMask) this.followStraps(pins);
    const { bus } = this;
    const reading = isParallel(bus) && strobeOf(bus, pins) === 'read';
    const floating = (unknown & ~value & 0xff) | (0xff & ~this.dbTraced);
    if (bus.kind === 'spi') pins |= (((value & ~unknown) | (before & unknown)) & (DB6 | DB7)) | ((DB6 | DB7) << 8);
    else if (isParallel(bus) && !reading) pins |= ((~floating & 0xff) << 8) | (value & ~unknown & 0xff);

    if (!reading) this.betweenReads(value, unknown, time);
    if (!this.started) {
      this.started = true;
      this.pins = pins;
      this.everReset = (pins & RESET_N) === 0;
      this.scoreboard.inputs(pins, time);
    } else if (pins !== before) {
      if (!isParallel(bus) && pins & ~before & strobePins(bus)) this.apply(this.atRisingEdge(before, pins), time, half);
      if (pins !== this.pins) this.apply(pins, time, half);
    }
    if (reading) this.duringRead(value, unknown, time);
    const unknownPins = this.options.chip.pullUps ? unknown & ~floating : unknown | floating;
    if (unknownPins & ~this.unknownPins) this.wentUnknown(unknownPins & ~this.unknownPins, time);
    this.unknownPins = unknownPins;
  }

  /** Changes a bit of the input word that is not a pin. */
  set(mask: number, level: boolean, time: number): void {
    this.pins = withBits(this.pins, mask, level);
    this.scoreboard.inputs(this.pins, time);
  }

  /** The host drives DB in the read that is under way. */
  contention(): void {
    this.contended = true;
  }

  transferred(transfer: DecodedTransfer): void {
    this.transfers++;
    this.firstTransferAt ??= transfer.time;
    this.limits.transferred(transfer);
    if (!(this.pins & RESET_N)) this.inReset++;
    else if (this.tainted && !transfer.read) {
      this.scoreboard.warn(
        transfer.time,
        'unknown-input',
        `${transfer.text} had X or Z on its data, RS or R/W`,
        'write',
      );
    } else this.sound++;
    this.tainted = false;
    if (transfer.read) this.readEnded(transfer);
    this.sequence?.(transfer);
  }

  private readEnded({ time, data, required }: DecodedTransfer): void {
    this.reads++;
    // The scoreboard has counted the read as compared.
    if ((this.cutShort || this.unanswered) && required !== 0 && this.options.hookup.db.device) {
      this.scoreboard.discountRead();
      if (this.unanswered) this.unansweredReads++;
      else this.shortReads++;
    }
    if (this.contended) {
      const read = data ? 'Read Data' : 'Read Status';
      const message = `the host drove DB during ${read}. Let go of DB while R/W is high, or set R/W low to write`;
      this.scoreboard.warn(time, 'bus-contention', message);
    }
    this.cutShort = this.contended = this.unanswered = false;
  }

  /**
   * What the host itself puts on a shared DB is no answer, and is not compared. But a clone that drives a wrong value
   * too early looks the same, so where the chip can have a clone the read is compared all the same.
   */
  private duringRead(value: number, unknown: number, time: number): void {
    const { contentionWatch: watch, scoreboard } = this;
    if (!watch) return;
    const { drive, narrow } = scoreboard.model;
    watch.read(value, unknown, this.dbTraced & (narrow ? 0xf0 : 0xff), drive.value, time);
    const masked = this.options.chip.hostOnly === true && watch.driver !== 'chip';
    if (masked !== this.masked) scoreboard.requireDataFrom(masked ? Infinity : Math.max(time, this.dueAt));
    this.masked = masked;
  }

  private betweenReads(value: number, unknown: number, time: number): void {
    if (this.contentionWatch?.idle(value, unknown, time)) this.contention();
    this.unanswered ||= this.masked;
    this.masked = false;
  }

  /**
   * What the chip latches when other pins change in the same step as a serial clock rises. A simulator's flip-flop
   * takes the old data. An analyser has more likely missed a short set-up than a hold of half a cycle.
   */
  private atRisingEdge(before: number, pins: number): number {
    const { kind, selectMask, selectValue } = this.bus;
    const old = (kind === 'spi' ? RS : 0) | (this.options.samplePeriod > 0 ? 0 : kind === 'spi' ? DB7 : RW);
    const held = old | ((before & selectMask) === selectValue ? selectMask : 0);
    return (pins & ~held) | (before & held);
  }

  private wentUnknown(mask: number, time: number): void {
    const { bus, pins } = this;
    // A host may let the strobes float while the chip is not selected.
    const strobes = (pins & bus.selectMask) === bus.selectValue ? strobePins(bus) : 0;
    if (!(mask & (strobes | bus.selectMask | RESET_N)) || this.transfers === 0 || !(pins & RESET_N)) return;
    const message = 'a strobe, a chip select or reset went X or Z, and was taken to keep its level';
    this.scoreboard.warn(time, 'unknown-input', message);
  }

  private apply(pins: number, time: number, half: number): void {
    const { scoreboard, pins: before, bus } = this;
    const { samplePeriod } = this.options;
    this.pins = pins;
    this.moved |= before ^ pins;
    if (pins & before & RESET_N) {
      const slack = samplePeriod > 0 && half > 0 ? Math.ceil(samplePeriod / half) : 0;
      const doubtful = this.watcher.update(before, pins, time, scoreboard.tally.edges, slack) & this.unknownPins;
      // A host with eight data lines may leave the low four alone once it has chosen four bits.
      if (doubtful !== 0 && (doubtful > 0x0f || !scoreboard.model.narrow)) this.tainted = true;
      if ((before ^ pins) & ~DB && isParallel(bus)) {
        const ended = strobeOf(bus, before);
        if (ended && ended !== strobeOf(bus, pins))
          this.nibbles.strobe(time, ended === 'read', before, scoreboard.model.narrow);
      }
    } else if (pins & RESET_N) this.released(time);
    else {
      this.everReset = true;
      this.nibbles.reset();
    }

    const { drive } = scoreboard.model;
    const { window } = drive;
    if (drive.required !== 0 && time <= drive.fromTime) {
      this.cutShort ||= isParallel(bus) ? strobeOf(bus, pins) !== 'read' : (before & ~pins & E) !== 0;
    }
    scoreboard.inputs(pins, time);
    this.watcher.taken?.(this.nibbles.busyAt === time);
    if (drive.window !== window) this.openWindow(time);
  }

  /** Read data is due after the supply's own tD, and only from the first sample that is surely that late. */
  private openWindow(time: number): void {
    const { chip, vdd = chip.usualVdd, samplePeriod } = this.options;
    const { drive } = this.scoreboard.model;
    const { delay } = tableFor<Bus['timing'][number]>(this.bus.timing, vdd);
    const wait = delay === undefined ? drive.fromTime - time : delay * NS;
    const sampled = samplePeriod > 0 ? Math.ceil(wait / samplePeriod) * samplePeriod : wait;
    this.dueAt = time + sampled;
    this.scoreboard.requireDataFrom(this.dueAt);
  }

  private released(time: number): void {
    this.watcher = this.watch();
    this.tainted = this.cutShort = false;
    this.sequence = this.options.chip.watchSequence?.(time, (when, message, cause) =>
      this.scoreboard.warn(when, 'power-sequence', message, cause),
    );
  }

  private watch(): BusWatcher {
    const { chip, vdd = chip.usualVdd, samplePeriod } = this.options;
    // Borrowed figures are measured against limits that nobody reads.
    return watchBus(this.bus, vdd, this.bus.timingBorrowed ? new HostLimits(samplePeriod) : this.limits);
  }

  /** One test bench may try several buses in turn. */
  private followStraps(pins: number): void {
    const { chip, hookup } = this.options;
    const chosen = ({ straps }: Bus): boolean =>
      chip.inputs.every(({ name, mask }) => !(name in straps) || straps[name] === (pins & mask ? 1 : 0));
    const bus = [hookup.bus, ...chip.buses].find(chosen) ?? this.bus;
    if (bus === this.bus) return;
    this.bus = bus;
    this.watcher = this.watch();
  }
}
