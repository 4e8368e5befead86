import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type * as z from 'zod/mini';
import { InputError, located, quoted, type Where } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { unknownName } from '../base/names.js';
import { boardSchema, codingSchema, configSchema, type RawConfig, splitBusSchema } from './schema.js';

export type KeyPath = readonly PropertyKey[];
/** Where in the file a key stands, or the nearest one above it that is there. */
export type Locate = (...path: KeyPath) => Where;

/** What `comseg init` writes where it could not guess. */
export const UNGUESSED = 'FILL_IN';

/** The mappings whose keys are the design's own names, and so keep their letter case. */
const CASED = ['defines', 'parameters', 'clocks', 'resets', 'tie'];
/** The keys whose values are names of ours, and so do not. */
const UNCASED_VALUES = ['chip', 'language', 'buses', 'outputs', 'waive'];
const KEYS_UNDER: Readonly<Record<string, object>> = {
  '': configSchema.shape,
  board: boardSchema.shape,
  outputs: codingSchema.shape,
  ports: splitBusSchema.shape,
};

const EXAMPLES: Readonly<Record<string, string>> = {
  version: 'version: 1, the only one that this comseg reads',
  chip: 'chip: NAME',
  top: 'top: MODULE',
  sources: 'sources: [rtl/*.v]',
  language: 'language: verilog-2005, systemverilog, vhdl-93 or vhdl-2008',
  roots: 'roots: [glbl]',
  includes: 'includes: [rtl/inc]',
  defines: 'defines: {NAME: 1}',
  parameters: 'parameters: {NAME: 1}',
  flags: 'flags: {SIMULATOR: [FLAG, FLAG]}',
  plusargs: 'plusargs: [+NAME, +NAME=1]',
  font: 'font: font.hex',
  buses: 'buses: [BUS, BUS]',
  pins: 'pins: {NAME: 0}, with each level 0 or 1',
  clock: 'clock: 1MHz',
  clocks: 'clocks: {clk: 32MHz}',
  resets: 'resets: {port: 0}, with the level at which each acts, 0 or 1',
  power_on_reset: 'power_on_reset: true or false',
  outputs:
    'outputs: level, outputs: logic, outputs: one-hot, or outputs: {bits: 2, com: [0, 1, 4, 5], seg: [0, 2, 3, 5]}',
  ports: 'ports: {PIN: port, PIN: "!port", com: [port, port], db: {in: port, out: port, enable: port}}',
  tie: 'tie: {port: 0}',
  waive: 'waive: [RULE]',
  board: 'board: {vdd: 3.3, ra: 1000000, ref: 0}, with plain numbers in volts and ohms',
};

/** Lists every line that `comseg init` left open, each with its comment on what to put there. */
function checkFilledIn(document: Document, at: (node: unknown) => Where, lines: readonly string[]): void {
  const open = new Set<string>();
  visit(document, {
    Scalar(_, node) {
      if (String(node.value).toUpperCase() !== UNGUESSED) return;
      const where = at(node);
      open.add(located(lines[(where.line ?? 1) - 1].trim().replace(/\s+/g, ' '), where));
    },
  });
  if (open.size === 0) return;
  const which = open.size === 1 ? 'this line' : `these ${open.size} lines`;
  throw new InputError([`\`comseg init\` could not guess ${which}. Replace ${UNGUESSED}:`, ...open].join('\n'));
}

/** Lower-cases our own names, and refuses what YAML accepts but nobody means. */
function tidy(document: Document, at: (node: unknown) => Where): void {
  const top = document.contents;
  if (!isMap(top))
    throw new InputError('a config is lines of `key: value`, starting with chip, top and sources', at(top));
  const tidyKeys = (node: unknown, cased: boolean): void => {
    if (!isMap(node)) return;
    const seen = new Set<string>();
    for (const { key } of node.items) {
      if (!isScalar(key) || key.value === '__proto__') throw new InputError('a key must be a plain name', at(key));
      key.value = cased ? String(key.value) : String(key.value).toLowerCase();
      if (seen.has(String(key.value)))
        throw new InputError(`${quoted(String(key.value))} is given twice. Keep one`, at(key));
      seen.add(String(key.value));
    }
  };
  tidyKeys(top, false);
  // A key with nothing after it is as good as absent.
  top.items = top.items.filter(
    ({ value }) => value !== null && !(isScalar(value) && value.value === null && !value.tag),
  );
  for (const { key, value } of top.items) {
    if (!isNode(value)) continue;
    visit(value, (_, node) => {
      if (isNode(node) && node.tag?.startsWith('!')) {
        throw new InputError(`YAML takes ${node.tag} for a tag. Put it in quotes: "${node.tag}"`, at(node));
      }
      tidyKeys(node, CASED.includes(String(key)));
      if (!isScalar(node)) return;
      if (Number.isInteger(node.value) && !Number.isSafeInteger(node.value))
        throw new InputError(
          "this number is too large to be exact. Write a Verilog literal, such as 64'hFFFF",
          at(node),
        );
      if (typeof node.value !== 'string') return;
      if (node.value.includes('\uFFFD'))
        throw new InputError('this line is not UTF-8 or UTF-16. Save the file as UTF-8', at(node));
      if (UNCASED_VALUES.includes(String(key))) node.value = node.value.toLowerCase();
    });
  }
}

