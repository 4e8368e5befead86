import type { Bus } from '../bus/spec.js';
import type { Chip } from '../chip.js';
import { range } from '../format.js';
import { CS_N, CS2, E, RESET_N, RS, RW } from '../pins.js';
import { COMMON_RULES, open, readWindow, ruled, SERIAL_RESET_RULE, stated } from '../rules.js';
import { S6A0093 } from '../s6a0093/variants.js';
import { INSTRUCTIONS, SECOND_BYTES } from './instructions.js';
import { C68, PS, S6b0728 } from './model.js';
import { BLAME } from './origin.js';
import { draw } from './picture.js';
import { allPoints } from './points.js';
import { COLUMNS, ROWS } from './registers.js';
import { watchSequence } from './sequence.js';

// Tables 27 to 29 say only "TBD", so the host keeps to the timing of the S6A0093.
const shared = { selectMask: CS_N | CS2, selectValue: CS2, timingBorrowed: true };
const spi = { ...shared, kind: 'spi', timing: S6A0093.timingSerial } as const;

/** Table 8. */
const BUSES: readonly Bus[] = [
  { ...shared, name: '6800-8', kind: '6800', width: 8, straps: { ps: 1, c68: 1 }, timing: S6A0093.timing6800 },
  { ...shared, name: '8080-8', kind: '8080', width: 8, straps: { ps: 1, c68: 0 }, timing: S6A0093.timing8080 },
  { ...spi, name: 'spi4', straps: { ps: 0, c68: 1 } },
  {
    ...spi,
    name: 'spi3',
    straps: { ps: 0, c68: 0 },
    dataLength: { most: 256, announce: (count) => [0xe8, count - 1] },
  },
];

const SHEET = 'S6B0728 datasheet';

export const s6b0728: Chip = {
  name: 's6b0728',
  aliases: [],
  inputs: [
    { name: 'resetb', mask: RESET_N, rest: 1 },
    { name: 'cs1b', mask: CS_N, rest: 1 },
    { name: 'cs2', mask: CS2, rest: 0 },
    { name: 'rs', mask: RS, rest: 0 },
    { name: 'rw_wr', mask: RW, rest: 1 },
    { name: 'e_rd', mask: E, rest: 1 },
    { name: 'ps', mask: PS, rest: 1, strap: 'at-reset' },
    { name: 'c68', mask: C68, rest: 1, strap: 'at-reset' },
  ],
  oscillator: 'osc',
  // 85 frames a second at full duty (Tables 19 and 26).
  hertz: [21_760, 21_760],
  com: range(ROWS).map((pin) => `COM${pin}`),
  seg: range(COLUMNS).map((pin) => `SEG${pin}`),
  levelNames: ['V0', 'V1', 'V2', 'V3', 'V4', 'VSS'],
  parkedLevel: 5,
  pullUps: false,
  buses: BUSES,
  rules: {
    ...COMMON_RULES,
    'drive-levels': stated(`${SHEET}, Table 7: the levels of COM and SEG for each M`),
    'read-window': readWindow(`${SHEET}, Table 5, E_RD`),
    'read-delay': ruled('tD is 100 ns, as on the S6A0093; Tables 27 and 28 say only "TBD"'),
    'serial-reset': SERIAL_RESET_RULE,
    ddram: stated(`${SHEET}, Figure 9: each dot shows one bit of the RAM`),
    reverse: stated(`${SHEET}, Reverse Display ON / OFF`),
    'entire-display': stated(`${SHEET}, Entire Display ON / OFF: every dot is lit, whatever REV says`),
    sleep: stated(`${SHEET}, Power Save: every COM and SEG is at VSS`),
    'line-length': stated(`${SHEET}, Table 26: a line is 2 clocks`),
    'com-order': ruled('row r shows RAM line (S + r) mod 128 on COM((C + r) mod 128), mirrored when SHL = 1'),
    adc: ruled('with ADC = 1, column c shows on SEG(131 - c) at once, without rewriting the RAM'),
    'n-line': ruled('a register value n above 0 flips M every n + 1 lines, counted straight across frames'),
    'data-length': ruled('in 3-pin mode E8h and a count announce data bytes, and deselecting the chip ends them'),
    'column-lock': stated(`${SHEET}, Column Address Circuit: the counter stops at 84h`),
    'modify-read': open('ending the mode when it is off, or starting it twice, leaves the column unknown'),
    'read-pipeline': stated(`${SHEET}, Data Transfer: a read returns the bus holder, then reloads it`),
    status: stated(`${SHEET}, Read Status: BUSY, ADC, ON and RES, then four zeros; BUSY and RES are 1 in reset`),
    'soft-reset': open('the Reset instruction may or may not clear SHL'),
    wake: ruled('leaving power save resumes the oscillator, the power bits and the display as last set'),
    'second-byte': open('only a status read may come between the two bytes of an instruction'),
  },
  instructions: [
    INSTRUCTIONS,
    ...Object.entries(SECOND_BYTES).map(([first, { rows }]) => ({ when: `after ${first}`, rows })),
  ],
  blame: BLAME,
  points: allPoints,
  draw,
  watchSequence,
  create: (options) => new S6b0728(BUSES, options),
};
