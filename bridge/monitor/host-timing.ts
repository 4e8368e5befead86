/** Holds the host's pins to a bus's timing table. */
import {
  type Bus,
  isParallel,
  type ParallelBus,
  type ParallelTiming,
  type SerialBus,
  type SerialTiming,
  type StrobeTiming,
} from '../../models/bus/spec.js';
import { DB, DB6, DB7, E, RS, RW } from '../../models/pins.js';
import type { HostLimits, Limit } from './host-limits.js';

export interface BusWatcher {
  /**
   * The input word changes, at `edges` clock edges into the trace; `slack` is the sample period in edges.
   * Returns the pins that the chip latches at this change.
   */
  update(before: number, pins: number, time: number, edges: number, slack: number): number;
  /** The model has taken that change, and may have warned that the chip was busy. */
  taken?(busy: boolean): void;
}

/** The table for a supply, or the slowest if none is given. */
export function tableFor<Table extends { vdd: number }>(tables: readonly Table[], vdd = 0): Table {
  return tables.findLast((table) => table.vdd <= vdd) ?? tables[0];
}

const selects = ({ selectMask, selectValue }: Bus, pins: number): boolean => (pins & selectMask) === selectValue;

/** The pins that tell the chip when to latch. */
export function strobePins({ kind }: Bus): number {
  return kind === 'spi' ? DB6 : kind === '8080' ? E | RW : E;
}

export function strobeOf(bus: ParallelBus, pins: number): 'read' | 'write' | undefined {
  if (!selects(bus, pins)) return undefined;
  if (bus.kind === '6800') return pins & E ? (pins & RW ? 'read' : 'write') : undefined;
  return pins & RW ? (pins & E ? undefined : 'read') : 'write';
}

type StrobeLimits = Record<keyof StrobeTiming | 'selectSetup' | 'selectHold', Limit>;

class ParallelWatcher implements BusWatcher {
  private readonly read: StrobeLimits;
  private readonly write: StrobeLimits;
  private readonly dataSetup: Limit;
  private readonly dataHold: Limit;
  private readonly address: number;
  /** The DB pins, and the bits that say whether the host drives them. */
  private readonly data: number;
  /** The limits of the strobe in progress, or of the last. */
  private current: StrobeLimits;
  // What happened before the trace began is infinitely long ago, and so breaks no limit.
  private lead = -Infinity;
  private leadEdge = -Infinity;
  private trail = -Infinity;
  private addressAt = -Infinity;
  private dataAt = -Infinity;
  private selectedAt = -Infinity;
  /** What the last pulse lacked. The times that end with it or span it are not blamed for that as well. */
  private lacked = 0;
  /** The clocks from the strobe before to this one, which are judged once it has ended. */
  private cycleClocks = Infinity;
  private ended = false;
  private holdsAddress = false;
  private holdsData = false;

  constructor(
    private readonly bus: ParallelBus,
    timing: ParallelTiming,
    limits: HostLimits,
  ) {
    const lines = bus.kind === '6800' ? 'RS or R/W' : 'RS';
    const limitsOf = (table: StrobeTiming, strobe: string): StrobeLimits => ({
      cycle: limits.time('cycle-time', `the cycle of ${strobe}`, table.cycle),
      cycleClocks: limits.clocks('cycle-time', `the cycle of ${strobe}`, table.cycleClocks),
      active: limits.time('pulse-width', `the pulse on ${strobe}`, table.active),
      idle: limits.time('pulse-width', `the gap after a pulse on ${strobe}`, table.idle),
      setup: limits.time('setup-time', `the set-up of ${lines} before ${strobe}`, table.setup),
      hold: limits.time('hold-time', `the hold of ${lines} after ${strobe}`, table.hold),
      selectSetup: limits.time('setup-time', `the set-up of chip select before ${strobe}`, table.setup),
      selectHold: limits.time('hold-time', `the hold of chip select after ${strobe}`, table.hold),
    });
    this.read = limitsOf(timing.read, bus.kind === '6800' ? 'E' : '/RD');
    this.current = this.write = limitsOf(timing.write, bus.kind === '6800' ? 'E' : '/WR');
    this.dataSetup = limits.time('setup-time', 'the set-up of DB before the end of a write', timing.dataSetup);
    this.dataHold = limits.time('hold-time', 'the hold of DB after a write', timing.dataHold);
    this.address = bus.kind === '6800' ? RS | RW : RS;
    this.data = bus.width === 8 ? 0xffff : 0xf0f0;
  }

  update(before: number, pins: number, time: number, edges: number, slack: number): number {
    const changed = before ^ pins;
    const was = strobeOf(this.bus, before);
    const now = changed & ~DB ? strobeOf(this.bus, pins) : was;
    if (was && !now) {
      this.lacked = this.current.active.judge(time, time - this.lead);
      if (was === 'write') this.judgeSpan(this.dataSetup, time, time - this.dataAt);
      this.trail = time;
      this.ended = true;
      this.holdsAddress = true;
      this.holdsData = was === 'write';
    }
    if (changed & this.address) {
      if (was && now) this.current.setup.judge(time, this.lead === -Infinity ? Infinity : this.lead - time);
      else if (this.holdsAddress) this.current.hold.judge(time, time - this.trail);
      this.holdsAddress = false;
      this.addressAt = time;
    }
    if (changed & this.bus.selectMask) this.selectChanged(before, pins, time);
    if (changed & this.data) {
      if (this.holdsData) this.dataHold.judge(time, time - this.trail);
      this.holdsData = false;
      this.dataAt = time;
    }
    if (now && !was) {
      this.judgeSpan(this.current.cycle, time, time - this.lead);
      this.cycleClocks = (edges - this.leadEdge + slack) / 2;
      this.current.idle.judge(time, time - this.trail);
      this.current = now === 'read' ? this.read : this.write;
      this.current.setup.judge(time, time - this.addressAt);
      this.current.selectSetup.judge(time, time - this.selectedAt);
      this.lead = time;
      this.leadEdge = edges;
    }
    return was === 'write' && now !== was ? (this.data & 0xff) | this.address : 0;
  }

