/** The surveys of time: a write at every clock of a frame, and bursts and runs that overflow a counter. */
import { isParallel, NS } from '../bus/spec.js';
import { range } from '../format.js';
import type { Operator } from './operator.js';
import { fillAll, greatestDivisor, hasSlowFrames, randomModes, type Survey, start, wirings } from './survey.js';

/** Past the overflow of a 9-bit count of frames, and of a 12-bit count of transfers. */
const FRAMES = 520;
const TRANSFERS = 4100;

/** A generous guess at the clocks that one transfer takes. Too low a guess costs time, and changes no result. */
function transferClocks({ bench: { bus, hertz }, tables }: Operator): number {
  const strobes = isParallel(bus) ? 8 / bus.width : 0;
  const bits = bus.kind === 'framed' ? 24 : 8;
  const nanoseconds = (isParallel(bus) ? strobes * bus.timing[0].write.cycle : bits * bus.timing[0].cycle) + 400;
  const waits = bus.kind === 'framed' || !tables.busyClocks ? 1 : Math.max(strobes, 1);
  return 1.25 * nanoseconds * 1e-9 * hertz + waits * (tables.busyClocks + 0.5);
}

/** Clocks from one write to the next. It shares no factor with the frame, so the writes fall on each of its clocks. */
function strideOf(op: Operator, least: number): number {
  let stride = Math.ceil(least);
  while (greatestDivisor(stride, op.tables.frameClocks) > 1) stride++;
  return stride;
}

/** No chip has a longer line, in the modes that `phases` uses. */
const LINE_CLOCKS = 128;

interface Sweep {
  /** The rows of RAM that take the writes in turn, and the one that goes first. */
  readonly rows: readonly (readonly number[])[];
  readonly first: number;
  /** As many as a line has clocks reach each clock of a line, and as many as a frame has reach each of those. */
  readonly writes: number;
  /** How far into its clock each write comes, from 0 to 1. */
  readonly late: number;
}

function waitForSlot(op: Operator, clock: number, late: number): void {
  const period = op.tables.frameClocks;
  op.add({ op: 'phase', clock: clock % period, period });
  if (late > 0) op.add({ op: 'wait', picoseconds: Math.round((late * 1e9) / op.bench.hertz) * NS });
}

function sweep(op: Operator, { rows, first, writes, late }: Sweep): void {
  // Two address sets, a write and a read. An address may take several bytes, and a read may need a dummy.
  const stride = strideOf(op, 6 * transferClocks(op));
  const orders = rows.map((row) => op.random.shuffled(row));
  for (const slot of range(writes)) {
    const order = orders[(first + slot) % rows.length];
    const cell = order[Math.floor(slot / rows.length) % order.length];
    if (op.isUnseen(cell)) op.audit();
    op.point(cell);
    waitForSlot(op, slot * stride, late);
    op.write(1);
    if (op.reads) op.readFrom(cell, 1);
  }
}

/**
 * A part brings every row to every clock, since another part would find the scan in another phase. Where frames are slow,
 * the first part has only the text at every clock of a frame, and the other RAMs at every clock of a line.
 */
export const phases: Survey = {
  name: 'phases',
  about: 'a write at every clock of a line and of a frame, to each row of each RAM',
  parts: (op) => (hasSlowFrames(op) ? [1, 3] : [op.bench.turns > 2 ? 2 : 1, 4]),
  points: () => ['a write at every clock of a line', 'a write at every clock of a frame'],
  play(op, part) {
    const { frameClocks, longestFrame } = op.tables;
    const rows = op.rams.flatMap((ram) => ram.rows);
    const late = (part % 2) / 2;
    start(op, { ...randomModes(op), ...longestFrame });
    op.look(longestFrame);
    if (hasSlowFrames(op) && part === 0) {
      for (const ram of op.rams) {
        sweep(op, { rows: ram.rows, first: 0, writes: ram === op.rams[0] ? frameClocks : LINE_CLOCKS, late });
      }
    } else for (const first of range(rows.length)) sweep(op, { rows, first, writes: frameClocks, late });
    op.look();
    op.audit();
  },
};

/** The places within one clock of the chip at which `races` puts an access. */
const FRACTIONS = 16;

