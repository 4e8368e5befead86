import type { Bus } from '../bus/spec.js';
import type { Chip, Rule } from '../chip.js';
import { latin } from '../font/charset.js';
import { range } from '../format.js';
import { CS_N, E, RESET_N, RS, RW } from '../pins.js';
import { COMMON_RULES, FONT_RULE, open, ruled, stated } from '../rules.js';
import { INSTRUCTIONS } from './instructions.js';
import { DIRS, IF, MI, PS, S6a0093 } from './model.js';
import { allPoints } from './points.js';
import { watchSequence } from './sequence.js';
import { S6A0093, ST7093, type Variant } from './variants.js';

/** S6A0093, Table 4. */
function busesOf(variant: Variant): Bus[] {
  const select = { selectMask: CS_N, selectValue: 0 };
  const m6800 = { ...select, kind: '6800', timing: variant.timing6800 } as const;
  const m8080 = { ...select, kind: '8080', timing: variant.timing8080 } as const;
  return [
    { ...m6800, name: '6800-8', width: 8, straps: { ps: 1, mi: 1, ifsel: 1 } },
    { ...m6800, name: '6800-4', width: 4, straps: { ps: 1, mi: 1, ifsel: 0 } },
    { ...m8080, name: '8080-8', width: 8, straps: { ps: 1, mi: 0, ifsel: 1 } },
    { ...m8080, name: '8080-4', width: 4, straps: { ps: 1, mi: 0, ifsel: 0 } },
    { ...select, kind: 'spi', name: 'serial', timing: variant.timingSerial, rsAtLastBit: true, straps: { ps: 0 } },
  ];
}

const ICON_WRAP = 'icon address 00h follows 0Fh, and a write to EV leaves AC there';

function rulesOf(variant: Variant): Record<string, Rule> {
  const restored = variant.ruledResets.join(', ').toUpperCase();
  const sheet = `${variant.name.toUpperCase()} datasheet`;
  return {
    ...COMMON_RULES,
    font: FONT_RULE,
    ddram: stated(`${sheet}, DDRAM: each cell shows the glyph of the code that was written to its address`),
    cgram: stated(`${sheet}, Function Set: with CG = 1, the first ${variant.cgramCodes} codes show CGRAM`),
    'icon-ram': stated(`${sheet}, ICONRAM Address Set: five icons an address, D4 leftmost`),
    'icon-wrap': variant.statesIconWrap ? stated(`${sheet}, ICONRAM Address Set: ${ICON_WRAP}`) : ruled(ICON_WRAP),
    'line-shift': stated(`${sheet}, Line Shift Mode: LS names the DDRAM line that is shown first`),
    'line-length':
      variant.line.min === variant.line.max
        ? stated(`${sheet}, Frame Frequency: a line is 16 clocks`)
        : open('a line is any steady 16 to 128 clocks'),
    'clock-source': stated(`${sheet}, pin CK: the scan runs on the oscillator while OS = 1, and on CK while OS = 0`),
    'reset-defaults': ruled(`reset also restores ${restored}; reset and Return Home select DDRAM`),
    'com-order': stated(
      `${sheet}, COM shift direction: rows in order on COM1 upward, or downward with S = 1, then icons`,
    ),
    'double-height': ruled('a double-height line uses up one DDRAM line and shows each dot row twice'),
    'cursor-shape': ruled("the cursor lights the cell's eighth row, and shows only on a visible DDRAM cell"),
    blink: open('the cell alternates between plain and inverted, each for a steady 20 to 70 frames'),
    'read-pipeline': stated(`${sheet}, Read Data: a read returns the output register, then reloads it and moves AC`),
    'unused-bits': open('bits 7 to 5 of CGRAM, ICONRAM and EV, and icon addresses from 11h, are unknown'),
    'nibble-order': variant.lowNibbleFirst
      ? stated(`${sheet}, Interface with MPU: writes send the high nibble first, reads the low nibble first`)
      : ruled('writes and reads both carry the high nibble first'),
    'instruction-read': stated(`${sheet}: an instruction read ${variant.readsAddress ? 'returns AC' : 'does nothing'}`),
    sleep: stated(`${sheet}, Sleep Mode: PS = 1 with OS = 0 puts every COM and SEG at VSS`),
  };
}

function chipOf(variant: Variant): Chip {
  const buses = busesOf(variant);
  return {
    name: variant.name,
    aliases: variant.aliases,
    inputs: [
      { name: 'resetb', mask: RESET_N, rest: 1 },
      { name: 'csb', mask: CS_N, rest: 1 },
      { name: 'rs', mask: RS, rest: 0 },
      { name: 'rw_wr', mask: RW, rest: 1 },
      { name: 'e_rd', mask: E, rest: 1 },
      { name: 'ps', mask: PS, rest: 1, strap: 'at-reset' },
      { name: 'mi', mask: MI, rest: 1, strap: 'at-reset' },
      { name: 'ifsel', mask: IF, rest: 1, strap: 'at-reset' },
      { name: 'dirs', mask: DIRS, rest: 0, strap: 'live' },
    ],
    oscillator: 'osc',
    externalClock: 'ck',
    hertz: variant.hertz,
    com: [...range(24).map((pin) => `COM${pin + 1}`), 'COMI1', 'COMI2'],
    seg: range(80).map((pin) => `SEG${pin + 1}`),
    levelNames: ['V0', 'V1', 'V2', 'V3', 'V4', 'VSS'],
    parkedLevel: 5,
    pullUps: false,
    buses,
    rules: rulesOf(variant),
    blink: { unit: 'frames', min: 20, max: 70, referenceFrames: 50 },
    instructions: [INSTRUCTIONS],
    charset: latin,
    glass: { columns: 16, lines: 3, cells: 48 },
    watchSequence,
    points: () => allPoints(variant),
    create: (options) => new S6a0093(variant, buses, options),
  };
}

export const s6a0093 = chipOf(S6A0093);
export const st7093 = chipOf(ST7093);