  /** A transfer that finds the chip busy has broken a cycle that is counted in clocks too, and one warning will do. */
  taken(busy: boolean): void {
    if (this.ended && !busy) this.current.cycleClocks.judge(this.lead, this.cycleClocks);
    this.ended = false;
  }

  private selectChanged(before: number, pins: number, time: number): void {
    if (selects(this.bus, pins)) this.selectedAt = time;
    else if (selects(this.bus, before) && this.trail >= this.selectedAt) {
      this.current.selectHold.judge(time, time - this.trail);
    }
  }

  private judgeSpan(limit: Limit, time: number, measured: number): void {
    if (measured + this.lacked < limit.least) limit.judge(time, measured);
  }
}

class SerialWatcher implements BusWatcher {
  private readonly limits: Record<Exclude<keyof SerialTiming, 'vdd' | 'delay' | 'width'> | 'high' | 'low', Limit>;
  private readonly clock: number;
  private readonly data: number;
  private readonly rs: number;
  private bits = 0;
  private rose = -Infinity;
  private roseEdge = -Infinity;
  private fell = -Infinity;
  private selectedAt = -Infinity;
  private dataAt = -Infinity;
  private rsAt = -Infinity;
  private rsLatched = -Infinity;
  private holdsData = false;

  constructor(
    private readonly bus: SerialBus,
    timing: SerialTiming,
    limits: HostLimits,
  ) {
    this.clock = strobePins(bus);
    this.data = bus.kind === 'spi' ? DB7 : RW;
    this.rs = bus.kind === 'spi' && !bus.dataLength ? RS : 0;
    this.limits = {
      cycle: limits.time('cycle-time', 'the cycle of the serial clock', timing.cycle),
      high: limits.time('pulse-width', 'the high time of the serial clock', timing.width),
      low: limits.time('pulse-width', 'the low time of the serial clock', timing.width),
      selectSetup: limits.time('setup-time', 'the set-up of chip select', timing.selectSetup),
      selectHold: limits.time('hold-time', 'the hold of chip select', timing.selectHold),
      selectHoldClocks: limits.clocks('hold-time', 'the hold of chip select', timing.selectHoldClocks),
      rsSetup: limits.time('setup-time', 'the set-up of RS', timing.rsSetup),
      rsHold: limits.time('hold-time', 'the hold of RS', timing.rsHold),
      dataSetup: limits.time('setup-time', 'the set-up of serial data', timing.dataSetup),
      dataHold: limits.time('hold-time', 'the hold of serial data', timing.dataHold),
    };
  }

  update(before: number, pins: number, time: number, edges: number, slack: number): number {
    const { limits } = this;
    const changed = before ^ pins;
    const selected = selects(this.bus, pins);
    if (selected !== selects(this.bus, before)) {
      if (selected) this.selectedAt = time;
      else if (this.bits > 0) {
        limits.selectHold.judge(time, time - this.rose);
        limits.selectHoldClocks.judge(time, (edges - this.roseEdge + slack) / 2);
      }
      this.bits = 0;
    }
    if (changed & this.data) {
      if (this.holdsData) limits.dataHold.judge(time, time - this.rose);
      this.holdsData = false;
      this.dataAt = time;
    }
    if (changed & this.rs) {
      limits.rsHold.judge(time, time - this.rsLatched);
      this.rsLatched = -Infinity;
      this.rsAt = time;
    }
    if (!selected || !(changed & this.clock)) return 0;
    if (pins & this.clock) return this.rise(time, edges);
    if (this.bits > 0) limits.high.judge(time, time - this.rose);
    this.fell = time;
    return 0;
  }

  private rise(time: number, edges: number): number {
    const { limits } = this;
    if (this.bits === 0) limits.selectSetup.judge(time, time - this.selectedAt);
    else limits.cycle.judge(time, time - this.rose);
    limits.low.judge(time, time - this.fell);
    limits.dataSetup.judge(time, time - this.dataAt);
    this.rose = time;
    this.roseEdge = edges;
    this.holdsData = true;
    if (++this.bits % 8 !== 0) return this.data;
    limits.rsSetup.judge(time, time - this.rsAt);
    this.rsLatched = time;
    return this.data | this.rs;
  }
}

export function watchBus(bus: Bus, vdd: number | undefined, limits: HostLimits): BusWatcher {
  return isParallel(bus)
    ? new ParallelWatcher(bus, tableFor(bus.timing, vdd), limits)
    : new SerialWatcher(bus, tableFor(bus.timing, vdd), limits);
}