/** Reads, or else idle instructions, which leave every dot required. They stay on one row of RAM for some clocks. */
function disturb(op: Operator, rows: Sweep['rows'], count: number, late: number): void {
  const stride = strideOf(op, 3 * transferClocks(op));
  for (const slot of range(count)) {
    if (slot % 8 === 0) op.point(op.inOrder(op.random.pick(rows))[0]);
    waitForSlot(op, slot * stride, late);
    if (op.reads) op.readOn(1);
    else op.idle();
  }
}

/** Every cell shows the first glyph of the next RAM, so that the scan is always fetching what the host reads there. */
function showOneGlyph(op: Operator): Sweep['rows'] {
  const [text, glyphs] = op.rams;
  op.showAll();
  op.fill(text, () => 0);
  return [glyphs.cells.slice(0, 8)];
}

/**
 * A clone with a system clock shares its RAM between the host and the scan, and may go wrong at one tick of that clock.
 * The first part reads, and the second writes.
 */
export const races: Survey = {
  name: 'races',
  about: 'a read or a write at every sixteenth of every clock of a frame, or of a line where frames are slow',
  parts: (op) => [op.bench.systemClock ? 1 : 0, 2],
  points: () => [],
  play(op, part) {
    const { frameClocks, longestFrame } = op.tables;
    const rows = op.rams.flatMap((ram) => ram.rows);
    const count = hasSlowFrames(op) ? LINE_CLOCKS : frameClocks;
    const plain = { ...longestFrame, ...(op.blinking && { C: 0, B: 0 }) };
    start(op, { ...randomModes(op), ...plain });
    op.look(plain);
    for (const fraction of range(FRACTIONS)) {
      const late = fraction / FRACTIONS;
      if (part > 0) sweep(op, { rows, first: fraction, writes: count, late });
      else disturb(op, rows, count, late);
    }
    if (part === 0 && op.rams.length > 1) {
      const glyph = showOneGlyph(op);
      for (const fraction of range(FRACTIONS)) disturb(op, glyph, LINE_CLOCKS, fraction / FRACTIONS);
    }
    op.look();
    op.audit();
  },
};

/** Only a look shows that a register was written, so this takes over two frames for each clock of one. */
export const moments: Survey = {
  name: 'moments',
  about: 'a change of every mode that leaves the scan running, at every clock of a frame',
  parts: (op) => [hasSlowFrames(op) || op.bench.turns <= 2 ? 0 : 1, hasSlowFrames(op) ? 1 : 4],
  points: () => ['a change of mode at every clock of a frame'],
  play(op) {
    const { frameClocks, longestFrame, modes, scanFields } = op.tables;
    const fields = Object.keys(modes).filter((field) => !scanFields.includes(field));
    const other = (field: string): number =>
      op.random.shuffled(modes[field]).find((value) => value !== op.settings[field]) ?? op.settings[field];
    // Each change comes just after the last look has ended.
    const stride = strideOf(op, 0.3 * frameClocks + 2 * fields.length * transferClocks(op));
    start(op, { ...randomModes(op), ...longestFrame });
    op.look(longestFrame);
    for (const slot of range(frameClocks)) {
      waitForSlot(op, slot * stride, 0);
      op.set(Object.fromEntries(fields.map((field) => [field, other(field)])));
      op.look();
    }
  },
};

/** Each burst ends just past a power of two, so that what was sent there is not written over before it is compared. */
function writeBursts(op: Operator, longest: number): void {
  for (let length = 64; length <= longest; length *= 2) {
    op.point(op.inOrder(op.rams[0].rows[0])[0]);
    op.write(length + 4);
    op.audit();
  }
}

/** Whole rows under one chip select, for a chip that drops what is written past the end of a row. */
function fillRepeatedly(op: Operator): void {
  op.add({ op: 'host', style: { select: 'hold' } });
  for (let sent = 0; sent < TRANSFERS; sent += op.cells.length) fillAll(op);
  op.audit();
  op.add({ op: 'host', style: { select: 'step' } });
}

function repeatCommands(op: Operator): void {
  op.add({ op: 'host', style: { select: 'hold' } });
  for (const _ of range(TRANSFERS)) op.point(op.random.pick(op.rams[0].cells));
  op.mark();
  op.audit();
  op.add({ op: 'host', style: { select: 'step' } });
}

/** Enters and leaves each state more often than an 8-bit counter can count. */
function repeatStates(op: Operator): void {
  const before = { ...op.settings };
  for (const { settings } of op.tables.states) {
    const back = Object.fromEntries(Object.keys(settings).map((field) => [field, before[field]]));
    for (const _ of range(260)) {
      op.set(settings);
      op.set(back);
    }
  }
  op.look();
}

