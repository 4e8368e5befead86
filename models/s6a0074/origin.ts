/** Blame: which byte and which rule give a dot of the S6A0074 its value, for the report of a mismatch. */
import type { BlameTable } from '../blame.js';
import type { Origin } from '../chip.js';
import { ks0074 } from '../font/charset.js';
import { cellName } from '../font/names.js';
import { hex } from '../format.js';
import { B0, B1, CGRAM_CODES, type Picture } from './picture.js';
import type { Registers, State } from './state.js';

export const BLAME: BlameTable = {
  showing: ['D'],
  address: ['RAM', 'AC'],
  home: [0x80],
  rams: { CGRAM: 'cgram', SEGRAM: 'segram' },
  pictureModes: {
    shift1: 'display-shift',
    shift2: 'display-shift',
    shift3: 'display-shift',
    shift4: 'display-shift',
    S: 'display-shift',
    HS: 'dot-scroll',
    SQ: 'dot-scroll',
    REV: 'reverse',
    BID: 'bid',
    BE: 'blink',
    B: 'cursor-shape',
    C: 'cursor-shape',
    'B/W': 'cursor-shape',
  },
  accessModes: { PD: 'sleep' },
  actions: { 'Clear Display': undefined, 'Return Home': undefined },
  framing: { serial: 'serial' },
  general: ['layout', 'read-pipeline'],
  counting: ['ac-wrap'],
  paging: { register: 'RE', rule: 'function-set' },
};

function iconRule(r: Registers, byte: number): string {
  if (r.be && byte & (B1 | B0)) return 'blink';
  return r.bid ? 'bid' : 'segram';
}

/** For a cell that is not under the cursor. The likeliest cause comes first. */
function textRule(r: Registers, scroll: number, fromCgram: boolean): string {
  if (scroll) return 'dot-scroll';
  if (r.shifts.some(Boolean)) return 'display-shift';
  if (r.rev) return 'reverse';
  if (r.bid) return 'bid';
  if (!fromCgram) return 'layout';
  return r.be ? 'blink' : 'cgram';
}

export function origin(state: State, picture: Picture, line: number, dot: number): Origin {
  const { registers: r, ddram, cgram, segram } = state;
  const { width } = picture;
  const icons = line === picture.groups * 8;
  const group = Math.floor(line / 8);
  const scroll = icons ? 0 : picture.scroll(group);
  const column = Math.floor((dot + scroll) / width);
  const right = column * width - scroll + width - 1;
  const span = { first: Math.max(right - width + 1, 0), last: Math.min(right, picture.columns * width - 1) };
  if (icons) {
    const rule = iconRule(r, segram.bytes[column]);
    return {
      ...span,
      what: `the ${segram.known[column] ? '' : 'unwritten '}icons at SEGRAM ${hex(column)}h`,
      rule,
      since: segram.changedAt[column],
    };
  }
  const row = line % 8;
  const cell = picture.cell(group, column);
  const code = ddram.bytes[cell];
  const user = code < CGRAM_CODES;
  const atCursor = r.cursorOn && r.space === 'DDRAM' && r.index === cell;
  const glyph = cellName(ks0074, ddram, cell, user ? { cgram, row } : undefined);
  return {
    ...span,
    what: `row ${row + 1} of ${glyph} at DDRAM ${hex(r.addressOf(cell))}h${atCursor ? ', under the cursor' : ''}`,
    rule: atCursor ? 'cursor-shape' : textRule(r, scroll, user),
    since: Math.max(ddram.changedAt[cell], user ? cgram.changedAt[(code & 7) * 8 + row] : 0),
    romBit: user || right - dot > 4 ? undefined : (code * 8 + row) * 8 + right - dot,
  };
}
