import { InstructionTable, type RowOf } from '../instructions.js';

// biome-ignore format: a table
const BOTH_PAGES = [
  ['Clear Display',           '00000001'],
] as const;

// biome-ignore format: a table
const HOME_AND_ENTRY = [
  ['Return Home',             '0000001-'],
  ['Entry Mode Set',          '000001 I/D S'],
] as const;

// biome-ignore format: a table
const BASIC = [
  ['Display Control',         '00001 D C B'],
  ['Cursor or Display Shift', '0001 S/C R/L --'],
  ['Set CGRAM Address',       '01 AC:6'],
  ['Set DDRAM Address',       '1 AC:7'],
] as const;

// biome-ignore format: a table
const EXTENDED = [
  ['Extended Function Set',   '00001 FW B/W NW'],
  ['Shift/Scroll Enable',     '0001 groups:4'],
  ['Set SEGRAM Address',      '01-- AC:4'],
  ['Set Scroll Quantity',     '1- SQ:6'],
] as const;

// The RE bit in the instruction itself says what its low bits are (rule `function-set`).
// biome-ignore format: a table
const FUNCTION_SET = [
  ['Function Set RE=0',       '001 DL N 0 DH REV'],
  ['Function Set RE=1',       '001 DL N 1 BE -'],
] as const;

// biome-ignore format: a table
const IE_HIGH_ONLY = [
  ['Power Down',              '0000001 PD'],
  ['Segment Direction',       '0000011 BID'],
] as const;

const basic = new InstructionTable([...BOTH_PAGES, ...FUNCTION_SET, ...HOME_AND_ENTRY, ...BASIC]);

/** S6A0074, Table 10 (IE low) and Table 6 (IE high), indexed by IE and then by RE. */
export const INSTRUCTIONS = [
  [basic, new InstructionTable([...BOTH_PAGES, ...FUNCTION_SET, ...HOME_AND_ENTRY, ...EXTENDED])],
  [basic, new InstructionTable([...BOTH_PAGES, ...FUNCTION_SET, ...IE_HIGH_ONLY, ...EXTENDED])],
] as const;

/** Each row once, with the state in which it holds. */
// biome-ignore format: a table
export const LISTED = [
  { when: undefined,           rows: new InstructionTable([...BOTH_PAGES, ...FUNCTION_SET]).rows },
  { when: 'RE = 0, or IE low', rows: new InstructionTable(HOME_AND_ENTRY).rows },
  { when: 'RE = 0',            rows: new InstructionTable(BASIC).rows },
  { when: 'RE = 1',            rows: new InstructionTable(EXTENDED).rows },
  { when: 'RE = 1, IE high',   rows: new InstructionTable(IE_HIGH_ONLY).rows },
];

export type Row = RowOf<(typeof INSTRUCTIONS)[number][number]>;
