/** The functional coverage points of the S6A0074, and which of them the pins show in each state. */
import { cross, type Evidence, point } from '../coverage.js';
import { hex, range } from '../format.js';
import { B0, B1, type Picture } from './picture.js';
import type { Space, State } from './state.js';
import type { Unknowns } from './unknowns.js';

/** Where each RAM starts among the cells that coverage follows. */
export const FIRST_CELL: Readonly<Record<Space, number>> = { DDRAM: 0, CGRAM: 128, SEGRAM: 192 };

/** What decides the points that a frame shows. */
export interface Shown {
  readonly state: State;
  readonly picture: Picture;
  readonly unknown: Unknowns;
  readonly shiftPoints: ReadonlySet<string>;
}

const BIT = [0, 1];
const LINES = [1, 2, 4];
const GROUPS = [1, 2, 3, 4];
const SCROLLS = ['under a cell', 'a cell or more', '48 or more'];

// biome-ignore format: a table
const WRAPS: readonly (readonly [string, number, number])[] = [
  ['1-line', 0x4f, 0x00],
  ['2-line', 0x27, 0x40], ['2-line', 0x67, 0x00],
  ['4-line', 0x13, 0x20], ['4-line', 0x33, 0x40], ['4-line', 0x53, 0x60], ['4-line', 0x73, 0x00],
  ['CGRAM', 0x3f, 0x00], ['SEGRAM', 0x0f, 0x00],
];

export function wrapPoint(where: string, from: number, to: number): string {
  return `ac-wrap ${where} ${hex(from)}h to ${hex(to)}h`;
}

export function allPoints(): string[] {
  return [
    ...['6800-8', '6800-4', 'serial'].flatMap((bus) => [`write on ${bus}`, `read on ${bus}`]),
    ...['deselected serial clock', 'serial byte cut short', 'serial clock idles low', 'serial clock idles high'],
    ...['serial restart in a write', 'serial restart in a read', 'DL ignored on the serial bus', 'DL back to 8 bits'],
    ...['write during reset', 'reset between nibbles', 'address after reset', 'reset restores the registers'],
    'status read while busy',
    ...['Clear Display', 'Return Home'].flatMap((name) => [name, `${name} undoes a shift`]),
    ...['Clear Display sets I/D', 'Clear Display with RE=1'],
    ...['DDRAM', 'CGRAM', 'SEGRAM'].flatMap((ram) => [`Set ${ram} Address`, `read ${ram}`, `read AC in ${ram}`]),
    ...['cursor shift left', 'cursor shift right', 'cursor shift outside DDRAM', 'read after a write'],
    ...cross('Entry Mode Set', { 'I/D': BIT, S: BIT }),
    ...WRAPS.flatMap(([where, last, first]) => [wrapPoint(where, last, first), wrapPoint(where, first, last)]),
    ...['left', 'right'].flatMap((way) =>
      ['a write', 'an instruction'].flatMap((cause) => cross(`display shift ${way} by ${cause}`, { IE: BIT })),
    ),
    'display shift with AC outside DDRAM',
    ...['a read', 'a write to CGRAM', 'a write to SEGRAM'].map((transfer) => `S=1 and ${transfer}`),
    ...cross('a group wraps round its line', { lines: LINES }),
    ...cross('display-shift alone', { group: GROUPS }),
    ...cross('display-shift', { lines: LINES, FW: BIT }),
    ...cross('dot-scroll alone', { group: GROUPS }),
    ...cross('dot-scroll', { FW: BIT, SQ: SCROLLS }),
    ...cross('dot-scroll', { lines: LINES, shifted: BIT }),
    ...cross('dot-scroll', { IE: BIT }),
    ...cross('layout', { lines: LINES, FW: BIT, IE: BIT }),
    ...cross('layout', { lines: LINES, FW: BIT, BID: [1] }),
    'N=0 with NW=1',
    ...cross('reverse', { BID: BIT }),
    ...cross('reverse', { FW: BIT, cursor: BIT }),
    ...cross('CGRAM codes', { FW: BIT, from: ['00h', '08h'] }),
    ...cross('font page', { high: range(16).slice(1) }),
    ...cross('cursor-shape underline', { FW: BIT, scrolled: BIT }),
    ...cross('cursor-shape underline', { lines: LINES }),
    ...cross('cursor on a hidden cell', { lines: LINES }),
    ...cross('blink', { cursor: ['B', 'C and B', 'B/W'] }),
    ...cross('blink', { ram: ['CGRAM', 'SEGRAM'], FW: BIT }),
    ...['IE low ignores DH and REV', 'IE low has no Power Down or BID'],
    ...['dark in reset', 'dark with the display off', 'power down', 'wake', 'write in power down'],
    'Display Control while on keeps the scan',
  ];
}

/** The one group, from 1, that differs from the others; or 0. */
function loneGroup(values: readonly number[]): number {
  return values.filter(Boolean).length === 1 ? values.findIndex(Boolean) + 1 : 0;
}

