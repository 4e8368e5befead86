import { HOST_OPTIONS, type Step, type TransferStep } from '../../models/steps.js';
import { InputError, quoted, type Where } from '../base/errors.js';
import { formatCount, LIMITS } from '../base/limits.js';
import { unknownName } from '../base/names.js';
import { parseTime } from '../base/units.js';

const TRANSFERS = ['cmd', 'data', 'text', 'read', 'status', 'bits'];
const STEPS = [
  ...TRANSFERS,
  ...'reset wait frames pin clock deselected cut host image repeat end include version'.split(' '),
];
const ESCAPES: Readonly<Record<string, string>> = { '"': '"', '\\': '\\' };

/** The words of one line of a script, taken from the left. */
export class Words {
  private readonly words: string[] = [];
  private next = 0;

  constructor(
    line: string,
    readonly where?: Where,
  ) {
    for (const [word] of line.matchAll(/"(?:[^"\\]|\\.)*"?|#.*|[^\s"#]+/gsu)) {
      if (word.startsWith('#')) break;
      if (word.includes('\uFFFD')) this.fail('this line is not UTF-8 or UTF-16. Save the file as UTF-8');
      this.words.push(word);
    }
  }

  get done(): boolean {
    return this.next === this.words.length;
  }

  fail(message: string): never {
    throw new InputError(message, this.where);
  }

  take(wanted: string): string {
    if (this.done) this.fail(`${quoted(this.words.join(' '))} needs ${wanted}`);
    return this.words[this.next++];
  }

  rest(wanted: string): string[] {
    const words = [this.take(wanted), ...this.words.slice(this.next)];
    this.next = this.words.length;
    return words;
  }

  choice<Choice extends string>(kind: string, choices: readonly Choice[]): Choice {
    const word = this.take(`one of ${choices.join(', ')}`);
    return choices.find((choice) => choice === word.toLowerCase()) ?? this.fail(unknownName(kind, word, choices));
  }

  count(word = this.take('a count'), pattern = /^\d+$/): number {
    if (!pattern.test(word)) this.fail(`${quoted(word)} is not a count. Write a decimal number, such as 3`);
    if (Number(word) > LIMITS.repeatCount) this.fail(`${word} is over the limit of ${formatCount(LIMITS.repeatCount)}`);
    return Number(word);
  }

  /** A quoted string, or with `bare` the rest of the line. */
  string(wanted: string, bare: boolean): string {
    if (bare && !this.words[this.next]?.startsWith('"')) return this.rest(wanted).join(' ');
    const word = this.take(wanted);
    const [, inner] = /^"((?:[^"\\]|\\.)*)"$/su.exec(word) ?? [];
    if (inner === undefined) this.fail(`put ${wanted} between two straight double quotes, as in "Hello"`);
    return inner.replace(/\\(.)/gsu, (whole, character) => ESCAPES[character] ?? whole);
  }

  end(): void {
    if (!this.done) this.fail(`${quoted(this.words[this.next])} is one word too many. Put each step on its own line`);
  }
}

function parseBytes(op: 'cmd' | 'data', words: Words): TransferStep {
  const bytes: number[] = [];
  const repeats: number[] = [];
  for (const word of words
    .rest('at least one byte in hex')
    .join(' ')
    .replace(/ ?\* ?/g, '*')
    .split(' ')) {
    const [, prefixed, plain, count] = /^(?:0x([\da-f]{1,2})|0?([\da-f]{1,2})h?)(?:\*(.*))?$/i.exec(word) ?? [];
    if (!prefixed && !plain)
      words.fail(`${quoted(word)} is not a byte. Write hex from 00 to FF: 2F, 0x2F, 2Fh or 20*64`);
    bytes.push(Number.parseInt(prefixed ?? plain, 16));
    repeats.push(count === undefined ? 1 : words.count(count));
  }
  return repeats.every((count) => count === 1) ? { op, bytes } : { op, bytes, repeats };
}

function parseTransfer(op: string, words: Words): TransferStep {
  if (op === 'cmd' || op === 'data') return parseBytes(op, words);
  if (op === 'text') return { op, text: words.string('the text', false) };
  if (op === 'read') return { op, count: words.done ? 1 : words.count() };
  if (op === 'bits') return { op, bits: words.rest('some bits').join('') };
  return { op: 'status' };
}

function parseWait(words: Words): Step {
  const text = words.rest('a time, such as 20ms').join(' ');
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
      return parseWait(words);
    case 'frames':
      return { op, count: words.count(words.take('a count'), /^\d+(\.\d+)?$/) };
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
      return { op, file: words.string('a file name', true) };
    default:
      return parseTransfer(op, words);
  }
}