export const bursts: Survey = {
  name: 'bursts',
  about: 'unbroken writes, reads and instructions, enough to overflow a 12-bit counter',
  parts: (op) => [op.bench.turns, wirings(op) + 1],
  points: (op) => [
    `a burst of ${TRANSFERS} writes on ${op.bench.bus.name}`,
    ...(op.reads ? [`a burst of ${TRANSFERS} reads on ${op.bench.bus.name}`] : []),
    `a burst of ${TRANSFERS} instructions`,
  ],
  play(op, part) {
    // The last part goes past a 16-bit counter.
    const scale = part === wirings(op) ? 16 : 1;
    start(op);
    writeBursts(op, 4096 * scale);
    op.readFrom(op.inOrder(op.rams[0].rows[0])[0], TRANSFERS * scale);
    op.mark();
    op.audit();
    if (!hasSlowFrames(op)) fillRepeatedly(op);
    repeatCommands(op);
    op.overflow?.();
    repeatStates(op);
    op.audit();
  },
};

/** An instruction in every frame, and in every eighth a write and a read that leave the cursor where it was. */
function runUnderTraffic(op: Operator, frames: number): void {
  const cursor = op.cell;
  for (const frame of range(frames)) {
    op.idle();
    if (frame % 8 === 0) {
      const cell = op.spareCell(op.rams[0], 1);
      op.point(cell);
      op.write(1);
      op.readFrom(cell, 1);
      op.point(cursor);
    }
    op.add({ op: 'frames', count: 1 });
  }
}

/** Part 0 has traffic and part 1 has none. The others stay in one state, and the last two go past a 12-bit count. */
export const longRuns: Survey = {
  name: 'long',
  about: 'a run that overflows a 9-bit count of frames, blinking where the chip can',
  parts: (op) => [2, 4 + op.tables.states.length],
  points: (_, part) => (part < 2 ? [`${FRAMES} frames ${part === 0 ? 'under traffic' : 'with no traffic'}`] : []),
  play(op, part) {
    const { states } = op.tables;
    const frames = part >= 2 + states.length ? 8 * FRAMES : FRAMES;
    const modes = { ...randomModes(op), ...op.blinking };
    start(op, modes);
    op.look(modes);
    op.pointAtGlass();
    if (part >= 2 && frames === FRAMES) op.enter(states[part - 2]);
    if (part === 0 || part === 2 + states.length) runUnderTraffic(op, frames);
    else op.add({ op: 'frames', count: frames });
    op.mark();
    op.look();
    op.audit();
  },
};

/** What may restart the scan: each state but the first, and a change of each mode that shapes the frame. */
function scanEvents(op: Operator): (() => void)[] {
  const { states, modes, scanFields } = op.tables;
  const reshape = (): void => {
    const field = op.random.pick(scanFields.filter((each) => each in modes));
    op.set({ [field]: op.random.pick(modes[field]) });
  };
  const visits = states.slice(1).map(({ settings }) => (): void => {
    const before = Object.fromEntries(Object.keys(settings).map((field) => [field, op.settings[field]]));
    op.set(settings);
    // Half of the visits end within a line or two, while a clone may still be on its way in.
    if (op.random.oneIn(2)) return;
    op.add({ op: 'clocks', count: op.random.below(2 ** op.random.between(1, 7)) });
    op.set(before);
  });
  return [reshape, ...visits];
}

/** A scan that restarts meets each event a clock later than the last. One that runs on meets them at scattered clocks. */
export const events: Survey = {
  name: 'events',
  about: 'a change of state or of the shape of the frame, and then another instruction, at many clocks of a frame',
  parts: (op) => [0, hasSlowFrames(op) ? 1 : op.tables.states.length],
  points: () => [],
  play(op, part) {
    const { frameClocks } = op.tables;
    const slow = hasSlowFrames(op);
    const all = scanEvents(op);
    const stride = slow ? strideOf(op, frameClocks / LINE_CLOCKS) : 1;
    start(op);
    for (const slot of range(slow ? LINE_CLOCKS : frameClocks)) {
      op.add({ op: 'clocks', count: slot * stride });
      all[(slow ? slot : part) % all.length]();
      op.look();
      op.point(op.spareCell(op.rams[0], 4));
      op.random.pick(op.instructions).play();
      op.mark();
    }
    op.look();
    op.audit();
  },
};
