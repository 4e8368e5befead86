/** The S6A0093, and the ST7093 as a record of its differences. */
import type { ParallelTiming, SerialTiming, StrobeTiming } from '../bus/spec.js';
import type { Restorable } from './state.js';

export interface Variant {
  readonly name: string;
  readonly aliases: readonly string[];
  /** The oscillator with 2 lines and with 3. */
  readonly hertz: readonly [number, number];
  /** Clocks in a line: the bounds, and the reference with 2 lines and with 3. */
  readonly line: { readonly min: number; readonly max: number; readonly reference: readonly [number, number] };
  /** An instruction read returns AC, rather than being no operation. */
  readonly readsAddress: boolean;
  readonly lowNibbleFirst: boolean;
  /** How many codes, from 00h, show CGRAM when CG = 1. */
  readonly cgramCodes: number;
  /** What reset restores only by the rule `reset-defaults`. */
  readonly ruledResets: readonly (Restorable | 'ac')[];
  /** The datasheet is silent on some points that the S6A0093's states, such as the icon wrap, so those are ruled. */
  readonly followsSister: boolean;
  /** The DB pins that it may pull up in serial mode. */
  readonly serialPullUps: number;
  /** The headings in its datasheet of what the two name differently. */
  readonly places: Readonly<Record<'icons' | 'comOrder' | 'read' | 'readTiming' | 'instructionRead' | 'ck', string>>;
  /** Clocks that a transfer takes, and clocks from one transfer to the next. */
  readonly executionClocks: number;
  readonly spacingClocks: number;
  readonly vdd: readonly [number, number];
  readonly vlcd: readonly [number, number];
  readonly maxVout: number;
  readonly timing6800: readonly ParallelTiming[];
  readonly timing8080: readonly ParallelTiming[];
  readonly timingSerial: readonly SerialTiming[];
}

// S6A0093, AC Characteristics. Reads have the same figures at both supplies. tD stands in the Min column.
const SLOW: StrobeTiming = { cycle: 650, active: 450, idle: 150, setup: 60, hold: 30 };
const LOW_SUPPLY: ParallelTiming = { vdd: 2.4, write: SLOW, read: SLOW, dataSetup: 100, dataHold: 50, delay: 100 };
const highSupply = (idle: number): ParallelTiming => ({
  ...LOW_SUPPLY,
  vdd: 3.6,
  write: { cycle: 350, active: 250, idle, setup: 40, hold: 10 },
  dataSetup: 40,
  dataHold: 10,
});

// biome-ignore format: a table
export const S6A0093: Variant = {
  name: 's6a0093',
  aliases: ['ks0093'],
  hertz: [27_200, 40_000],
  line: { min: 16, max: 16, reference: [16, 16] },
  readsAddress: false,
  lowNibbleFirst: true,
  cgramCodes: 8,
  ruledResets: ['dh', 'ls', 'bs'],
  followsSister: false,
  serialPullUps: 0,
  places: {
    icons: 'Table 7',
    comOrder: 'Table 9',
    read: 'Read Data',
    readTiming: 'AC Characteristics, Parallel Read Interface',
    instructionRead: 'Interface with MPU in Parallel Mode',
    ck: 'Table 3, CK',
  },
  executionClocks: 0,
  spacingClocks: 0,
  vdd: [2.4, 5.5],
  vlcd: [4, 6],
  maxVout: 8,
  timing6800: [LOW_SUPPLY, highSupply(150)],
  timing8080: [LOW_SUPPLY, highSupply(100)],
  timingSerial: [
    { vdd: 2.4, cycle: 1000, width: 300, selectSetup: 150, selectHold: 700, rsSetup: 50, rsHold: 300, dataSetup: 50, dataHold: 50 },
    { vdd: 3.6, cycle: 600,  width: 200, selectSetup: 100, selectHold: 400, rsSetup: 50, rsHold: 200, dataSetup: 40, dataHold: 40 },
  ],
};

// ST7093, Timing Characteristics. Its 100 us cycle is 16 clocks at 160 kHz, and is kept in clocks so that it scales.
const strobe = (setup: number, hold: number): StrobeTiming => ({
  cycle: 600,
  cycleClocks: 16,
  active: 300,
  idle: 300,
  setup,
  hold,
});
const serial = (vdd: number, width: number): SerialTiming => ({
  vdd,
  cycle: 2 * width,
  width,
  selectSetup: 20,
  selectHold: 0,
  selectHoldClocks: 16,
  rsSetup: 40,
  rsHold: 40,
  dataSetup: 40,
  dataHold: 40,
});

// biome-ignore format: a table
export const ST7093: Variant = {
  name: 'st7093',
  aliases: [],
  hertz: [160_000, 160_000],
  line: { min: 16, max: 128, reference: [96, 64] },
  readsAddress: true,
  lowNibbleFirst: false,
  cgramCodes: 16,
  ruledResets: ['dh', 'n', 'ac'],
  followsSister: true,
  // I/O PAD Configuration: DB0 to DB5 have pull-ups while PS = 0.
  serialPullUps: 0x3f,
  places: {
    icons: 'Relationship between ICONRAM address and display pattern',
    comOrder: 'Common data shift direction',
    read: 'Read Data from CGRAM/DDRAM or ICONRAM',
    readTiming: 'Timing Characteristics',
    instructionRead: 'Table 1',
    ck: 'Pin Description, CK',
  },
  executionClocks: 13,
  spacingClocks: 16,
  vdd: [2.4, 3.6],
  vlcd: [3, 7],
  maxVout: 10,
  timing6800: [
    { vdd: 2.7, write: strobe(500, 20), read: strobe(580, 20), dataSetup: 300, dataHold: 20, delay: 340 },
    { vdd: 3.6, write: strobe(100, 20), read: strobe(360, 20), dataSetup: 150, dataHold: 20, delay: 300 },
  ],
  timing8080: [
    { vdd: 2.7, write: strobe(40, 380), read: strobe(440, 40), dataSetup: 280, dataHold: 40, delay: 340 },
    { vdd: 3.6, write: strobe(40, 200), read: strobe(360, 20), dataSetup: 180, dataHold: 40, delay: 300 },
  ],
  timingSerial: [serial(2.7, 2500), serial(3.6, 1500)],
};
