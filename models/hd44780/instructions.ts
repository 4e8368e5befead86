import { InstructionTable, type RowOf } from '../instructions.js';

/** HD44780U, Table 6. */
// biome-ignore format: a table
export const INSTRUCTIONS = new InstructionTable([
  ['Clear Display',           '00000001'],
  ['Return Home',             '0000001-'],
  ['Entry Mode Set',          '000001 I/D S'],
  ['Display Control',         '00001 D C B'],
  ['Cursor or Display Shift', '0001 S/C R/L --'],
  ['Function Set',            '001 DL N F --'],
  ['Set CGRAM Address',       '01 AC:6'],
  ['Set DDRAM Address',       '1 AC:7'],
  // The table has no row for 00h. Hosts send it while they idle, and it is taken to do nothing.
  ['No Operation',            '00000000'],
]);

export type Row = RowOf<typeof INSTRUCTIONS>;
