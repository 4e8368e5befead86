/** Blame: which byte and which rule give a dot of the S6A0093 its value, for the report of a mismatch. */
import type { BlameTable } from '../blame.js';
import type { Origin } from '../chip.js';
import { latin } from '../font/charset.js';
import { cellName } from '../font/names.js';
import { hex } from '../format.js';
import { firstTallRow, isWrapped, place, showsCgram, textRows, WIDTH } from './layout.js';
import { CGRAM, ICONS, type Registers, type State } from './state.js';
import { restoredByRule } from './unknowns.js';
import type { Variant } from './variants.js';

export const BLAME: BlameTable = {
  showing: ['D', 'OS'],
  address: ['RAM', 'AC'],
  home: [0x80],
  rams: { CGRAM: 'cgram', ICONRAM: 'icon-ram' },
  pictureModes: { B: 'blink', C: 'cursor-shape', DH: 'double-height', LS: 'line-shift', CG: 'cgram', S: 'com-order' },
  accessModes: { PS: 'sleep' },
  actions: { reset: 'reset-defaults', 'Return Home': undefined },
  framing: { '6800-4': 'nibble-order', '8080-4': 'nibble-order' },
  general: ['ddram', 'read-pipeline'],
  counting: ['icon-wrap'],
  sleep: { register: 'PS', rule: 'sleep-access' },
};

function cursorRule(r: Registers): string {
  return r.b ? 'blink' : 'cursor-shape';
}

function iconRule({ registers: r, pastIconWrap, ruledWrites }: State, cell: number): string {
  if (r.c && r.ac === ICONS + cell) return cursorRule(r);
  return ruledWrites.get(ICONS + cell) ?? (pastIconWrap[cell] ? 'icon-wrap' : 'icon-ram');
}

/** The likeliest cause comes first. */
function textRule({ registers: r, ddram, ruledWrites }: State, variant: Variant, address: number, row: number): string {
  const code = ddram.bytes[address];
  const source = showsCgram(r, variant, code) ? CGRAM + (code & 7) * 8 + row : address;
  const written = ruledWrites.get(address) ?? ruledWrites.get(source);
  if (written) return written;
  if (restoredByRule(r, variant, 'dh') || restoredByRule(r, variant, 'ls')) return 'reset-defaults';
  if (r.restored.has('ac')) return 'reset-defaults';
  if (r.c && r.ac === address) return cursorRule(r);
  if (firstTallRow(r.dh, r.n) >= 0) return 'double-height';
  if (r.ls) return isWrapped(r, address) ? 'line-wrap' : 'line-shift';
  if (code < 0x10) return 'cgram';
  if (r.c && row === 7) return 'cursor-shape';
  return 'ddram';
}

export function origin(state: State, variant: Variant, line: number, dot: number): Origin {
  const { registers: r, ddram, cgram, icons } = state;
  const cell = Math.floor(dot / WIDTH);
  const span = { first: cell * WIDTH, last: cell * WIDTH + WIDTH - 1 };
  if (line === textRows(r.n)) {
    const what = `the ${icons.known[cell] ? '' : 'unwritten '}icons at ICONRAM ${hex(cell)}h`;
    return { ...span, what, rule: iconRule(state, cell), since: icons.changedAt[cell] };
  }
  const { address: start, row } = place(r, line);
  const address = start + cell;
  const code = ddram.bytes[address];
  const user = showsCgram(r, variant, code);
  const atCursor = r.c === 1 && r.ac === address;
  const glyph = cellName(latin, ddram, address, user ? { cgram, row } : undefined);
  const rule = textRule(state, variant, address, row);
  return {
    ...span,
    what: `row ${row + 1} of ${glyph} at DDRAM ${hex(address)}h${atCursor ? ', under the cursor' : ''}`,
    rule,
    since: Math.max(ddram.changedAt[address], user ? cgram.changedAt[(code & 7) * 8 + row] : 0),
    ...(rule === 'reset-defaults' && { blame: r.restoredAt }),
    romBit: user ? undefined : (code * 8 + row) * 8 + span.last - dot,
  };
}

/** The rule behind the value of AC. */
export function addressRule(r: Registers): string {
  if (r.iconsWrapped) return 'icon-wrap';
  return r.restored.has('ac') ? 'reset-defaults' : 'instruction-read';
}
