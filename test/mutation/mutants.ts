/** The mutation operators, and the seeded choice among their mutants. */
import { createHash } from 'node:crypto';
import { closing, type Token, tokenize } from './tokens.js';

/** One replacement in a source's text. */
interface Edit {
  readonly operator: string;
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

export interface Mutant extends Edit {
  /** It depends on the text of the mutant's own line, and not on that line's number. */
  readonly id: string;
  readonly file: string;
  readonly line: number;
  /** The line, with the fault marked as `[[old -> new]]`. */
  readonly change: string;
}

const SWAPS = new Map(
  Object.entries({
    '&': '|',
    '|': '&',
    '^': '|',
    '&&': '||',
    '||': '&&',
    '+': '-',
    '-': '+',
    '*': '+',
    '==': '!=',
    '!=': '==',
    '<': '<=',
    '<=': '<',
    '>': '>=',
    '>=': '>',
    '<<': '>>',
    '>>': '<<',
    '!': '',
    '~': '',
    posedge: 'negedge',
    negedge: 'posedge',
  }),
);
const RADIXES: Readonly<Record<string, [prefix: string, radix: number]>> = {
  o: ['0o', 8],
  d: ['', 10],
  h: ['0x', 16],
};
const BEFORE_STATEMENT = new Set([';', ')', ':', 'begin', 'end', 'else', 'endcase', 'always']);
const NAME = /^[a-z_]\w*$/i;

const hash = (...parts: unknown[]): string => createHash('sha256').update(JSON.stringify(parts)).digest('hex');

/** A binary literal with each digit changed in turn; any other number plus one, or minus one if that would overflow. */
function otherNumbers(text: string): string[] {
  if (/^\d+$/.test(text)) return [`${Number(text) + 1}`];
  const [, width, base, digits] = /^(\d*)'([bodh])([\da-f_?]+)$/i.exec(text) ?? [];
  if (base === undefined) return [];
  const head = `${width}'${base}`;
  if (base.toLowerCase() === 'b') {
    return [...digits].flatMap((digit, place) =>
      digit === '_' ? [] : [`${head}${digits.slice(0, place)}${digit === '0' ? 1 : 0}${digits.slice(place + 1)}`],
    );
  }
  if (digits.includes('?')) return [];
  const [prefix, radix] = RADIXES[base.toLowerCase()];
  const value = BigInt(prefix + digits.replaceAll('_', ''));
  const overflows = (value + 1n) >> BigInt(width || 32) > 0n;
  return [head + (overflows ? value - 1n : value + 1n).toString(radix).toUpperCase()];
}

/** If a procedural assignment starts at `start`, the index of its `=` or `<=`. */
function assignmentAt(tokens: readonly Token[], start: number): number | undefined {
  const { text } = tokens[start];
  if (!BEFORE_STATEMENT.has(tokens[start - 1]?.text) || !(text === '{' || NAME.test(text))) return undefined;
  let next = text === '{' ? closing(tokens, start) + 1 : start + 1;
  while (tokens[next]?.text === '[') next = closing(tokens, next) + 1;
  return ['=', '<='].includes(tokens[next]?.text) ? next : undefined;
}

function* edits(source: string): Generator<Edit> {
  const tokens = tokenize(source);
  let assigning: number | undefined;
  for (const [index, { text, at }] of tokens.entries()) {
    const here = { from: at, to: at + text.length };
    const swap = SWAPS.get(text);
    if (swap !== undefined && index !== assigning) yield { operator: 'swap', ...here, text: swap };
    for (const other of otherNumbers(text)) yield { operator: 'constant', ...here, text: other };

    if (text === 'if') {
      const inside = { from: tokens[index + 1].at + 1, to: tokens[closing(tokens, index + 1)].at };
      yield { operator: 'negate', ...inside, text: `!(${source.slice(inside.from, inside.to)})` };
      for (const level of ["1'b0", "1'b1"]) yield { operator: 'stuck', ...inside, text: level };
    }
    if (NAME.test(text) && tokens[index + 1]?.text === '?') yield { operator: 'negate', ...here, text: `(!${text})` };

    const assignment = assignmentAt(tokens, index);
    if (assignment !== undefined) {
      assigning = assignment;
      const end = tokens.find((token) => token.at > at && token.text === ';');
      if (end) yield { operator: 'drop', from: at, to: end.at, text: '' };
    }
  }
}

const squeezed = (text: string): string => text.replace(/\/\/.*/g, '').replace(/\s+/g, ' ');

/** Every mutant of one source file. `file` is its name in ids and reports. */
export function mutantsOf(file: string, source: string): Mutant[] {
  const seen = new Map<string, number>();
  return [...edits(source)].map((edit) => {
    const earlier = source.slice(0, edit.from).split('\n');
    const before = earlier[earlier.length - 1];
    const rest = (offset: number): string => source.slice(offset).split('\n', 1)[0];
    const key = hash(file, squeezed(before + rest(edit.from)).trim(), edit.operator);
    const occurrence = seen.get(key) ?? 0;
    seen.set(key, occurrence + 1);
    const marked = `[[${squeezed(source.slice(edit.from, edit.to))} -> ${squeezed(edit.text)}]]`;
    const change = `${squeezed(before)}${marked}${squeezed(rest(edit.to))}`.trim();
    return { ...edit, id: hash(key, occurrence).slice(0, 8), file, line: earlier.length, change };
  });
}

export function plant(source: string, { from, to, text }: Mutant): string {
  return source.slice(0, from) + text + source.slice(to);
}

/** A shuffle in which two mutants keep their order whatever others come or go. */
export function inSeededOrder(mutants: readonly Mutant[], seed: number): Mutant[] {
  return mutants
    .map((mutant) => ({ mutant, rank: hash(seed, mutant.id) }))
    .sort((a, b) => (a.rank < b.rank ? -1 : 1))
    .map(({ mutant }) => mutant);
}
