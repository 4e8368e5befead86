import { InstructionTable, type RowOf } from '../instructions.js';

/** S6B0728, Table 17. */
// biome-ignore format: a table
export const INSTRUCTIONS = new InstructionTable([
  ['Set Column LSB',        '0000 Y:4'],
  ['Set Column MSB',        '0001 Y:4'],
  ['Regulator Resistor',    '00100 R:3'],
  ['Power Control',         '00101 VC VR VF'],
  ['Set Initial Line',      '010000--'],
  ['Set Initial COM0',      '010001--'],
  ['Set Duty',              '010010--'],
  ['Set N-line Inversion',  '010011--'],
  ['LCD Bias',              '01010 B:3'],
  ['DC-DC Step-up',         '011000 DC:2'],
  ['DC-DC Step-up x7',      '01100100'],
  ['Set Electronic Volume', '10000001'],
  ['ADC Select',            '1010000 ADC'],
  ['Entire Display',        '1010010 EON'],
  ['Reverse Display',       '1010011 REV'],
  ['Set Power Save',        '10101001'],
  ['Oscillator On',         '10101011'],
  ['Display Control',       '1010111 D'],
  ['Set Page',              '1011 P:4'],
  ['SHL Select',            '1100 SHL ---'],
  ['Set Modify-read',       '11100000'],
  ['Release Power Save',    '11100001'],
  ['Reset',                 '11100010'],
  ['NOP',                   '11100011'],
  ['Release N-line',        '11100100'],
  ['Set Data Length',       '11101000'],
  ['Reset Modify-read',     '11101110'],
]);

/** The second byte of each two-byte instruction. */
// biome-ignore format: a table
export const SECOND_BYTES = {
  'Set Initial Line':      new InstructionTable([['Initial Line',      '- S:7']]),
  'Set Initial COM0':      new InstructionTable([['Initial COM0',      '- C:7']]),
  'Set Duty':              new InstructionTable([['Duty',              'D:8']]),
  'Set N-line Inversion':  new InstructionTable([['N-line Inversion',  '--- N:5']]),
  'Set Electronic Volume': new InstructionTable([['Electronic Volume', '-- EV:6']]),
  'Set Data Length':       new InstructionTable([['Data Length',       'DDL:8']]),
} as const;

export type TwoByte = keyof typeof SECOND_BYTES;

/** A row of either kind of table. */
export type Row = RowOf<typeof INSTRUCTIONS | (typeof SECOND_BYTES)[TwoByte]>;
