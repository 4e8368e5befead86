/** Turns a parameter, which a config holds as a Verilog literal, into a VHDL value of its generic's type. */
import { quoted } from '../../base/errors.js';
import { KeyError } from '../languages.js';
import type { Shape } from './shapes.js';

const RADIX_PREFIXES: Readonly<Record<string, string>> = { b: '0b', o: '0o', d: '', h: '0x' };
const LARGEST_INTEGER = 2n ** 31n - 1n;

/** The whole number that a literal such as `8'hF0`, `-3` or `50_000` stands for. */
export function wholeValue(literal: string): bigint | undefined {
  const [, radix = 'd', digits] = /^(?:\d*'s?([bodh]))?(-?[\da-f]+)$/i.exec(literal.replaceAll('_', '')) ?? [];
  try {
    return digits === undefined ? undefined : BigInt(RADIX_PREFIXES[radix.toLowerCase()] + digits);
  } catch {
    return undefined;
  }
}

/** What the user wrote, with one character for each byte, as a VHDL string has. */
function bytesOf(literal: string): string {
  if (!literal.startsWith('"')) return literal;
  return literal.slice(1, -1).replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
}

/** A string expression in which every byte stays text. */
export function vhdlString(bytes: string): string {
  const escaped = (byte: string): string => (byte === '"' ? '""' : `" & character'val(${byte.charCodeAt(0)}) & "`);
  return `"${bytes.replace(/[^ !#-~]/g, escaped)}"`;
}

function vectorValue(literal: string, { leaf, unbounded }: Shape, subtype: string, name: string): string | undefined {
  const text = bytesOf(literal);
  if (/^[box]"[\da-f_]+"$/i.test(text)) return text;
  if (text !== literal) return /^[01UXZWLH-]+$/i.test(text) ? `"${text.toUpperCase()}"` : undefined;
  const value = wholeValue(literal);
  if (value === undefined || value < 0n) return undefined;
  const bits = `"${value.toString(2).padStart(Number(/^(\d+)'/.exec(literal)?.[1] ?? 0), '0')}"`;
  if (unbounded > 0) return bits;
  const fitted = `work.comseg_logic.fit(${bits}, ${subtype}'length, ${vhdlString(name)})`;
  return `${subtype}(${leaf.kind === 'bit' ? `ieee.std_logic_1164.to_bitvector(${fitted})` : fitted})`;
}

interface ScalarForm {
  /** What to write, for an error. */
  readonly hint: string;
  value(text: string, whole: bigint | undefined): string | undefined;
}

const level = (levels: RegExp): ScalarForm => ({
  hint: '0 or 1',
  value: (text, whole) => {
    const character = `${whole ?? text}`.replace(/^'(.)'$/, '$1').toUpperCase();
    return levels.test(character) ? `'${character}'` : undefined;
  },
});

const SCALARS: Readonly<Partial<Record<Shape['leaf']['kind'], ScalarForm>>> = {
  logic: level(/^[01UXZWLH-]$/),
  bit: level(/^[01]$/),
  boolean: {
    hint: 'true or false',
    value: (text, whole) =>
      ['false', 'true'].find((word, number) => [word, `${number}`].includes(`${whole ?? text}`.toLowerCase())),
  },
  integer: {
    hint: 'a whole number of at most 31 bits',
    value: (_, whole) => (whole !== undefined && whole ** 2n <= LARGEST_INTEGER ** 2n ? `${whole}` : undefined),
  },
  real: {
    hint: 'a number',
    value: (text, whole) => {
      const value = Number(whole ?? text);
      return text !== '' && Number.isFinite(value) ? value.toExponential(17) : undefined;
    },
  },
  time: {
    hint: 'a time such as 10ns',
    value: (text) => /^(\d+(?:\.\d+)?) ?([fpnum]s|sec)$/i.exec(text)?.slice(1).join(' '),
  },
  enumeration: { hint: 'the name of one of its values', value: (text) => /^[a-z]\w*$/i.exec(text)?.[0] },
  character: {
    hint: 'one character',
    value: (text) => (text.length === 1 ? `character'val(${text.charCodeAt(0)})` : undefined),
  },
};

/** `subtype` is a name for the generic's own. */
export function genericValue(name: string, literal: string, shape: Shape, subtype: string): string {
  const { levels, leaf } = shape;
  const isVector = `${levels}` === '1';
  const given = (value: string | undefined, hint: string): string => {
    if (value !== undefined) return value;
    throw new KeyError(`the generic ${name} cannot be ${quoted(bytesOf(literal))}. Give it ${hint}`, [
      'parameters',
      name,
    ]);
  };
  if (isVector && leaf.kind === 'character') return vhdlString(bytesOf(literal));
  if (isVector && ['logic', 'bit'].includes(leaf.kind))
    return given(vectorValue(literal, shape, subtype, name), "a whole number, or a literal such as 4'b0101");
  const form = levels.length === 0 ? SCALARS[leaf.kind] : undefined;
  if (form) return given(form.value(bytesOf(literal), wholeValue(literal)), form.hint);
  throw new KeyError(`comseg cannot set the generic ${name}, which is no scalar, string or vector. Give it a default`, [
    'parameters',
    name,
  ]);
}
