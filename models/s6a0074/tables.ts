/** The S6A0074 as the systematic set sees it: Table 6 with IE high, and Table 10 with IE low. */
import { type Code, type Control, codesOf, controlOf, type Settings, type Tables } from '../systematic/tables.js';
import { INSTRUCTIONS } from './instructions.js';

export const FUNCTION_SET = 'Function Set';

/** IE low differs only in what it lacks. */
const [basic, extended] = INSTRUCTIONS[1];

const BIT = [0, 1];
const BASIC = { RE: 0 };
const EXTENDED = { RE: 1 };
/** Alternate groups, so that each is moved in one and left in the other. */
const ODD = 0b0101;
const EVEN = 0b1010;

/** A parallel bus fixes DL. The serial bus ignores it, and gets each value in turn. With IE low, DH and REV stay 0. */
function functionSet(ie: number, dl: number | undefined): Control {
  const all = [...codesOf(basic, 'Function Set RE=0'), ...codesOf(basic, 'Function Set RE=1')];
  const suits = ({ bytes: [byte], values }: Code): boolean => values.DL === (dl ?? (byte ^ (byte >> 3) ^ ie) & 1);
  const codes = all.filter(suits).map(({ bytes, values: { DL, DH, REV, ...others } }) => ({
    bytes,
    values: ie && DH !== undefined ? { ...others, DH, REV } : others,
  }));
  return { name: FUNCTION_SET, codes, first: true };
}

/** One opcode enables scrolling (HS) or, with DH = 1, shifting (DS). */
function enable(name: string, field: string, needs: Settings): Control {
  const codes = codesOf(extended, 'Shift/Scroll Enable');
  return { name, needs, codes: codes.map(({ bytes, values }) => ({ bytes, values: { [field]: values.groups } })) };
}

function controlsOf(ie: number, dl: number | undefined): Control[] {
  const both = [
    functionSet(ie, dl),
    { ...controlOf(extended, 'Extended Function Set', EXTENDED), first: true },
    controlOf(basic, 'Entry Mode Set', ie ? BASIC : undefined),
    controlOf(basic, 'Display Control', BASIC),
    enable('Scroll Enable', 'HS', { DH: 0, ...EXTENDED }),
    controlOf(extended, 'Set Scroll Quantity', EXTENDED),
  ];
  if (!ie) return both;
  return [
    ...both,
    enable('Shift Enable', 'DS', { DH: 1, ...EXTENDED }),
    controlOf(extended, 'Segment Direction', EXTENDED),
    controlOf(extended, 'Power Down', EXTENDED),
  ];
}

/** `dl` is the value of DL that keeps the chip on a parallel bus. Function Set is the first control. */
export function tablesOf(ie: number, dl: number | undefined): Tables {
  return {
    controls: controlsOf(ie, dl),
    defaults: {
      ...{ N: 1, RE: 0, BE: 0, DH: 0, REV: 0, D: 0, C: 0, B: 0, 'I/D': 1, S: 0 },
      ...{ BID: 0, FW: 0, 'B/W': 0, NW: 0, HS: 0, DS: 0, SQ: 0, PD: 0 },
    },
    modes: {
      ...{ N: BIT, NW: BIT, FW: BIT, 'B/W': BIT, BE: BIT, C: BIT, B: BIT, 'I/D': BIT, S: BIT },
      ...{ HS: [ODD, 0, EVEN], SQ: [7, 29, 54], ...(ie && { REV: BIT, BID: BIT, DS: [ODD, 0b1111, EVEN] }) },
    },
    scanFields: ['N', 'NW', 'FW', 'D', 'PD'],
    states: [
      { name: 'display on', settings: {} },
      { name: 'display off', settings: { D: 0 } },
      ...(ie ? [{ name: 'power down', settings: { PD: 1 } }] : []),
    ],
    rams: [
      { name: 'DDRAM', size: 80, rowLength: 20, wrapRule: 'ac-wrap' },
      { name: 'CGRAM', size: 64, rowLength: 64, wrapRule: 'ac-wrap' },
      { name: 'SEGRAM', size: 16, rowLength: 16, wrapRule: 'ac-wrap' },
    ],
    revealing: [{ HS: 0b1111 }, { SQ: 13 }],
    ifWaived: {
      'display-shift': { S: 0 },
      'dot-scroll': { HS: 0 },
      'cursor-shape': { C: 0, B: 0, 'B/W': 0 },
      'function-set': { BE: 0, REV: 0 },
      reverse: { REV: 0 },
      bid: { BID: 0 },
    },
    frameClocks: 3300,
    longestFrame: { N: 1, NW: 0, FW: 0 },
    busyClocks: 15,
    dummyReads: 0,
  };
}