function scrollSize(sq: number, dots: number, cellWidth: number): string {
  if (sq >= 48) return SCROLLS[2];
  return dots >= cellWidth ? SCROLLS[1] : SCROLLS[0];
}

function codePoint(code: number, FW: number): string {
  if (code >= 0x10) return point('font page', { high: code >> 4 });
  return point('CGRAM codes', { FW, from: code < 8 ? '00h' : '08h' });
}

function framePoints({ state, picture, unknown, shiftPoints }: Shown): string[] {
  const { registers: r, ddram, ie: IE } = state;
  const groups = range(picture.groups);
  const cells = groups.flatMap((group) => picture.cells(group));
  const codes = cells.filter((cell) => ddram.known[cell]).map((cell) => ddram.bytes[cell]);
  if (groups.some((group) => unknown.groupFlags(group)) || new Set(codes).size < 2) return [];
  const { lines, fw: FW } = r;
  const scrolls = groups.map((group) => picture.scroll(group));
  const shifts = r.shifts.slice(0, groups.length);
  const shifted = shifts.some(Boolean);
  const scroll = Math.max(...scrolls);
  const cursorGroup = r.cursorOn ? groups.findIndex((group) => picture.cells(group).includes(r.index)) : -1;
  const points = [
    point('layout', { lines, FW, IE }),
    point('layout', { lines, FW, BID: r.bid }),
    point('display-shift alone', { group: loneGroup(shifts) }),
    point('dot-scroll alone', { group: loneGroup(scrolls) }),
    ...codes.map((code) => codePoint(code, FW)),
  ];
  if (shifted) points.push(point('display-shift', { lines, FW }), ...shiftPoints);
  const wraps = (group: number): boolean => picture.cells(group).findLastIndex((cell) => cell % r.lineLength === 0) > 0;
  if (groups.some(wraps)) points.push(point('a group wraps round its line', { lines }));
  if (r.nw && !r.n) points.push('N=0 with NW=1');
  if (r.rev) points.push(point('reverse', { FW, cursor: cursorGroup >= 0 }), point('reverse', { BID: r.bid }));
  if (scroll) {
    const SQ = scrollSize(r.sq, scroll, picture.width);
    points.push(point('dot-scroll', { FW, SQ }), point('dot-scroll', { lines, shifted }), point('dot-scroll', { IE }));
  }
  if (cursorGroup >= 0 && r.c && !r.bw) {
    points.push(point('cursor-shape underline', { FW, scrolled: scrolls[cursorGroup] > 0 }));
    points.push(point('cursor-shape underline', { lines }));
  }
  if (r.cursorOn && cursorGroup < 0 && !scroll) points.push(point('cursor on a hidden cell', { lines }));
  return points;
}

function patternBlinkPoints({ registers: r, ddram, cgram, segram }: State, picture: Picture): string[] {
  const blinks = (bytes: Uint8Array): boolean => bytes.some((byte) => byte & (B1 | B0) && byte & 0x1f);
  const codes = range(picture.groups).flatMap((group) => picture.cells(group).map((cell) => ddram.bytes[cell]));
  const glyphs = codes.filter((code) => code < 0x10).map((code) => (code & 7) * 8);
  const rams = [];
  if (glyphs.some((at) => blinks(cgram.bytes.subarray(at, at + 8)))) rams.push('CGRAM');
  if (blinks(segram.bytes)) rams.push('SEGRAM');
  return rams.map((ram) => point('blink', { ram, FW: r.fw }));
}

/** The RAM cells, numbered from `FIRST_CELL`, whose dots a frame requires. */
export function shownCells({ state, picture, unknown }: Shown): number[] {
  const { registers: r, ddram } = state;
  const icons = unknown.iconFlags ? [] : range(r.fw ? 13 : 16).map((cell) => FIRST_CELL.SEGRAM + cell);
  const text = range(picture.groups)
    .filter((group) => !unknown.groupFlags(group))
    .flatMap((group) => picture.cells(group).filter((cell) => ddram.known[cell]));
  const glyphs = text.map((cell) => ddram.bytes[cell]).filter((code) => code < 0x10);
  return [
    ...text,
    ...glyphs.flatMap((code) => range(8).map((row) => FIRST_CELL.CGRAM + (code & 7) * 8 + row)),
    ...icons,
  ];
}

export function shownPoints(evidence: Evidence, shown: Shown, reset: boolean): string[] {
  const { state, picture } = shown;
  const { bw, c } = state.registers;
  switch (evidence) {
    case 'frame':
      return framePoints(shown);
    case 'cursor-blink':
      if (bw) return [point('blink', { cursor: 'B/W' })];
      return [point('blink', { cursor: c ? 'C and B' : 'B' })];
    case 'pattern-blink':
      return patternBlinkPoints(state, picture);
    case 'dark':
      return [reset ? 'dark in reset' : 'dark with the display off'];
    case 'parked':
      return ['power down'];
    default:
      return [];
  }
}
