/** Blame: which byte and which rule give a dot of the S6B0728 its value, for the report of a mismatch. */
import type { BlameTable } from '../blame.js';
import type { Origin } from '../chip.js';
import { hex } from '../format.js';
import type { Ram } from '../lcd/ram.js';
import { COLUMNS, type Registers, ROWS } from './registers.js';

export const BLAME: BlameTable = {
  showing: ['D', 'oscillator'],
  address: ['page', 'column'],
  home: [0xb0, 0x10, 0x00],
  rams: {},
  pictureModes: {
    EON: 'entire-display',
    REV: 'reverse',
    ADC: 'adc',
    SHL: 'com-order',
    'initial line': 'com-order',
    'initial COM0': 'com-order',
    'N-line': 'n-line',
  },
  accessModes: { 'modify-read': 'modify-read', 'power save': 'wake' },
  actions: { Reset: 'soft-reset' },
  framing: { spi3: 'data-length' },
  general: ['ddram', 'read-pipeline'],
  sleep: { register: 'power save', rule: 'wake' },
  stop: { register: 'column', value: COLUMNS, rule: 'column-lock' },
};

/** The likeliest cause comes first. */
function ruleToBlame(r: Registers): string {
  if (r.eon) return 'entire-display';
  if (r.rev) return 'reverse';
  if (r.adc) return 'adc';
  return r.initialLine ? 'com-order' : 'ddram';
}

export function origin(r: Registers, ram: Ram, row: number, column: number): Origin {
  const line = (r.initialLine + row) % ROWS;
  const address = (line >> 3) * COLUMNS + column;
  const byte = `${ram.known[address] ? `${hex(ram.bytes[address])}h` : 'the unwritten byte'} at page ${line >> 3}, column ${hex(column)}h`;
  const last = Math.min(column + 4, COLUMNS - 1);
  return {
    what: `RAM line ${line}, from bit ${line & 7} of ${byte}`,
    rule: ruleToBlame(r),
    first: column,
    last,
    since: ram.changedAt[address],
  };
}
