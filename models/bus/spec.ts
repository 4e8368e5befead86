/** A chip's buses as data: the host drivers, the harness and the timing checks all work from these. */

/** Minimum times in nanoseconds. Set-up is to the strobe's leading edge; hold and data times are to its trailing edge. */
export interface StrobeTiming {
  readonly cycle: number;
  /** The least number of chip clocks from one strobe to the next, where the part counts its cycle in clocks. */
  readonly cycleClocks?: number;
  readonly active: number;
  readonly idle: number;
  readonly setup: number;
  readonly hold: number;
}

export interface ParallelTiming {
  /** The lowest supply that this table holds for. */
  readonly vdd: number;
  readonly write: StrobeTiming;
  readonly read: StrobeTiming;
  readonly dataSetup: number;
  readonly dataHold: number;
  /** tD, the longest that read data may take. */
  readonly delay: number;
}

/** Minimum times in nanoseconds, about the clock's rising edge. */
export interface SerialTiming {
  readonly vdd: number;
  readonly cycle: number;
  readonly width: number;
  readonly selectSetup: number;
  readonly selectHold: number;
  readonly selectHoldClocks?: number;
  readonly rsSetup: number;
  readonly rsHold: number;
  readonly dataSetup: number;
  readonly dataHold: number;
  /** tD of the serial output, from the falling edge. */
  readonly delay?: number;
}

interface BusBase {
  readonly name: string;
  /** The straps that choose this bus, by pin name. */
  readonly straps: Readonly<Record<string, 0 | 1>>;
  /** The input bits that select the chip, and their value when they do. */
  readonly selectMask: number;
  readonly selectValue: number;
  /** The datasheet prints no timing, so the host borrows these figures and traces are not held to them. */
  readonly timingBorrowed?: boolean;
  /** The status byte has a busy flag in bit 7. */
  readonly busyFlag?: boolean;
}

export interface ParallelBus extends BusBase {
  readonly kind: '6800' | '8080';
  readonly width: 4 | 8;
  /** Slowest table first. */
  readonly timing: readonly ParallelTiming[];
  /** What the host sends after reset to get the chip onto this bus: one strobe of `nibble`, then `bytes`. */
  readonly entry?: { readonly nibble: number; readonly bytes: readonly number[] };
  /** Rewrites an instruction that would take the chip off this bus. */
  keepBus?(instruction: number): number;
}

export interface SerialBus extends BusBase {
  /** `spi` is plain bytes on DB6 and DB7, top bit first. `framed` has a start byte and padded nibbles, and can read. */
  readonly kind: 'spi' | 'framed';
  readonly timing: readonly SerialTiming[];
  /** The datasheet says that RS counts only at the eighth clock. */
  readonly rsAtLastBit?: boolean;
  /** With no RS pin: the instruction that announces `count` data bytes, and the most that it can announce. */
  readonly dataLength?: { readonly most: number; announce(count: number): readonly number[] };
}

export type Bus = ParallelBus | SerialBus;

export function isParallel(bus: Bus): bus is ParallelBus {
  return bus.kind === '6800' || bus.kind === '8080';
}

export function canRead(bus: Bus): boolean {
  return bus.kind !== 'spi';
}

/** Picoseconds in a nanosecond. */
export const NS = 1000;

/** Rule `bus-release`: how long a chip may go on driving DB after a read. */
export const RELEASE_TIME = 200 * NS;
