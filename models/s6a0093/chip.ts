import type { Bus } from '../bus/spec.js';
import type { Chip } from '../chip.js';
import { latin } from '../font/charset.js';
import { range } from '../format.js';
import { CS_N, E, RESET_N, RS, RW } from '../pins.js';
import { INSTRUCTIONS } from './instructions.js';
import { DIRS, IF, MI, PS, S6a0093 } from './model.js';
import { BLAME } from './origin.js';
import { allPoints } from './points.js';
import { rulesOf } from './rules.js';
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

function startsOscillator(byte: number): boolean {
  const instruction = INSTRUCTIONS.decode(byte);
  return instruction?.name === 'Power Save' && instruction.values.OS === 1;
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
    startsOscillator,
    hertz: variant.hertz,
    com: [...range(24).map((pin) => `COM${pin + 1}`), 'COMI1', 'COMI2'],
    seg: range(80).map((pin) => `SEG${pin + 1}`),
    levelNames: ['V0', 'V1', 'V2', 'V3', 'V4', 'VSS'],
    parkedLevel: 5,
    pullUps: false,
    buses,
    rules: rulesOf(variant),
    blame: BLAME,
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
