/** The design units of VHDL files, and what entities declare. GHDL judges the text, so nothing here refuses any. */
import { InputError } from '../base/errors.js';
import { readText } from '../base/text.js';

export interface Token {
  readonly text: string;
  /** VHDL ignores letter case, except in literals and extended names. */
  readonly word: string;
  readonly start: number;
}

export interface VhdlUnit {
  readonly kind: 'entity' | 'architecture' | 'package' | 'body' | 'configuration' | 'context';
  readonly name: Token;
  /** The entity of an architecture or a configuration. */
  readonly entity?: string;
  /** The `library`, `use` and `context` clauses before it, and all that follows its `is`. */
  readonly context: readonly Token[];
  readonly tokens: readonly Token[];
  readonly file: VhdlFile;
}

export interface VhdlFile {
  readonly path: string;
  readonly text: string;
  readonly units: readonly VhdlUnit[];
}

/** A generic or a port. */
export interface Declaration {
  readonly name: Token;
  /** `in`, `out`, `inout`, `buffer` or `linkage`; or for a generic that is no constant, `type`, `package` and so on. */
  readonly mode: string;
  readonly subtype: readonly Token[];
  /** Its default value, if it has one. */
  readonly value: readonly Token[];
}

const TOKEN = new RegExp(
  [
    /--.*|\/\*[\s\S]*?\*\//, // comments
    /"(?:[^"\n]|"")*"|\\(?:[^\\\n]|\\\\)+\\/, // strings and extended names
    /(?<![\w)\\])'.'/, // characters, but not the middle of std_logic'('1')
    /[\w\u00c0-\uffff]+|:=|<>|\S/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
const CONTEXT_WORDS = ['library', 'use', 'context'];
const MODES = ['in', 'out', 'inout', 'buffer', 'linkage'];
const NOT_CONSTANTS = ['type', 'package', 'function', 'procedure', 'pure', 'impure'];

export const isVhdl = (path: string): boolean => /\.(vhdl?|vho|vht)$/i.test(path);

function tokenize(text: string): Token[] {
  return [...text.matchAll(TOKEN)]
    .filter(([found]) => !found.startsWith('--') && !found.startsWith('/*'))
    .map(({ 0: found, index }) => ({
      text: found,
      word: /^["'\\]/.test(found) ? found : found.toLowerCase(),
      start: index,
    }));
}

/** The tokens as they were written, on one line and without comments. */
export function textOf(tokens: readonly Token[]): string {
  const touchesLast = (index: number): boolean =>
    index === 0 || tokens[index - 1].start + tokens[index - 1].text.length === tokens[index].start;
  return tokens.map(({ text }, index) => (touchesLast(index) ? text : ` ${text}`)).join('');
}

export const lineOf = ({ text }: VhdlFile, { start }: Token): number => text.slice(0, start).split('\n').length;

/** Cuts the tokens at each `separator` that is outside all brackets. */
export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (token.word === '(') depth++;
    if (token.word === ')') depth--;
    if (depth === 0 && token.word === separator) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

/** What stands within the first pair of brackets. */
export function bracketed(tokens: readonly Token[]): Token[] {
  const open = tokens.findIndex(({ word }) => word === '(');
  return open < 0 ? [] : splitAt(tokens.slice(open), ')')[0].slice(1);
}

/** The unit that a statement opens, if it opens one, and how many tokens say so. */
function headingOf(statement: readonly Token[]): Pick<VhdlUnit, 'kind' | 'name' | 'entity'> & { length: number } {
  const words = statement.slice(0, 5).map(({ word }) => word);
  const [kind] = words as VhdlUnit['kind'][];
  const name = statement[1];
  if (['entity', 'package', 'context'].includes(kind) && words[2] === 'is') return { kind, name, length: 3 };
  if (words[0] === 'package' && words[1] === 'body') return { kind: 'body', name: statement[2], length: 4 };
  if (['architecture', 'configuration'].includes(kind) && words[2] === 'of' && words[4] === 'is')
    return { kind, name, entity: words[3], length: 5 };
  return { kind, name, length: 0 };
}

export function readVhdl(path: string): VhdlFile {
  const units: (VhdlUnit & { tokens: Token[] })[] = [];
  const file = { path, text: readText(path), units };
  // A clause belongs to the next unit if only other clauses come between. Otherwise it is within the present one.
  let clauses: Token[] = [];
  for (const statement of splitAt(tokenize(file.text), ';').filter(({ length }) => length > 0)) {
    const { text, start } = statement[statement.length - 1];
    statement.push({ text: ';', word: ';', start: start + text.length });
    const { length, ...heading } = headingOf(statement);
    if (length === 0 && CONTEXT_WORDS.includes(statement[0].word)) {
      clauses = clauses.concat(statement);
      continue;
    }
    if (length > 0) units.push({ ...heading, context: clauses, tokens: statement.slice(length), file });
    else for (const token of clauses.concat(statement)) units.at(-1)?.tokens.push(token);
    clauses = [];
  }
  return file;
}

export function unitsOf(files: readonly VhdlFile[], ...kinds: VhdlUnit['kind'][]): VhdlUnit[] {
  return files.flatMap(({ units }) => units.filter(({ kind }) => kinds.includes(kind)));
}

/** Each `first.second` in a unit and its context, such as `work.font`. */
export function selectedNames({ context, tokens }: VhdlUnit): [string, string][] {
  const all = context.concat(tokens);
  return all.flatMap(({ word }, index): [string, string][] =>
    word === '.' && index > 0 && index + 1 < all.length ? [[all[index - 1].word, all[index + 1].word]] : [],
  );
}

function declarationsIn(tokens: readonly Token[]): Declaration[] {
  const [first] = tokens;
  if (!first) return [];
  if (NOT_CONSTANTS.includes(first.word)) {
    const name = tokens.find(({ word }) => !NOT_CONSTANTS.includes(word)) ?? first;
    return [{ name, mode: first.word, subtype: [], value: [] }];
  }
  const [names, rest = []] = splitAt(tokens, ':');
  const [typed, value = []] = splitAt(rest, ':=');
  const hasMode = MODES.includes(typed[0]?.word);
  const subtype = typed.slice(hasMode ? 1 : 0).filter(({ word }) => word !== 'bus');
  return names
    .filter(({ word }) => ![',', 'signal', 'constant'].includes(word))
    .map((name) => ({ name, mode: hasMode ? typed[0].word : 'in', subtype, value }));
}

/** An entity's generics or ports. */
export function declared({ tokens }: VhdlUnit, clause: 'generic' | 'port'): Declaration[] {
  const statement = splitAt(tokens, ';')
    .slice(0, 2)
    .find(([first]) => first?.word === clause);
  return splitAt(bracketed(statement ?? []), ';').flatMap(declarationsIn);
}

/** GHDL would silently take the later of two units with one name, which may not be the one that was meant. */
export function checkDefinedOnce(units: readonly VhdlUnit[]): void {
  const seen = new Map<string, VhdlUnit>();
  for (const unit of units) {
    const { kind, name, entity, file } = unit;
    const key = kind === 'architecture' ? `${entity}(${name.word})` : `${kind === 'body'} ${name.word}`;
    const other = seen.get(key);
    seen.set(key, unit);
    if (!other || other.file === file) continue;
    const first = `${other.file.path}:${lineOf(other.file, other.name)}`;
    throw new InputError(
      `the ${kind === 'body' ? 'package body' : kind} ${name.text} is also defined at ${first}. Leave one of the files out`,
      { file: file.path, line: lineOf(file, name) },
    );
  }
}
