import { binary, hex } from './format.js';

interface Field {
  readonly name: string;
  readonly shift: number;
  readonly width: number;
}

export interface Instruction<Name extends string = string> {
  readonly name: Name;
  readonly fields: readonly Field[];
  readonly mask: number;
  readonly code: number;
}

/** Reads a row of an instruction table, DB7 first: fixed bits, `-` for don't care, and `NAME` or `NAME:width`. */
function parse<Name extends string>(name: Name, pattern: string): Instruction<Name> {
  const fields: Field[] = [];
  let shift = 8;
  let mask = 0;
  let code = 0;
  for (const token of pattern.split(' ')) {
    if (/^[01-]+$/.test(token)) {
      for (const bit of token) {
        shift--;
        if (bit !== '-') mask |= 1 << shift;
        if (bit === '1') code |= 1 << shift;
      }
    } else {
      const [field, width = '1'] = token.split(':');
      shift -= Number(width);
      fields.push({ name: field, shift, width: Number(width) });
    }
  }
  return { name, fields, mask, code };
}

/** The instruction for each of the 256 opcodes. The first row that matches wins. */
export function decodeTable<Name extends string>(
  rows: readonly (readonly [Name, string])[],
): readonly (Instruction<Name> | undefined)[] {
  const parsed = rows.map(([name, pattern]) => parse(name, pattern));
  return Array.from({ length: 256 }, (_, byte) => parsed.find(({ mask, code }) => (byte & mask) === code));
}

/** Such as `Line Shift LS=01`, or `Set Page Address P=0Ah`. */
export function describe(instruction: Instruction | undefined, byte: number): string {
  if (!instruction) return `Undefined ${hex(byte)}h`;
  const fields = instruction.fields.map(({ name, shift, width }) => {
    const value = (byte >> shift) & ((1 << width) - 1);
    return `${name}=${width < 4 ? binary(value, width) : `${hex(value)}h`}`;
  });
  return [instruction.name, ...fields].join(' ');
}
