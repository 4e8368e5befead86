/** The functional coverage points of the S6A0093 and ST7093. */
import { cross, type Evidence, point } from '../coverage.js';
import { range } from '../format.js';
import type { Picture } from './picture.js';
import { CGRAM, EV, ICONS, type State } from './state.js';
import type { Variant } from './variants.js';

const BIT = [0, 1];

export function allPoints(variant: Variant): string[] {
  return [
    ...['6800-8', '6800-4', '8080-8', '8080-4'].flatMap((bus) => [`write on ${bus}`, `read on ${bus}`]),
    'write on serial',
    ...['deselected write', 'deselected read', 'deselected between nibbles', 'deselected serial clock'],
    ...['serial byte cut short', 'serial clock idles low', 'serial clock idles high'],
    ...['write during reset', 'reset between nibbles', 'address after reset'],
    ...['reset restores DH', 'reset restores LS', 'reset restores BS', 'reset selects DDRAM'],
    ...['NOP', 'Return Home', 'Return Home selects DDRAM', 'DD/CGRAM Address Set', 'ICONRAM Address Set'],
    ...['wrap 3Fh to CGRAM', 'wrap 7Fh to 00h', 'wrap icon 0Fh to 00h', 'EV write keeps the address'],
    ...['read DDRAM', 'read CGRAM', 'read ICONRAM', 'read EV', 'read after a write', 'instruction read'],
    ...(variant.readsAddress ? ['read AC in DDRAM', 'read AC in CGRAM', 'read AC in ICONRAM'] : []),
    ...cross('picture', { N: BIT, DH: range(4), LS: range(4), S: BIT }),
    ...cross('direction', { N: BIT, S: BIT, DIRS: BIT }),
    ...cross('Bias Control', { BS: BIT }),
    ...cross('Power Control', { VC: BIT, VR: BIT, VF: BIT }),
    ...cross('Display Control', { C: BIT, B: BIT }),
    ...cross('clock-source', { OS: BIT }),
    ...cross('codes', { CG: BIT, from: ['00h', '08h', '10h'] }),
    ...cross('font page', { high: range(16) }),
    ...cross('cursor-shape', { on: ['text', 'double height', 'hidden line', 'CGRAM', 'ICONRAM'] }),
    ...cross('blink', { on: ['text', 'double height', 'ICONRAM'] }),
    'nothing blinks at EV',
    ...['dark in reset', 'dark with the display off', 'dark before any clock', 'clock stopped'],
    ...['sleep with the display on', 'sleep with the display off', 'wake', 'write while asleep'],
    'Display Control while on keeps the scan',
  ];
}

function cursorPlace({ registers: r }: State, picture: Picture): string {
  if (r.ac >= CGRAM) return r.ac < ICONS ? 'CGRAM' : 'ICONRAM';
  const line = picture.lineAddresses().indexOf(r.ac & 0x30);
  if (line < 0) return 'hidden line';
  return line * 8 === picture.tallFrom ? 'double height' : 'text';
}

function framePoints(state: State, picture: Picture, dirs: number): string[] {
  const { registers: r, ddram } = state;
  const { n: N, s: S, c: C, b: B, cg: CG } = r;
  const cells = picture.lineAddresses().flatMap((start) => range(16).map((cell) => start + cell));
  const codes = cells.filter((cell) => ddram.known[cell]).map((cell) => ddram.bytes[cell]);
  if (codes.length === 0) return [];
  const points = [
    point('picture', { N, DH: r.dh, LS: r.ls, S }),
    point('direction', { N, S, DIRS: dirs }),
    point('Bias Control', { BS: r.bs }),
    point('Power Control', { VC: r.power >> 2, VR: (r.power >> 1) & 1, VF: r.power & 1 }),
    point('Display Control', { C, B }),
    point('clock-source', { OS: r.os }),
    ...codes.map((code) => point('font page', { high: code >> 4 })),
    ...codes
      .filter((code) => code < 0x18)
      .map((code) => point('codes', { CG, from: ['00h', '08h', '10h'][code >> 3] })),
    ...[...r.restored].filter((name) => name !== 'space').map((name) => `reset restores ${name.toUpperCase()}`),
  ];
  if (C && !B && !r.acLost) points.push(point('cursor-shape', { on: cursorPlace(state, picture) }));
  if (C && B && r.ac === EV && !r.acLost) points.push('nothing blinks at EV');
  return points;
}

export function shownPoints(
  evidence: Evidence,
  state: State,
  picture: Picture,
  dirs: number,
  reset: boolean,
): string[] {
  const { d } = state.registers;
  switch (evidence) {
    case 'frame':
      return framePoints(state, picture, dirs);
    case 'cursor-blink':
      return [point('blink', { on: cursorPlace(state, picture) })];
    case 'dark':
      return [reset ? 'dark in reset' : d ? 'dark before any clock' : 'dark with the display off'];
    case 'parked':
      return [`sleep with the display ${d ? 'on' : 'off'}`];
    case 'held':
      return ['clock stopped'];
    default:
      return [];
  }
}
