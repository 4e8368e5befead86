/** The surveys of a transfer or a sequence that is broken into: by traffic for another chip, by a deselect, and by reset. */
import { isParallel } from '../bus/spec.js';
import { range } from '../format.js';
import { E, RW } from '../pins.js';
import type { TransferStep } from '../steps.js';
import type { Operator } from './operator.js';
import { markAndRead, movesOf } from './order-surveys.js';
import { sequences } from './pause-surveys.js';
import { movesPins, pins } from './slow-transfer.js';
import { fillAll, hasSlowFrames, lowerReset, type Survey, start, wirings } from './survey.js';

const isNarrow = ({ bench: { bus } }: Operator): boolean => isParallel(bus) && bus.width === 4;

/** One of each kind of transfer. The instruction would change a register. */
function anyTransfers(op: Operator): TransferStep[] {
  const [opcode] = op.changingCode(op.random.pick(op.tables.controls)).bytes;
  const reads: TransferStep[] = [{ op: 'read', count: 1 }, { op: 'status' }];
  return [{ op: 'cmd', bytes: [opcode] }, { op: 'data', bytes: op.random.bytes(1) }, ...(op.reads ? reads : [])];
}

/** Each kind of transfer to another chip, and then one edge more, since an even number of them could cancel out. */
function talkToNeighbour(op: Operator): void {
  const { bus } = op.bench;
  for (const step of op.random.shuffled(anyTransfers(op))) op.add({ op: 'deselected', step });
  if (!isParallel(bus)) op.add({ op: 'deselected', step: { op: 'bits', bits: '1' } });
  else if (movesPins(op)) {
    const strobe = bus.kind === '8080' ? op.random.pick([E, RW]) : E;
    const active = bus.kind === '6800' ? strobe : 0;
    for (const level of [active, ~active]) for (const step of pins(op, strobe, level)) op.add(step);
  }
}

/** Sends the last step, of one byte, again in its place as two nibbles. */
function splitLast(op: Operator, between: () => void): void {
  const step = op.steps.pop() as TransferStep;
  op.add({ op: 'cut', count: 1, step });
  between();
  op.add({ op: 'cut', count: 1, step: 'bytes' in step ? { ...step, bytes: [(step.bytes[0] << 4) & 0xf0] } : step });
}

export const neighbours: Survey = {
  name: 'neighbours',
  about: 'traffic for another chip between two nibbles, and between the transfers of a sequence',
  runsOn: (bus) => bus.selectMask !== 0,
  parts: (op) => {
    const count = Math.min(op.bench.turns, op.bench.chip.buses.filter((bus) => bus.selectMask).length);
    return [count, 2 * count];
  },
  points: (op) => [`traffic for another chip within a sequence on ${op.bench.bus.name}`],
  play(op) {
    const talk = (): void => talkToNeighbour(op);
    start(op);
    // With no RS pin, a deselect between an instruction's two bytes is open (rule `second-byte`).
    for (const play of sequences(op, talk, !('dataLength' in op.bench.bus))) play();
    for (const ram of isNarrow(op) ? op.rams : []) {
      const cell = op.spareCell(ram, 5);
      op.point(cell);
      splitLast(op, talk);
      op.write(1);
      splitLast(op, talk);
      op.readFrom(cell, 1);
      op.readOn(1);
      splitLast(op, talk);
      op.write(1);
    }
    op.look();
    op.audit();
  },
};

export const cuts: Survey = {
  name: 'cuts',
  about: 'each kind of serial transfer, cut short by a deselect after each of its bits',
  runsOn: (bus) => !isParallel(bus),
  parts: (op) => [op.bench.chip.buses.filter((bus) => !isParallel(bus)).length, 0],
  points: (op) => [`a deselect after each bit on ${op.bench.bus.name}`],
  play(op) {
    const { bus, waived } = op.bench;
    // A framed byte follows the eight bits of a start byte, and one that is written may take effect from its twelfth.
    const bitsOf = (step: TransferStep): number => (bus.kind !== 'framed' ? 7 : 'bytes' in step ? 19 : 15);
    start(op);
    for (const step of waived.includes('serial-deselect') ? [] : anyTransfers(op)) {
      for (const bit of range(bitsOf(step))) {
        op.point(op.spareCell(op.rams[0], 2));
        op.add({ op: 'cut', count: bit + 1, step });
        markAndRead(op);
      }
      op.look();
      op.audit();
    }
  },
};

/** Each leaves something unfinished. Where frames are slow, a plain run has time for only some of the instructions. */
function unfinished(op: Operator, all: boolean): (() => void)[] {
  const moves = movesOf(op).filter(({ name }, at) => all || at === 0 || /address set|data write/.test(name));
  const halves = isNarrow(op) ? anyTransfers(op).map((step) => () => op.add({ op: 'cut', count: 1, step })) : [];
  const firstBytes = op.tables.controls
    .filter(({ codes }) => codes[0].bytes.length > 1)
    .map(
      ({ codes }) =>
        () =>
          op.cmd(codes[0].bytes[0]),
    );
  return [...halves, ...firstBytes, ...moves.map(({ play }) => play)];
}

export const interruptions: Survey = {
  name: 'interruptions',
  needsResetPin: true,
  about: 'a reset in the middle of each transfer and instruction, and reads during it',
  parts: (op) => [op.bench.turns, hasSlowFrames(op) ? 2 * wirings(op) : wirings(op)],
  points: (op) => [`reset in the middle of a transfer on ${op.bench.bus.name}`],
  play(op, part) {
    start(op);
    for (const [index, begin] of unfinished(op, !hasSlowFrames(op) || part >= op.bench.turns).entries()) {
      const ram = op.random.pick(op.rams);
      op.point(op.spareCell(ram, 3) + 1);
      const { cell } = op;
      begin();
      lowerReset(op);
      if (index % 2 === 1 && op.reads) op.add({ op: 'read', count: 3 });
      if (index % 3 === 2 && isNarrow(op)) op.add({ op: 'cut', count: 1, step: anyTransfers(op)[1] });
      op.reset();
      op.write(2);
      op.readOn(2);
      // A write that reset cut short may or may not have landed.
      op.point(cell);
      op.write(1);
      op.look();
      if (op.reads || index % 4 === 3) op.audit();
    }
    op.audit();
    fillAll(op);
    op.look();
  },
};
