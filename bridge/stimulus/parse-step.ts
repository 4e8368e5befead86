import { HOST_OPTIONS, type Step, type TransferStep } from '../../models/steps.js';
import { quoted } from '../base/errors.js';
import { parseTime } from '../base/units.js';
import { parseLiteral } from '../formats/number-literal.js';
import { unescapeText } from './escapes.js';
import type { Words } from './words.js';

const TRANSFERS = ['cmd', 'data', 'text', 'read', 'status', 'bits'];
const STEPS = [
  ...TRANSFERS,
  ...'reset wait delay frames pin clock deselected cut host image repeat end include version'.split(' '),
];
const HEX_BYTE = /^0?([\da-f]{1,2})h?$/i;

function parseByte(word: string, words: Words): number {
  const [, digits] = HEX_BYTE.exec(word) ?? [];
  const byte = digits === undefined ? parseLiteral(word) : Number.parseInt(digits, 16);
  if (byte !== undefined && byte <= 0xff) return byte;
  if (/^[01]{8}$/.test(word)) words.fail(`${quoted(word)} is not a byte in hex. If it is binary, write 0b${word}`);
  if (/^['"]/.test(word))
    words.fail(`${word} is not a byte. Send characters with a step of their own, as in text "Hello"`);
  return words.fail(`${quoted(word)} is not a byte. Write hex from 00 to FF: 2F, 0x2F, 2Fh or 20*64`);
}

/** In C, 10 is ten. Among braces it is taken for hex only if another number, such as 0C, can be nothing else. */
function refuseDecimals(items: readonly string[], words: Words): void {
  const bare = items.map((item) => item.split('*')[0]).filter((word) => /^[\da-f]{2}$/i.test(word));
  const doubtful = bare.find((word) => /^[1-9]\d$/.test(word));
  if (doubtful === undefined || bare.some((word) => /[a-f]/i.test(word))) return;
  words.fail(
    `${doubtful} in braces may be hex or decimal. Write 0x${doubtful} or 8'd${doubtful}, and the others likewise`,
  );
}

function parseBytes(op: 'cmd' | 'data', words: Words): TransferStep {
  const text = words.rest('at least one byte in hex').join(' ');
  const items = text.replace(/ ?\* ?/g, '*').match(/[^ ,]+/g) ?? words.fail(`\`${op}\` needs at least one byte in hex`);
  if (words.braced) refuseDecimals(items, words);
  const bytes: number[] = [];
  const repeats: number[] = [];
  for (const item of items) {
    const [, word = item, count] = /^([^*]+)\*(.*)$/.exec(item) ?? [];
    bytes.push(parseByte(word, words));
    repeats.push(count === undefined ? 1 : words.count(count));
  }
  return repeats.every((count) => count === 1) ? { op, bytes } : { op, bytes, repeats };
}

/** Takes `1,5` as 1.5. In `1,500` the comma may as well mark thousands. */
function withDecimalPoint(text: string, words: Words): string {
  const [doubtful] = /^[1-9]\d{0,2},\d{3}(?!\d)/.exec(text) ?? [];
  if (doubtful === undefined) return text.replace(/^(\d+),(?=\d)/, '$1.');
  return words.fail(
    `${doubtful} can be read in two ways. Write ${doubtful.replace(',', '')} or ${doubtful.replace(',', '.')}`,
  );
}

function parseTransfer(op: string, words: Words): TransferStep {
  if (op === 'cmd' || op === 'data') return parseBytes(op, words);
  if (op === 'text') return { op, text: unescapeText(words.quotedText('the text'), (message) => words.fail(message)) };
  if (op === 'read') return { op, count: words.done ? 1 : words.count() };
  if (op === 'bits') return { op, bits: words.rest('some bits').join('').replace(/[_,]/g, '') };
  return { op: 'status' };
}

function parseWait(words: Words): Step {
  const text = withDecimalPoint(words.rest('a time, such as 20ms').join(' '), words);
  const [, clocks] = /^(\d+) ?clocks?$/i.exec(text) ?? [];
  if (clocks) return { op: 'clocks', count: words.count(clocks) };
  const [, clock, period] = /^until clock (\d+) of (\d+)$/i.exec(text) ?? [];
  if (clock) return { op: 'phase', clock: words.count(clock), period: words.count(period) };
  if (/^until\b/i.test(text)) words.fail(`${quoted(text)} names no clock. Write \`wait until clock 7 of 400\``);
  const picoseconds = parseTime(text);
  if (picoseconds === undefined)
    words.fail(`${quoted(text)} is not a time. Write a number and ns, us, ms, s or clocks`);
  return { op: 'wait', picoseconds };
}

/** The first word of a line. */
export function parseOp(words: Words): string {
  return words.choice('step', STEPS);
}

/** Any step that fits on one line. */
export function parseStep(op: string, words: Words): Step {
  const inner = (): TransferStep => parseTransfer(words.choice('transfer', TRANSFERS), words);
  switch (op) {
    case 'reset':
      return { op };
    case 'wait':
    case 'delay':
      return parseWait(words);
    case 'frames':
      return { op, count: words.count(withDecimalPoint(words.take('a count'), words), /^\d+(\.\d+)?$/) };
    case 'pin':
      return { op, name: words.take('a pin').toLowerCase(), level: words.choice('level', ['0', '1']) === '1' ? 1 : 0 };
    case 'clock':
      return { op, source: words.choice('clock', ['internal', 'external']) };
    case 'deselected':
      return { op, step: inner() };
    case 'cut':
      return { op, count: words.count(), step: inner() };
    case 'host': {
      const option = words.choice('host option', Object.keys(HOST_OPTIONS) as (keyof typeof HOST_OPTIONS)[]);
      return { op, style: { [option]: words.choice(`host ${option}`, HOST_OPTIONS[option]) } };
    }
    case 'image':
      return { op, file: words.fileName() };
    default:
      return parseTransfer(op, words);
  }
}