function explain(issue: z.core.$ZodIssue, above: KeyPath, locate: Locate, raw: object): InputError {
  const path = [...above, ...issue.path];
  if (issue.code === 'invalid_union') {
    const misspelt = issue.errors.flat().find(({ code }) => code === 'unrecognized_keys' || code === 'invalid_union');
    if (misspelt) return explain(misspelt, path, locate, raw);
  }
  const key = String(path[0] ?? '');
  if (issue.code === 'unrecognized_keys') {
    return new InputError(
      unknownName('key', issue.keys[0], Object.keys(KEYS_UNDER[key])),
      locate(...path, issue.keys[0]),
    );
  }
  const got = path.reduce<unknown>((value, step) => Object(value)[step], raw);
  const text = typeof got === 'string' ? got : undefined;
  const shown = text === undefined ? '' : `: ${quoted(text)}${/^[\d.]+$/.test(text) ? ' is in quotes' : ''}`;
  const problem = key in raw ? `${path.map(String).join('.')} has the wrong form${shown}` : `${key} is missing`;
  return new InputError(`${problem}. Write ${EXAMPLES[key]}`, locate(...path));
}

/** YAML takes only plain spaces for layout, but editors put tabs there, and web pages no-break spaces. */
function plainSpaces(text: string): string {
  return text
    .replace(/^[ \t\u00A0]+/gm, (indent) => indent.replaceAll('\t', '    ').replaceAll('\u00A0', ' '))
    .replace(/"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\u00A0/g, (found) => (found === '\u00A0' ? ' ' : found));
}

function checkNesting(text: string, file: string): void {
  let depth = 0;
  for (const [index, line] of text.split('\n').entries()) {
    for (const [bracket] of line.replace(/(^|\s)#.*/, '').matchAll(/[[\]{}]/g)) {
      depth = Math.max(0, depth + ('[{'.includes(bracket) ? 1 : -1));
      if (depth > LIMITS.nestingDepth) break;
    }
    if (depth > LIMITS.nestingDepth || (/^[\s?-]*(?=\S)/.exec(line)?.[0].length ?? 0) > 2 * LIMITS.nestingDepth) {
      throw new InputError(`nested over the limit of ${LIMITS.nestingDepth} deep`, { file, line: index + 1 });
    }
  }
}

/** Parses a config's YAML and checks its shape. `defaults` stand for keys that it need not have. */
export function parseConfig(
  text: string,
  file: string,
  defaults?: Partial<RawConfig>,
): { raw: RawConfig; locate: Locate } {
  checkNesting(text, file);
  const lineCounter = new LineCounter();
  const source = plainSpaces(text);
  // `tidy` finds repeated keys, in linear time and whatever their case.
  const document = parseDocument(source, { lineCounter, uniqueKeys: false, prettyErrors: false, logLevel: 'silent' });
  const lineAt = (offset = 0): Where => ({ file, line: Math.max(1, lineCounter.linePos(offset).line) });
  const at = (node: unknown): Where => lineAt(isNode(node) ? node.range?.[0] : 0);
  const [error] = document.errors;
  if (error) {
    const hint = source.startsWith('```', error.pos[0])
      ? 'Remove the ``` lines, which are Markdown'
      : 'Check the indentation, and put quotes around a value that holds any of ! * [ ] { } : #';
    throw new InputError(`this is not valid YAML: ${error.message}. ${hint}`, lineAt(error.pos[0]));
  }
  checkFilledIn(document, at, source.split('\n'));
  tidy(document, at);

  const locate: Locate = (...path) => {
    let node: unknown = document.contents;
    let where = at(node);
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => String(key) === step) : undefined;
      node = pair ? pair.value : isSeq(node) && typeof step === 'number' ? node.items[step] : undefined;
      if (!node) break;
      where = at(pair?.key ?? node);
    }
    return where;
  };
  let raw: object;
  try {
    raw = document.toJS();
  } catch (failure) {
    const hint = 'Put quotes around a value that starts with *';
    throw new InputError(`this is not valid YAML: ${(failure as Error).message}. ${hint}`, aliasLine(document, at));
  }
  const result = configSchema.safeParse(defaults ? { ...defaults, ...raw } : raw);
  if (result.success) return { raw: result.data, locate };
  const { issues } = result.error;
  throw explain(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0], [], locate, raw);
}

function aliasLine(document: Document, at: (node: unknown) => Where): Where {
  let alias: unknown;
  visit(document, {
    Alias(_, node) {
      alias ??= node;
    },
  });
  return at(alias);
}
