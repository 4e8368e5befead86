/** Instruction tables, written as the datasheets print them, and the behaviour that hangs on their rows. */
import { binary, hex } from './format.js';

/** A name, and a pattern with DB7 first: fixed bits, `-` for don't care, and fields as `NAME` or `NAME:width`. */
export type Row = readonly [name: string, pattern: string];

export interface Field {
  readonly name: string;
  readonly shift: number;
  readonly width: number;
}

/** A row of a table, as data. */
export interface Instruction {
  readonly name: string;
  /** The fixed bits, and their values. */
  readonly mask: number;
  readonly code: number;
  readonly dontCare: number;
  readonly fields: readonly Field[];
}

type FieldName<Token> = Token extends `${'0' | '1' | '-'}${string}`
  ? never
  : Token extends `${infer Name}:${string}`
    ? Name
    : Token;

/** `'000010 DH:2'` gives `'DH'`, so that a field which the table lacks is a compile error. */
type FieldNames<Pattern> = Pattern extends `${infer First} ${infer Rest}`
  ? FieldName<First> | FieldNames<Rest>
  : FieldName<Pattern>;

type Values<Pattern> = Readonly<Record<FieldNames<Pattern> & string, number>>;

/** One byte, read by the row that it matches. Testing `name` narrows `values` to that row's fields. */
export type Decoded<R extends Row = Row> = R extends Row
  ? { readonly name: R[0]; readonly values: Values<R[1]>; readonly byte: number; readonly row: Instruction }
  : never;

/** What each instruction does, given its fields. */
export type Behaviour<R extends Row> = { readonly [Each in R as Each[0]]: (values: Values<Each[1]>) => void };

/** The rows of a table, for use with `Decoded` and `Behaviour`. */
export type RowOf<Table> = Table extends InstructionTable<infer R> ? R : never;

function parse([name, pattern]: Row): Instruction {
  const fields: Field[] = [];
  let shift = 8;
  let mask = 0;
  let code = 0;
  let dontCare = 0;
  for (const token of pattern.split(' ')) {
    if (/^[01-]+$/.test(token)) {
      for (const bit of token) {
        shift--;
        if (bit === '-') dontCare |= 1 << shift;
        else mask |= 1 << shift;
        if (bit === '1') code |= 1 << shift;
      }
    } else {
      const [field, width = '1'] = token.split(':');
      shift -= Number(width);
      fields.push({ name: field, shift, width: Number(width) });
    }
  }
  return { name, mask, code, dontCare, fields };
}

function fieldValue({ shift, width }: Field, byte: number): number {
  return (byte >> shift) & ((1 << width) - 1);
}

export class InstructionTable<const R extends Row> {
  readonly rows: readonly Instruction[];
  private readonly decoded: (Decoded<R> | undefined)[] = new Array(256);

  constructor(rows: readonly R[]) {
    this.rows = rows.map(parse);
  }

  /** The first row that matches wins. An undefined opcode matches none. */
  decode(byte: number): Decoded<R> | undefined {
    this.decoded[byte] ??= this.match(byte);
    return this.decoded[byte];
  }

  private match(byte: number): Decoded<R> | undefined {
    const row = this.rows.find(({ mask, code }) => (byte & mask) === code);
    if (!row) return undefined;
    const values = Object.fromEntries(row.fields.map((field) => [field.name, fieldValue(field, byte)]));
    return { name: row.name, values, byte, row } as Decoded<R>;
  }
}

/** Calls the entry for this instruction. One who only watches the instructions may leave entries out. */
export function execute(
  behaviour: Readonly<Record<string, ((values: never) => void) | undefined>>,
  { name, values }: AnyDecoded,
): void {
  behaviour[name]?.(values as never);
}

/** A decoded byte of any table. */
export interface AnyDecoded {
  readonly name: string;
  readonly values: object;
  readonly row: Instruction;
}

/** Such as `Line Shift LS=01`, or `Set Page Address P=0Ah`. */
export function describe(instruction: Instruction | undefined, byte: number): string {
  if (!instruction) return `Undefined ${hex(byte)}h`;
  const fields = instruction.fields.map((field) => {
    const value = fieldValue(field, byte);
    return `${field.name}=${field.width < 4 ? binary(value, field.width) : `${hex(value)}h`}`;
  });
  return [instruction.name, ...fields].join(' ');
}
