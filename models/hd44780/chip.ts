import type { ParallelBus, ParallelTiming } from '../bus/spec.js';
import type { Chip } from '../chip.js';
import { a00 } from '../font/charset.js';
import { E, RS, RW, withBits } from '../pins.js';
import { COMMON_RULES, readWindow, stated } from '../rules.js';
import { HERTZ } from './busy.js';
import { INSTRUCTIONS } from './instructions.js';
import { Hd44780, USUAL_GLASS } from './model.js';

// HD44780U, Bus Timing Characteristics. It gives no least time for E to be low.
const SLOW = { cycle: 1000, active: 450, idle: 0, setup: 60, hold: 20 };
const FAST = { cycle: 500, active: 230, idle: 0, setup: 40, hold: 10 };
const TIMING: readonly ParallelTiming[] = [
  { vdd: 2.7, write: SLOW, read: SLOW, dataSetup: 195, dataHold: 10, delay: 360 },
  { vdd: 4.5, write: FAST, read: FAST, dataSetup: 80, dataHold: 10, delay: 160 },
];

const DL = 0x10;

/** Sets the DL bit of a Function Set to suit the bus, so that one script serves both widths. */
function withDataLength(dl: number): (byte: number) => number {
  return (byte) => (INSTRUCTIONS.decode(byte)?.name === 'Function Set' ? withBits(byte, DL, dl) : byte);
}

const parallel = { kind: '6800', straps: {}, selectMask: 0, selectValue: 0, busyFlag: true, timing: TIMING } as const;
const BUSES: readonly ParallelBus[] = [
  { ...parallel, name: '6800-8', width: 8, keepBus: withDataLength(1) },
  // The pull-ups turn the lone nibble into 2Fh, which sets N and F; 20h clears them again.
  { ...parallel, name: '6800-4', width: 4, keepBus: withDataLength(0), entry: { nibble: 2, bytes: [0x20] } },
];

const SHEET = 'HD44780U datasheet';

export const hd44780: Chip = {
  name: 'hd44780',
  aliases: ['hd44780u'],
  hostOnly: true,
  inputs: [
    { name: 'rs', mask: RS, rest: 0 },
    { name: 'rw', mask: RW, rest: 0 },
    { name: 'e', mask: E, rest: 0 },
  ],
  oscillator: 'osc1',
  hertz: [HERTZ, HERTZ],
  usualVdd: 5,
  com: [],
  seg: [],
  levelNames: ['VCC', 'V1', 'V2', 'V3', 'V4', 'V5'],
  parkedLevel: 0,
  pullUps: true,
  resetsItself: true,
  buses: BUSES,
  rules: {
    'read-window': readWindow(`${SHEET}, Bus Timing Characteristics`),
    'bus-release': COMMON_RULES['bus-release'],
    status: stated(`${SHEET}, Read Busy Flag and Address: once the operation is over BF is 0 and AC is valid`),
    'read-pipeline': stated(`${SHEET}, Read Data from CG or DDRAM: an address set or a read loads the data register`),
  },
  instructions: [INSTRUCTIONS],
  charset: a00,
  glass: { columns: 80, lines: 4, cells: 80, usual: USUAL_GLASS },
  points: () => [],
  create: (options) => new Hd44780(BUSES, options),
};
