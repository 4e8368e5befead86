/** The survey of the S6B0728's 3-pin bus, where Set Data Length says how many of the next bytes are data. */
import { binary, range } from '../format.js';
import type { Operator } from '../systematic/operator.js';
import { type Survey, start } from '../systematic/survey.js';

const SET_DATA_LENGTH = 0xe8;
const SET_PAGE = 0xb0;
const SET_COLUMN_MSB = 0x10;
const PAGES = 16;
/** Strings between two looks. Each has a page for itself and one for the byte that follows it. */
const STRINGS = PAGES / 2;

const address = (page: number, column: number): number[] => [
  SET_PAGE | page,
  SET_COLUMN_MSB | (column >> 4),
  column & 0x0f,
];

function sendRaw(op: Operator, bytes: readonly number[]): void {
  op.add({ op: 'bits', bits: bytes.map((byte) => binary(byte, 8)).join('') });
}

/**
 * The host would deselect the chip after a string, which ends it whatever the count. So the string, and a write elsewhere
 * that shows where it ended, go as raw bits under one chip select.
 */
function sendString(op: Operator, length: number, page: number): void {
  const { random } = op;
  const string = [...address(page, random.below(8)), SET_DATA_LENGTH, length - 1, ...random.bytes(length)];
  const after = [...address(page + 1, random.below(128)), SET_DATA_LENGTH, 1, ...random.bytes(2)];
  sendRaw(op, [...string, ...after]);
}

/** A deselect ends a string that has not begun, and one that has. The next instruction shows that it did. */
function abandonString(op: Operator, length: number, page: number): void {
  for (const sent of [0, Math.min(length - 1, 3)]) {
    sendRaw(op, [...address(page, op.random.below(128)), SET_DATA_LENGTH, length - 1, ...op.random.bytes(sent)]);
  }
}

export const dataLengths: Survey = {
  name: 'lengths',
  about: 'a data string of every length on the 3-pin bus, cut short, and whole with an instruction after it',
  runsOn: (bus) => 'dataLength' in bus,
  parts: (op) => (op.bench.chip.buses.some((bus) => 'dataLength' in bus) ? [1, op.tables.states.length] : [0, 0]),
  points: () => ['Set Data Length 00h to FFh on spi3'],
  play(op, part) {
    const { states } = op.tables;
    const lengths = range(256).map((index) => index + 1);
    start(op);
    for (const group of range(lengths.length / STRINGS)) {
      op.enter(states[(group + part) % states.length]);
      const some = lengths.slice(group * STRINGS, (group + 1) * STRINGS);
      for (const [index, length] of some.entries()) {
        abandonString(op, length, 2 * index + 1);
        sendString(op, length, 2 * index);
      }
      op.showAll();
    }
  },
};
