/** The survey that crosses modes and states with each other, and with everything that a host can do. */
import { isParallel } from '../bus/spec.js';
import { range } from '../format.js';
import type { Random } from '../random.js';
import type { TransferStep } from '../steps.js';
import type { Operation, Operator, Ram } from './operator.js';
import { enterVaried, hasSlowFrames, restyle, type Survey, start, wirings } from './survey.js';

/** How many random rows are tried for each that is kept. */
const TRIES = 30;

/** Rows of one choice for each factor, in which any two choices of any two factors meet. `sizes` counts the choices. */
export function allPairs(sizes: readonly number[], random: Random): number[][] {
  const factors = range(sizes.length);
  const pairs = factors.flatMap((b) => range(b).map((a) => [a, b]));
  const key = (pair: number, x: number, y: number): number => (pair << 16) | (x << 8) | y;
  const missing = new Set(
    pairs.flatMap(([a, b], pair) => range(sizes[a]).flatMap((x) => range(sizes[b]).map((y) => key(pair, x, y)))),
  );
  /** How many of the missing pairs meet in a row. */
  const gain = (row: readonly number[]): number => {
    let count = 0;
    for (let pair = 0; pair < pairs.length; pair++)
      if (missing.has(key(pair, row[pairs[pair][0]], row[pairs[pair][1]]))) count++;
    return count;
  };
  /** The first of those that gain most. */
  const best = (rows: readonly number[][]): number[] => {
    const gains = rows.map(gain);
    return rows[gains.indexOf(Math.max(...gains))];
  };
  /** Gives each factor in turn the choice that meets the most, and keeps the row's own where none is better. */
  const improve = (row: number[], factor: number): number[] =>
    best([row, ...range(sizes[factor]).map((choice) => row.with(factor, choice))]);

  const rows: number[][] = [];
  while (missing.size > 0) {
    const [wanted] = missing;
    const [a, b] = pairs[wanted >> 16];
    const tries = range(TRIES).map(() =>
      sizes
        .map((size) => random.below(size))
        .with(a, (wanted >> 8) & 0xff)
        .with(b, wanted & 0xff),
    );
    const row = factors.reduce(improve, best(tries));
    for (const [pair, [x, y]] of pairs.entries()) missing.delete(key(pair, row[x], row[y]));
    rows.push(row);
  }
  return random.shuffled(rows);
}

/** The last cell but one of each row, in the order of the address counter. */
const nearEnds = (op: Operator, { rows }: Ram): number[] => rows.map((row) => op.inOrder(row)[row.length - 2]);

function writeAcrossEnds(op: Operator, ram: Ram): void {
  for (const cell of nearEnds(op, ram)) {
    op.point(cell);
    op.write(5);
  }
}

/** The write shows where the reads have left the address counter. */
function readAcrossEnds(op: Operator, ram: Ram): void {
  for (const cell of nearEnds(op, ram)) {
    op.readFrom(cell, 5);
    op.write(1);
  }
}

/** Writes and reads that follow each other with no address set between them. */
function writeAndRead(op: Operator, ram: Ram): void {
  op.point(op.spareCell(ram, 7));
  op.write(2);
  op.readOn(3);
  op.write(1);
}

/** Transfers to another chip, and serial bytes that are cut short, between an address set and a write. */
function sendIgnored(op: Operator): void {
  const { random, bench } = op;
  const [opcode] = random.pick(random.pick(op.tables.controls).codes).bytes;
  const steps: TransferStep[] = [
    { op: 'cmd', bytes: [opcode] },
    { op: 'data', bytes: random.bytes(1) },
  ];
  op.point(op.spareCell(random.pick(op.rams), 1));
  for (const step of [...steps, { op: 'read', count: 1 } as const]) op.add({ op: 'deselected', step });
  // A framed byte may take effect from its twelfth bit, which follows the eight of the start byte.
  const bits = bench.bus.kind === 'framed' ? 19 : 7;
  const cuts = !isParallel(bench.bus) && !bench.waived.includes('serial-deselect');
  if (cuts) for (const step of steps) op.add({ op: 'cut', count: random.between(1, bits), step });
  op.write(1);
}

/** In an order in which none hides another: the chip's own may go home, and write over the first cell past a wrap. */
function operationsOf(op: Operator): Operation[] {
  const wrapping = op.rams.filter(({ wrapRule = '' }) => !op.bench.waived.includes(wrapRule));
  const onRams = wrapping.flatMap((ram) => [
    { name: `${ram.name} wraps by write`, play: () => writeAcrossEnds(op, ram) },
    ...(op.reads ? [{ name: `${ram.name} wraps by read`, play: () => readAcrossEnds(op, ram) }] : []),
  ]);
  const mixed = op.rams.map((ram) => ({ name: `${ram.name} access`, play: () => writeAndRead(op, ram) }));
  const ignored = op.bench.bus.selectMask ? [{ name: 'ignored transfers', play: () => sendIgnored(op) }] : [];
  return [...onRams, ...mixed, ...ignored, ...op.operations];
}

export const pairs: Survey = {
  name: 'pairs',
  about: 'every wrap and operation under every pair of mode field, strap, clock source and state',
  parts: (op) => [wirings(op), (hasSlowFrames(op) ? 3 : 6) * wirings(op)],
  points(op) {
    const { bus, straps } = op.bench;
    const ie = straps.ie === undefined ? '' : ` with IE=${straps.ie}`;
    return [...Object.keys(op.tables.modes), 'the state', ...operationsOf(op).map(({ name }) => name)].map(
      (name) => `all pairs with ${name} on ${bus.name}${ie}`,
    );
  },
  play(op, part) {
    const { random } = op;
    const { modes, states } = op.tables;
    const fields = Object.keys(modes);
    const rows = allPairs([states.length, ...fields.map((field) => modes[field].length)], random);
    op.patient = part >= 2 * wirings(op);
    start(op);
    for (const [state, ...choices] of rows) {
      const settings = Object.fromEntries(fields.map((field, at) => [field, modes[field][choices[at]]]));
      restyle(op);
      // Half of the rows are set from within their state.
      if (random.oneIn(2)) op.enter(states[state]);
      op.set(settings);
      enterVaried(op, states[state]);
      for (const { play } of operationsOf(op)) play();
      op.look(settings);
      op.audit();
    }
  },
};
