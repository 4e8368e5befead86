import { InstructionTable, type RowOf } from '../instructions.js';

/** S6A0093, Table 10. The ST7093 has the same. */
// biome-ignore format: a table
export const INSTRUCTIONS = new InstructionTable([
  ['NOP',                  '00000000'],
  ['Return Home',          '0000001-'],
  ['Double Height',        '000010 DH:2'],
  ['Power Save',           '000011 OS PS'],
  ['Function Set',         '00010 N S CG'],
  ['Line Shift',           '000110 LS:2'],
  ['Bias Control',         '000111- BS'],
  ['Power Control',        '00100 VC VR VF'],
  ['Display Control',      '00101 C B D'],
  ['ICONRAM Address Set',  '010 IA:5'],
  ['DD/CGRAM Address Set', '1 AC:7'],
]);

export type Row = RowOf<typeof INSTRUCTIONS>;
