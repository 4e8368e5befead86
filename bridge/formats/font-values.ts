/** The numbers in a font file of any form but BDF. What they stand for is left to `font-layout.ts`. */
import { FONT_ROWS } from '../../models/font/charset.js';
import { InputError, quoted, type Where } from '../base/errors.js';
import { parseDigits, parseLiteral } from './number-literal.js';

export interface Word {
  readonly text: string;
  readonly where: Where;
}

export interface FontValue extends Word {
  readonly value: number;
}

export interface FontValues {
  /** By address. A memory file may leave gaps. */
  readonly byAddress: ReadonlyMap<number, FontValue>;
  /** The numbers in each glyph, where a C array's braces tell. */
  readonly glyphSize?: number;
}

/** Each form's comments and words. A block comment may never end, and is then refused. */
const C_TOKEN = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|[{},;=]|[^\s{},;=/]+|\//g;
const COE_TOKEN = /;.*|=|[^\s,;=]+/g;
const MIF_TOKEN = /--.*|%[^%]*%|[:;=]|\[[^\]]*\]|[^\s:;=%[-]+|\S/g;
const MIF_RADIXES: Readonly<Record<string, number>> = { bin: 2, oct: 8, dec: 10, uns: 10, hex: 16 };
const BASE_NAMES: Readonly<Record<number, string>> = { 2: 'binary', 8: 'octal', 10: 'decimal', 16: 'hex' };
const LAST_ROW = 'past the last row, 7FF in hex. A font has at most 256 codes of 8 rows';

function wordsOf(text: string, file: string, token: RegExp, comment: RegExp): Word[] {
  const words: Word[] = [];
  let line = 1;
  let lineEnd = text.indexOf('\n');
  for (const { 0: word, index } of text.matchAll(token)) {
    for (; lineEnd >= 0 && lineEnd < index; lineEnd = text.indexOf('\n', lineEnd + 1)) line++;
    const where = { file, line };
    if (/^\/\*(?![\s\S]*\*\/$)/.test(word)) throw new InputError('this comment never ends. Add */.', where);
    if (!comment.test(word)) words.push({ text: word, where });
  }
  return words;
}

function notANumber({ text, where }: Word, kind: string): InputError {
  let fix = 'Write only numbers here, and put anything else in a comment.';
  if (text.includes('\uFFFD')) fix = 'It holds bytes that are not UTF-8, which only a comment may.';
  else if (text.startsWith('#')) fix = 'Start comments with //.';
  else if (/^[0-9a-f_]*[xz?][0-9a-fxz?_]*$/i.test(text))
    fix = 'A font has no x or z digits: write each dot as lit (1) or dark (0).';
  return new InputError(`${quoted(text)} is not a ${kind} number. ${fix}`, where);
}

function inBase(word: Word, base: number): FontValue {
  const value = parseDigits(word.text, base);
  if (value === undefined) throw notANumber(word, BASE_NAMES[base]);
  return { text: word.text, where: word.where, value };
}

function store(byAddress: Map<number, FontValue>, address: number, value: FontValue): void {
  if (address >= FONT_ROWS) throw new InputError(`${quoted(value.text)} is ${LAST_ROW}. Remove the rest.`, value.where);
  byAddress.set(address, value);
}

function fromStart(values: readonly FontValue[]): Map<number, FontValue> {
  const byAddress = new Map<number, FontValue>();
  for (const [address, value] of values.entries()) store(byAddress, address, value);
  return byAddress;
}

function addressIn(word: Word, digits: string, base: number): number {
  const { value } = inBase({ ...word, text: digits }, base);
  if (value >= FONT_ROWS) throw new InputError(`${quoted(word.text)} is ${LAST_ROW}.`, word.where);
  return value;
}

/** `$readmemh` or `$readmemb` text. A later `@` may redraw rows. */
function readMemory(words: readonly Word[]): FontValues {
  const rows = words.filter(({ text }) => !text.startsWith('@'));
  // As hex, 00010 and 00011 would be rows too, but no font is made of those alone.
  const isBinary =
    rows.every(({ text }) => /^[01_]{5,}$/.test(text)) && rows.some(({ text }) => (parseDigits(text, 16) ?? 0) > 0x1f);
  const byAddress = new Map<number, FontValue>();
  let address = 0;
  for (const word of words) {
    if (word.text.startsWith('@')) address = addressIn(word, word.text.slice(1), 16);
    else store(byAddress, address++, inBase(word, isBinary ? 2 : 16));
  }
  return { byAddress };
}

function cNumber(word: Word): FontValue {
  const text = word.text.replace(/u$/i, '');
  const value = /^0b[01]$/i.test(text)
    ? Number(text)
    : (parseLiteral(text) ?? parseDigits(text, text.startsWith('0') ? 8 : 10));
  if (value === undefined) throw notANumber(word, 'C');
  return { ...word, value };
}

/** The words within a file's one pair of outer braces. With no braces, all of it is the list. */
function initialiser(words: readonly Word[]): readonly Word[] {
  const opens = words.filter(({ text }, index) => text === '{' && words[index - 1]?.text === '=');
  const start = words.indexOf(opens[0]);
  if (start < 0) return words.filter(({ text }) => text !== ';');
  let depth = 0;
  const end = words.findIndex(
    ({ text }, index) => index >= start && (text === '{' ? ++depth : text === '}' ? --depth : 1) === 0,
  );
  if (end < 0) throw new InputError('this { is never closed. Add }.', words[start].where);
  const other = opens.find((open) => words.indexOf(open) > end);
  if (other) throw new InputError('this is a second array. Put the font in a file of its own.', other.where);
  return words.slice(start + 1, end);
}

/** A C array, flat or with braces around each glyph. As in C, a glyph that is written short ends in zeros. */
function readArray(words: readonly Word[]): FontValues {
  const groups: FontValue[][] = [[]];
  for (const word of initialiser(words)) {
    if (word.text === '{' || word.text === '}') groups.push([]);
    else if (word.text !== ',') groups[groups.length - 1].push(cNumber(word));
  }
  const glyphs = groups.filter((group) => group.length > 0);
  if (glyphs.length < 2) return { byAddress: fromStart(glyphs.flat()) };
  const glyphSize = glyphs.reduce((most, { length }) => Math.max(most, length), 0);
  const padded = (glyph: FontValue[]): FontValue[] =>
    Array.from({ length: glyphSize }, (_, index) => glyph[index] ?? { ...glyph[0], value: 0 });
  return { byAddress: fromStart(glyphs.slice(0, FONT_ROWS).flatMap(padded)), glyphSize };
}

/** The place of the value in `KEY = VALUE`, or -1. */
function settingAt(words: readonly Word[], key: string): number {
  const place = words.findIndex(({ text }, index) => text.toLowerCase() === key && words[index + 1]?.text === '=');
  return place < 0 || place + 2 >= words.length ? -1 : place + 2;
}

/** Xilinx's coefficient file. A `;` ends a setting, and starts a comment. */
function readCoe(words: readonly Word[], file: string): FontValues {
  const [radix, vector] = ['radix', 'vector'].map((key) => settingAt(words, `memory_initialization_${key}`));
  const base = Number(words[radix]?.text);
  if (![2, 10, 16].includes(base) || vector < radix)
    throw new InputError(
      'write memory_initialization_radix as 2, 10 or 16, and then the vector.',
      words[radix]?.where ?? { file },
    );
  return { byAddress: fromStart(words.slice(vector).map((word) => inBase(word, base))) };
}

function mifRadix(words: readonly Word[], key: string): number {
  const word = words[settingAt(words, key)];
  if (!word) return 16;
  if (Object.hasOwn(MIF_RADIXES, word.text.toLowerCase())) return MIF_RADIXES[word.text.toLowerCase()];
  throw new InputError(`${quoted(word.text)} is not a radix. Write BIN, OCT, DEC, UNS or HEX.`, word.where);
}

/** Intel's memory initialisation file: `ADDRESS : VALUES;` or `[FIRST..LAST] : VALUES;`, between BEGIN and END. */
function readMif(words: readonly Word[], file: string): FontValues {
  const [addressBase, dataBase] = ['address_radix', 'data_radix'].map((key) => mifRadix(words, key));
  const byAddress = new Map<number, FontValue>();
  let at = words.findIndex(({ text }) => text.toLowerCase() === 'begin') + 1;
  while (words[at]?.text.toLowerCase() !== 'end') {
    const start = at;
    while (at < words.length && words[at].text !== ';') at++;
    const [place, colon, ...data] = words.slice(start, at++);
    if (!place) throw new InputError('the content is cut short. It must finish with END;', { file });
    if (colon?.text !== ':' || data.length === 0)
      throw new InputError('write each entry as ADDRESS : VALUE; or as [FIRST..LAST] : VALUE;', place.where);
    const ends = place.text.replace(/[[\]\s]/g, '').split('..');
    const [first, last = first + data.length - 1] = ends.map((digits) => addressIn(place, digits, addressBase));
    const values = data.map((word) => inBase(word, dataBase));
    for (let address = first; address <= last; address++)
      store(byAddress, address, values[(address - first) % values.length]);
  }
  return { byAddress };
}

/** The form is told from the text, since `.mif` and `.mem` each name more than one. */
export function readFontValues(text: string, file: string): FontValues {
  if (/^\s*memory_initialization_/im.test(text)) return readCoe(wordsOf(text, file, COE_TOKEN, /^;/), file);
  if (/^\s*content\s+begin\b/im.test(text)) return readMif(wordsOf(text, file, MIF_TOKEN, /^(--|%[^%]*%)/), file);
  const words = wordsOf(text, file, C_TOKEN, /^\/[/*]/);
  const isArray = words.some((word) => word.text === '{' || /^0x[\da-f]/i.test(word.text));
  return isArray ? readArray(words) : readMemory(words.filter((word) => word.text !== ','));
}
