import { describe, expect, it } from 'vitest';
import { execute, InstructionTable, describe as textOf } from '../../models/instructions.js';

const table = new InstructionTable([
  ['Home', '0000001-'],
  ['Shift', '0001 S/C R/L --'],
  ['Last Address', '11111111'],
  ['Address', '1 AC:7'],
]);

describe('an instruction table', () => {
  it('gives each row as data', () => {
    expect(table.rows[1]).toEqual({
      name: 'Shift',
      mask: 0xf0,
      code: 0x10,
      dontCare: 0x03,
      fields: [
        { name: 'S/C', shift: 3, width: 1 },
        { name: 'R/L', shift: 2, width: 1 },
      ],
    });
  });

  it.each([
    [0x03, 'Home', {}],
    [0x1b, 'Shift', { 'S/C': 1, 'R/L': 0 }],
    [0xc5, 'Address', { AC: 0x45 }],
    [0xff, 'Last Address', {}],
  ])('hands the fields of %i to the first row that matches', (byte, name, values) => {
    const calls = [];
    const behaviour = Object.fromEntries(table.rows.map((row) => [row.name, (got) => calls.push([row.name, got])]));
    execute(behaviour, table.decode(byte));
    expect(calls).toEqual([[name, values]]);
  });

  it('decodes no opcode that it lacks', () => {
    expect(table.decode(0x20)).toBeUndefined();
    expect(textOf(undefined, 0x20)).toBe('Undefined 20h');
  });
});
