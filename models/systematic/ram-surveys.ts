/** The surveys of the RAMs: every address, every byte value, and March tests by reads and on the glass. */
import { canRead } from '../bus/spec.js';
import { hex, range } from '../format.js';
import type { Operator } from './operator.js';
import { hasSlowFrames, oppositeModes, randomModes, type Survey, start, stateOfPart, wirings } from './survey.js';
import type { State } from './tables.js';

/** With their complements, these set any two bits of a byte both alike and apart. */
const BACKGROUNDS = [0x00, 0x55, 0x33, 0x0f];

function writeAt(op: Operator, cell: number, byte: number): void {
  op.point(cell);
  op.write(1, () => byte);
}

export const addresses: Survey = {
  name: 'addresses',
  about: 'an address set, a status read and a write for every cell, in no order, in one state',
  parts: (op) => [op.bench.turns, op.bench.turns * op.tables.states.length],
  points: (op) => op.rams.map(({ name }) => `every ${name} address on ${op.bench.bus.name}`),
  play(op, part) {
    const modes = randomModes(op);
    start(op, modes);
    for (const each of hasSlowFrames(op) ? [modes] : [modes, oppositeModes(op, modes)]) {
      op.set(each);
      op.enter(stateOfPart(op, part));
      for (const cell of op.random.shuffled(op.cells)) {
        op.point(cell);
        if (op.reads) op.add({ op: 'status' });
        op.write(1);
      }
      op.look(each);
      op.audit();
    }
  },
};

/** Writes every value to every RAM, a RAM-full at a time. The small RAMs take theirs several times between looks. */
function writeEveryValue(op: Operator, state: State): void {
  const modes = randomModes(op);
  const values = op.random.shuffled(range(256));
  const fills = Math.ceil(256 / op.rams[0].size);
  // A byte that acted as an instruction would go unseen if the register held that value, so each comes under both.
  for (const each of [modes, oppositeModes(op, modes)]) {
    const sent = op.rams.map(() => 0);
    for (const _ of range(fills)) {
      op.set(each);
      op.enter(state);
      for (const [index, ram] of op.rams.entries()) {
        for (let left = Math.ceil(256 / fills / ram.size); left > 0; left--) {
          op.fill(ram, () => values[sent[index]++ % 256]);
          if (left > 1) op.readFrom(op.inOrder(ram.cells)[0], ram.size);
        }
      }
      op.look(each);
      op.audit();
    }
  }
}

const statesOfBytes = (op: Operator, part: number): readonly State[] =>
  op.rams[0].size >= 256 ? op.tables.states : [stateOfPart(op, part)];

export const bytes: Survey = {
  name: 'bytes',
  about: 'every byte value as data for each RAM, in each state, under modes and under their opposites',
  parts(op) {
    const least = Math.max(op.bench.turns, op.tables.states.length);
    return [least, op.bench.turns * op.tables.states.length];
  },
  points: (op, part) => [
    `every data byte on ${op.bench.bus.name}`,
    ...statesOfBytes(op, part).flatMap((state) => op.rams.map(({ name }) => `every ${name} byte with ${state.name}`)),
  ],
  play(op, part) {
    start(op);
    for (const state of statesOfBytes(op, part)) writeEveryValue(op, state);
  },
};

/** Each part takes 64 of the 256 rotations of a pattern, which together put every value in every cell. */
const ROTATIONS = 64;

export const everyValue: Survey = {
  name: 'values',
  about: 'every byte value in every cell',
  parts: () => [0, 256 / ROTATIONS],
  points: () => [],
  play(op, part) {
    start(op);
    for (const turn of range(ROTATIONS)) {
      for (const ram of op.rams) op.fill(ram, (cell) => (37 * cell + part * ROTATIONS + turn) & 0xff);
      op.audit();
    }
  },
};

/** March C-: up (r0 w1), up (r1 w0), down (r0 w1), down (r1 w0). All the RAMs are one, so that aliases between them show. */
export const march: Survey = {
  name: 'march',
  about: 'a March C- test of the RAMs by reads, on one data background',
  parts: (op) => [op.cells.length > 1000 ? 2 : BACKGROUNDS.length, BACKGROUNDS.length],
  runsOn: canRead,
  points: (op, part) => op.rams.map(({ name }) => `March test of ${name} by reads on ${hex(BACKGROUNDS[part])}h`),
  play(op, part) {
    const zero = BACKGROUNDS[part];
    start(op);
    for (const ram of op.rams) op.fill(ram, () => zero);
    for (const cells of [op.cells, op.cells.toReversed()]) {
      for (const byte of [zero ^ 0xff, zero]) {
        for (const cell of cells) {
          op.readFrom(cell, 1);
          writeAt(op, cell, byte);
        }
      }
    }
    op.readAll();
    op.look();
  },
};

/**
 * The glass cannot be read between two writes. So each cell gets a value of its own, and then its complement, in both
 * orders: a write that also lands elsewhere is left standing by one order or the other. Solid fills follow.
 */
export const marchOnGlass: Survey = {
  name: 'march-glass',
  about: 'a March test of the RAMs that needs no reads, each element of it compared on the glass',
  parts: (op) => [hasSlowFrames(op) ? 1 : op.bench.turns, wirings(op)],
  points: (op) => op.rams.map(({ name }) => `March test of ${name} on the glass`),
  play(op) {
    const pattern = op.random.bytes(op.cells.length);
    const down = op.cells.toReversed();
    start(op);
    for (const [cells, flip] of [
      [op.cells, 0x00],
      [down, 0xff],
      [down, 0x00],
      [op.cells, 0xff],
    ] as const) {
      for (const cell of cells) writeAt(op, cell, pattern[cell] ^ flip);
      op.showAll();
    }
    for (const byte of [0x00, 0xff]) {
      for (const ram of op.rams) op.fill(ram, () => byte);
      op.showAll();
    }
  },
};
