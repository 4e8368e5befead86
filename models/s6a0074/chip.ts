import type { Bus, ParallelTiming, SerialTiming } from '../bus/spec.js';
import type { Chip } from '../chip.js';
import { ks0074 } from '../font/charset.js';
import { range } from '../format.js';
import { E, RESET_N, RS, RW, withBits } from '../pins.js';
import { COMMON_RULES, FONT_RULE, open, readWindow, ruled, SERIAL_RESET_RULE, stated } from '../rules.js';
import { HERTZ, RESET_PULSE } from './busy.js';
import { INSTRUCTIONS, LISTED } from './instructions.js';
import { IE, IM, S6a0074 } from './model.js';
import { BLAME } from './origin.js';
import { allPoints } from './points.js';

// Table 14.
const SLOW = { cycle: 1000, active: 450, idle: 450, setup: 60, hold: 20 };
const FAST = { cycle: 500, active: 230, idle: 230, setup: 40, hold: 10 };
const PARALLEL: readonly ParallelTiming[] = [
  { vdd: 2.7, write: SLOW, read: SLOW, dataSetup: 195, dataHold: 10, delay: 360 },
  { vdd: 4.5, write: FAST, read: FAST, dataSetup: 60, dataHold: 10, delay: 160 },
];
const SELECT = { selectSetup: 60, selectHold: 20, rsSetup: 0, rsHold: 0 };
const SERIAL: readonly SerialTiming[] = [
  { ...SELECT, vdd: 2.7, cycle: 1000, width: 400, dataSetup: 200, dataHold: 200, delay: 360 },
  { ...SELECT, vdd: 4.5, cycle: 500, width: 200, dataSetup: 100, dataHold: 100, delay: 160 },
];

/** Sets the DL bit of a Function Set to suit the bus, so that one script serves both widths. */
function withDataLength(dl: number): (byte: number) => number {
  return (byte) => {
    const instruction = INSTRUCTIONS[0][0].decode(byte);
    const field = instruction?.row.fields.find(({ name }) => name === 'DL');
    return field ? withBits(byte, 1 << field.shift, dl) : byte;
  };
}

const parallel = { kind: '6800', straps: { im: 1 }, selectMask: 0, selectValue: 0, busyFlag: true } as const;
const BUSES: readonly Bus[] = [
  { ...parallel, name: '6800-8', width: 8, timing: PARALLEL, keepBus: withDataLength(1) },
  {
    ...parallel,
    name: '6800-4',
    width: 4,
    timing: PARALLEL,
    keepBus: withDataLength(0),
    // The pull-ups turn the lone nibble into 2Fh, which sets RE and BE; 2Ch and 28h clear them again.
    entry: { nibble: 2, bytes: [0x2c, 0x28] },
  },
  { name: 'serial', kind: 'framed', straps: { im: 0 }, selectMask: RS, selectValue: 0, busyFlag: true, timing: SERIAL },
];

const SHEET = 'S6A0074 datasheet';

export const s6a0074: Chip = {
  name: 's6a0074',
  aliases: ['ks0074'],
  inputs: [
    { name: 'reset', mask: RESET_N, rest: 1 },
    { name: 'im', mask: IM, rest: 1, strap: 'at-reset' },
    { name: 'ie', mask: IE, rest: 1, strap: 'at-reset' },
    { name: 'rs_cs', mask: RS, rest: 0 },
    { name: 'rw_sid', mask: RW, rest: 0 },
    { name: 'e_sclk', mask: E, rest: 0 },
  ],
  oscillator: 'osc1',
  hertz: [HERTZ, HERTZ],
  com: range(34).map((pin) => `COM${pin}`),
  seg: range(80).map((pin) => `SEG${pin + 1}`),
  levelNames: ['VDD', 'V1', 'V2', 'V3', 'V4', 'V5'],
  parkedLevel: 0,
  pullUps: true,
  resetClocks: RESET_PULSE.longest,
  resetsItself: true,
  buses: BUSES,
  rules: {
    ...COMMON_RULES,
    'read-window': readWindow(`${SHEET}, Table 14`),
    'serial-reset': SERIAL_RESET_RULE,
    font: FONT_RULE,
    layout: stated(`${SHEET}, Figures 2 to 7: which DDRAM address each cell shows`),
    cgram: stated(`${SHEET}, Table 4: codes 00h to 0Fh show CGRAM`),
    segram: stated(`${SHEET}, Table 5: SEGRAM holds the icons`),
    'com-order': stated(`${SHEET}, LCD Driver Circuit: rows in order from COM1, then icons on COM0 and COM17 or COM33`),
    'line-length': stated(`${SHEET}, Frame Frequency: a line is 100 or 200 clocks, or 120 or 240 with the 6-dot font`),
    sleep: stated(`${SHEET}, Power Down Mode Set: every COM and SEG is at VDD`),
    status: stated(`${SHEET}, Read Busy Flag & Address: once the printed time is over BF is 0 and AC is valid`),
    busy: open('BF and AC are open for the printed execution time and two clocks more'),
    'reset-busy': open('after power-on or reset the chip is busy for at most 8,100 clocks'),
    'ac-wrap': ruled('AC runs through the lines in order and wraps, both ways; CGRAM wraps at 64 and SEGRAM at 16'),
    'line-mode-change': open('a change between 1, 2 and 4 lines leaves DDRAM, AC and the shift unknown'),
    'read-pipeline': stated(`${SHEET}, Read Data from RAM: an address set or a read preloads the data register`),
    'function-set': ruled('the RE bit in a Function Set decides whether its low bits are DH and REV, or BE'),
    'display-shift': ruled('each group of eight rows has its own offset; IE low shifts all, IE high those with DS set'),
    'dot-scroll': ruled('a group whose HS bit is set moves left by min(SQ, 48) dots, wrapping within the line'),
    'cursor-shape': ruled('C lights the eighth row, B alternates the cell with all dots lit, B/W with its inverse'),
    blink: open('each phase lasts a steady 85,000 to 135,000 clocks'),
    reverse: ruled('REV inverts the text after cursor and blink'),
    bid: ruled('BID mirrors SEG1 to SEG80, or SEG1 to SEG78 with the 6-dot font, icons too'),
    serial: stated(
      `${SHEET}, Interface with MPU in Serial Mode: a start byte, then two padded nibbles a byte. ` +
        'It gives RW and RS in both orders; the Linux panel driver for KS0074 glass sends RW first',
    ),
    'serial-read': ruled('D0 to D7 follow the start byte on SOD, each from a falling SCLK edge to the next'),
  },
  blame: BLAME,
  blink: { unit: 'clocks', min: 85_000, max: 135_000, referenceFrames: 30 },
  instructions: LISTED,
  charset: ks0074,
  glass: { columns: 80, lines: 4, cells: 80 },
  points: allPoints,
  create: (options) => new S6a0074(BUSES, options),
};
