/** The functional coverage points of the S6A0093 and ST7093. */
import { cross, type Evidence, point } from '../coverage.js';
import { range } from '../format.js';
import { firstTallRow, type Picture } from './picture.js';
import { CGRAM, EV, ICONS, RESTORABLE, type Restorable, type State } from './state.js';
import type { Variant } from './variants.js';

const BIT = [0, 1];
const WRAPS = ['to the next line', '3Fh to CGRAM', '7Fh to 00h', 'icon 0Fh to 00h'];
/** VC VR VF as Table 14 lists them. Any other combination draws a warning if it is left in place. */
const POWER = [0b000, 0b001, 0b011, 0b111];

function powerPoint(power: number): string {
  return point('Power Control', { VC: power >> 2, VR: (power >> 1) & 1, VF: power & 1 });
}

export function allPoints(variant: Variant): string[] {
  return [
    ...['6800-8', '6800-4', '8080-8', '8080-4'].flatMap((bus) => [`write on ${bus}`, `read on ${bus}`]),
    'write on serial',
    ...['deselected write', 'deselected read', 'deselected between nibbles', 'deselected serial clock'],
    ...['serial byte cut short', 'serial clock idles low', 'serial clock idles high'],
    ...['write during reset', 'reset between nibbles', 'address after reset'],
    ...RESTORABLE.map((name) => `reset restores ${name.toUpperCase()}`),
    'reset selects DDRAM',
    ...['NOP', 'Return Home', 'Return Home selects DDRAM', 'DD/CGRAM Address Set', 'ICONRAM Address Set'],
    ...WRAPS.flatMap((wrap) => [`wrap ${wrap} by write`, `wrap ${wrap} by read`]),
    'EV write keeps the address',
    ...['read DDRAM', 'read CGRAM', 'read ICONRAM', 'read EV', 'read after a write', 'instruction read'],
    ...(variant.readsAddress ? ['read AC in DDRAM', 'read AC in CGRAM', 'read AC in ICONRAM'] : []),
    ...cross('picture', { N: BIT, DH: range(4), LS: range(4), S: BIT }),
    ...cross('direction', { N: BIT, S: BIT, DIRS: BIT }),
    ...cross('Bias Control', { BS: BIT }),
    ...POWER.map(powerPoint),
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

function visibleText(picture: Picture): number[] {
  return picture.textIsOpen ? [] : picture.lineAddresses().flatMap((start) => range(16).map((cell) => start + cell));
}

/** The RAM addresses whose bytes a frame shows. */
export function shownCells({ ddram }: State, picture: Picture): number[] {
  const text = visibleText(picture);
  const codes = text.map((cell) => ddram.bytes[cell]).filter((code) => picture.showsCgram(code));
  const glyphs = codes.flatMap((code) => range(8).map((row) => CGRAM + (code & 7) * 8 + row));
  return [...text, ...glyphs, ...range(16).map((cell) => ICONS + cell)];
}

/** The registers that reset restored, and whose old values would have made another frame of these codes. */
function visiblyRestored({ registers: r }: State, picture: Picture, codes: readonly number[]): Restorable[] {
  return RESTORABLE.filter((name) => {
    const old = r.restored.get(name);
    if (!old || name === 'ev' || picture.unsure(name)) return false;
    if (name === 'dh') return firstTallRow(old, r.n) >= 0;
    return name !== 'cg' || codes.some((code) => code < 8);
  });
}

function framePoints(state: State, picture: Picture, dirs: number): string[] {
  const { registers: r, ddram } = state;
  const { n: N, s: S, c: C, b: B, cg: CG } = r;
  const codes = visibleText(picture)
    .filter((cell) => ddram.known[cell])
    .map((cell) => ddram.bytes[cell]);
  if (codes.length === 0) return [];
  const points = [
    point('picture', { N, DH: r.dh, LS: r.ls, S }),
    point('direction', { N, S, DIRS: dirs }),
    point('Bias Control', { BS: r.bs }),
    powerPoint(r.power),
    point('clock-source', { OS: r.os }),
    ...codes.filter((code) => !picture.showsCgram(code)).map((code) => point('font page', { high: code >> 4 })),
    ...codes
      .filter((code) => code < 0x18)
      .map((code) => point('codes', { CG, from: ['00h', '08h', '10h'][code >> 3] })),
    ...visiblyRestored(state, picture, codes).map((name) => `reset restores ${name.toUpperCase()}`),
  ];
  if (r.acLost || picture.cursorIsOpen) return points;
  // C and B show only at a visible cell, and together only in a blink.
  if (picture.shows(r.ac) && !(C && B)) points.push(point('Display Control', { C, B }));
  if (C && !B) points.push(point('cursor-shape', { on: cursorPlace(state, picture) }));
  if (C && B && r.ac === EV) points.push('nothing blinks at EV');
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
      return [point('blink', { on: cursorPlace(state, picture) }), point('Display Control', { C: 1, B: 1 })];
    case 'dark':
      return [reset ? 'dark in reset' : d ? 'dark before any clock' : 'dark with the display off'];
    case 'parked':
      return [`sleep with the display ${d ? 'on' : 'off'}`];
    default:
      return [];
  }
}
