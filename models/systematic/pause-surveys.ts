/** The surveys of a host that stands still: inside a transfer, inside a sequence, and in each state. They find timeouts. */
import { isParallel } from '../bus/spec.js';
import type { Step } from '../steps.js';
import type { Operator } from './operator.js';
import { movesPins, type Pieces, slowRead, slowWrite } from './slow-transfer.js';
import { lowerReset, type Survey, start } from './survey.js';
import type { State } from './tables.js';

/** Clocks that overflow a counter of 8, 12 and 16 bits. */
const SHORT = 270;
const LONG = 4200;
const LONGEST = 66_000;

/** Clocks to stand still: at every point, and at those that stand for the others. */
interface Pauses {
  readonly every: number;
  readonly chosen: number;
}

const wait = (op: Operator, count: number): void => op.add({ op: 'clocks', count });

function playPieces(op: Operator, pieces: Pieces, { every, chosen }: Pauses, choice: readonly number[]): void {
  for (const [at, piece] of pieces.entries()) {
    for (const step of piece) op.add(step);
    if (at < pieces.length - 1) wait(op, choice.includes(at) ? chosen : every);
  }
}

/** A held strobe, and between two nibbles with the chip selected and deselected. On a serial bus, inside the last byte. */
function chosenPoints(op: Operator, pieces: Pieces): number[] {
  const { bus } = op.bench;
  if (isParallel(bus)) return bus.width === 8 ? [1] : [op.random.pick([1, 5]), 2, 3];
  return bus.kind === 'framed' ? [0] : [pieces.length - op.random.between(2, 8)];
}

/** Sends the last step again in its place, slowly. */
function slowDown(op: Operator, pauses: Pauses): void {
  const step = op.steps.pop() as Extract<Step, { op: 'cmd' | 'data' }>;
  const pieces = slowWrite(op, step);
  playPieces(op, pieces, pauses, chosenPoints(op, pieces));
}

function inReads(op: Operator, data: Pauses, status: Pauses): void {
  const { bus } = op.bench;
  if (!isParallel(bus)) return;
  op.readFrom(op.spareCell(op.rams[0], 5), 1);
  for (const [isData, pauses] of [[true, data] as const, [false, status] as const]) {
    const pieces = slowRead(op, bus, isData);
    playPieces(op, pieces, pauses, chosenPoints(op, pieces));
  }
  op.readOn(2);
}

/** Nothing is read after these, since a parallel host is left driving DB. */
function inWrites(op: Operator, data: Pauses, instruction: Pauses): void {
  const { bus } = op.bench;
  const idles = bus.kind === 'spi' ? op.random.shuffled(['low', 'high'] as const) : (['low'] as const);
  op.add({ op: 'host', style: { select: isParallel(bus) ? 'step' : 'hold' } });
  for (const [turn, idle] of idles.entries()) {
    op.add({ op: 'host', style: { idle } });
    op.point(op.spareCell(op.rams[0], 3));
    if (turn === 0) slowDown(op, instruction);
    op.write(bus.kind === 'framed' ? 2 : 1);
    slowDown(op, data);
    op.write(1);
  }
  op.add({ op: 'host', style: { select: 'step' } });
  op.showAll();
}

/** Each puts a pause where the chip must remember something. */
export function sequences(op: Operator, pause: () => void, splitsBytes = true): (() => void)[] {
  const accesses = op.rams.flatMap((ram) => {
    const written = (): void => {
      op.point(op.spareCell(ram, 3));
      pause();
      op.write(1);
      pause();
      op.write(1);
    };
    const read = (): void => {
      op.point(op.spareCell(ram, 5));
      pause();
      op.readOn(2);
      pause();
      op.readOn(2);
    };
    return op.reads ? [written, read] : [written];
  });
  const prefixed = op.tables.controls
    .filter(({ needs, codes }) => needs?.RE || (splitsBytes && codes[0].bytes.length > 1))
    .map((control) => (): void => {
      op.send(control, op.changingCode(control));
      const { bytes } = op.steps.pop() as Extract<Step, { op: 'cmd' | 'data' }>;
      if (bytes.length > 1) op.cmd(bytes[0]);
      pause();
      op.cmd(bytes[bytes.length - 1]);
      op.look();
    });
  const modify = (): void =>
    op.modifying?.(() => {
      op.write(1);
      pause();
      op.readOn(2);
      op.write(1);
    });
  return [...(op.modifying ? [modify] : []), ...prefixed, ...accesses];
}

/** By lap of the buses. A plain run has the first, in which each bus takes a share of the sequences. */
const LAPS: readonly Pauses[] = [
  { every: SHORT, chosen: LONG },
  { every: LONG, chosen: LONG },
  { every: SHORT, chosen: LONGEST },
];

export const pauses: Survey = {
  name: 'pauses',
  about: 'a long pause at each point inside a transfer, and between the transfers of a sequence',
  parts: (op) => [op.bench.turns, LAPS.length * op.bench.turns],
  points: (op) => [
    ...(movesPins(op) ? [`a pause inside a transfer on ${op.bench.bus.name}`] : []),
    'a pause inside a sequence',
  ],
  play(op, part) {
    const { turns } = op.bench;
    const lap = Math.floor(part / turns);
    const { every, chosen } = LAPS[lap];
    const brief = { every, chosen: every };
    start(op);
    op.add({ op: 'host', style: { select: op.random.pick(['step', 'hold']) } });
    for (const [at, play] of sequences(op, () => wait(op, chosen)).entries()) {
      if (lap === 1 || at % turns === part % turns) play();
    }
    op.add({ op: 'host', style: { select: 'step' } });
    op.audit();
    if (!movesPins(op)) return;
    inReads(op, LAPS[lap], brief);
    inWrites(op, LAPS[lap], brief);
  },
};

/** A plain run has power save, and display off unless a system clock makes that dear. */
export const stays: Survey = {
  name: 'stays',
  about: 'a stay in one state that overflows a 16-bit count of clocks',
  parts: (op) => [op.bench.turns > 2 ? 2 : 1, op.tables.states.length - 1],
  points: (op, part) => [`${LONGEST} clocks with ${stateOfStay(op, part).name}`],
  play(op, part) {
    start(op);
    op.readFrom(op.spareCell(op.random.pick(op.rams), 5), 1);
    op.enter(stateOfStay(op, part));
    wait(op, LONGEST);
    op.readOn(1);
    op.mark();
    op.look();
    op.audit();
  },
};

/** `long` stays in the first state. A waiver or a strap may leave fewer states than there are parts. */
function stateOfStay({ tables: { states } }: Operator, part: number): State {
  const inOrder = [...states.slice(2, 3), states[1], ...states.slice(3)];
  return inOrder[part % inOrder.length];
}

export const longReset: Survey = {
  name: 'long-reset',
  needsResetPin: true,
  about: 'a reset that is held, and then a chip that is left alone, past a 12-bit or a 16-bit count of clocks',
  parts: () => [1, 2],
  points: () => [`${LONG} clocks in reset`],
  play(op, part) {
    const clocks = [LONG, LONGEST][part];
    start(op);
    wait(op, op.tables.busyClocks + 4);
    lowerReset(op);
    wait(op, clocks);
    op.reset();
    wait(op, clocks);
    op.write(4);
    op.look();
    op.audit();
  },
};
