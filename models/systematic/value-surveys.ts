/** The surveys for a clone that saves itself work: it keeps the last byte or address, or redraws only after a change. */
import { range } from '../format.js';
import type { Operator } from './operator.js';
import { type Survey, start } from './survey.js';

/** A write, and then a read and a write at the same place in another row, which a short comparison takes for the same cell. */
function sameColumn(op: Operator): void {
  const rows = op.rams.flatMap((ram) => ram.rows);
  const columns = Math.min(...rows.map(({ length }) => length));
  for (const first of rows) {
    for (const second of rows.filter((row) => row !== first)) {
      const column = op.random.below(columns);
      const byte = op.freshByte(second[column]);
      op.point(first[column]);
      op.write(1, () => byte);
      op.readFrom(second[column], 1);
      op.point(second[column]);
      op.write(1, () => byte);
      op.readFrom(second[column], 1);
    }
    if (!op.reads) op.audit();
  }
}

/** After a read or a write, a write of each byte that a register may still hold, and of what the cell itself holds. */
function sameByte(op: Operator): void {
  const leads = [() => op.write(2), ...(op.reads ? [() => op.readOn(2)] : [])];
  for (const ram of op.rams) {
    for (const lead of leads) {
      for (const back of [-1, 0, 1, 2]) {
        const cell = op.spareCell(ram, 5);
        op.point(cell);
        lead();
        op.write(1, (at) => op.byteAt(at - back * op.direction));
        op.write(1);
        op.readFrom(cell, 4);
      }
    }
  }
}

export const echoes: Survey = {
  name: 'echoes',
  about: 'a byte or a column that is the same as the last one, in each RAM and across them',
  parts: (op) => [op.bench.turns > 1 ? 2 : 1, 2 * op.bench.turns],
  points: () => ['the same column in another row', 'a write of the byte that was last read or written'],
  play(op) {
    start(op);
    sameByte(op);
    op.audit();
    sameColumn(op);
    op.look();
    op.audit();
  },
};

/** An exact power of two, since a count of writes that wraps then looks as if there had been none. */
export const redraws: Survey = {
  name: 'redraws',
  about: 'a power of two of writes to one RAM under a still picture, with no instruction but address sets',
  parts: (op) => [1, 1 + op.bench.turns],
  points: (op) => op.rams.map(({ name }) => `${name} alone written under a still picture`),
  play(op, part) {
    start(op);
    op.showAll();
    for (const { rows, rowLength } of op.rams) {
      for (const power of part === 0 ? [0, 4, 8] : range(13)) {
        const first = op.random.below(rows.length);
        for (let left = 2 ** power, row = first; left > 0; left -= rowLength, row++) {
          op.point(op.inOrder(rows[row % rows.length])[0]);
          op.write(Math.min(left, rowLength));
        }
        op.look();
      }
      // The new text may show none of the other RAMs.
      op.showAll();
    }
  },
};
