/** The surveys of what came before: instructions in every order, a value that comes back, and repeats under a blink. */
import { range } from '../format.js';
import type { Operation, Operator } from './operator.js';
import { fillAll, hasSlowFrames, randomModes, restyle, type Survey, start } from './survey.js';
import type { Code, Control } from './tables.js';

/** One transfer or instruction. A later one that sets any of its `fields` would hide what it did. */
interface Move extends Operation {
  readonly control?: Control;
}

/** Cells that a sequence and the look at it may pass, which then meet no wrap. */
const ROOM = 12;

const fieldsOf = ({ codes }: Control): string[] => [...new Set(codes.flatMap(({ values }) => Object.keys(values)))];

/** What leaves the address counter alone, or moves it by itself. */
function accesses(op: Operator): Operation[] {
  const reads = [
    { name: 'data read', play: () => op.readOn(1) },
    { name: 'status read', play: () => op.add({ op: 'status' }) },
  ];
  return [{ name: 'data write', play: () => op.write(1) }, ...(op.reads ? reads : []), ...op.instructions];
}

export function movesOf(op: Operator): Move[] {
  return [
    ...op.tables.controls.map((control) => ({
      name: control.name,
      control,
      play: () => op.send(control, op.changingCode(control)),
    })),
    ...op.rams.map((ram) => ({ name: `${ram.name} address set`, play: () => op.point(op.spareCell(ram, ROOM)) })),
    ...accesses(op),
  ];
}

/** A write shows where the address counter is. It is read back at once, before a Clear or another write can hide it. */
export function markAndRead(op: Operator): void {
  const { cell } = op;
  op.write(1);
  if (cell >= 0) op.readFrom(cell, 1);
}

function playSequence(op: Operator, moves: readonly Move[]): void {
  op.point(op.spareCell(op.random.pick(op.rams), ROOM));
  if (op.random.oneIn(2)) op.readOn(op.tables.dummyReads + 1);
  for (const { control } of moves.toReversed()) op.set(control?.needs ?? {});
  for (const { play } of moves) play();
  if (op.random.oneIn(2)) op.readOn(2);
  markAndRead(op);
}

/** Sequences that set different registers share a look. */
function playPacked(op: Operator, sequences: readonly (readonly Move[])[]): void {
  const groups: { fields: string[]; members: (readonly Move[])[] }[] = [];
  for (const moves of sequences) {
    const fields = moves.flatMap(({ control }) => (control ? fieldsOf(control) : []));
    const free = groups.filter((group) => !group.fields.some((field) => fields.includes(field)));
    const group = free.length > 0 ? op.random.pick(free) : { fields: [], members: [] };
    if (free.length === 0) groups.push(group);
    group.fields.push(...fields);
    group.members.push(moves);
  }
  for (const { members } of groups) {
    restyle(op);
    // One transfer is likeliest to upset the next when that comes as soon as it may.
    op.add({ op: 'host', style: { timing: 'tight' } });
    for (const moves of members) playSequence(op, moves);
    op.look();
  }
}

/** Triples in a part of `--thorough`. */
const TRIPLES = 80;

/** The first part has every pair, and the others have triples. */
export const orders: Survey = {
  name: 'orders',
  about: 'every ordered pair of instructions and transfers, or some triples, each followed by a write and a look',
  parts: (op) => [1, 1 + op.bench.turns],
  points: (op, part) => (part > 0 ? [] : movesOf(op).map(({ name }) => `every instruction after ${name}`)),
  play(op, part) {
    const moves = movesOf(op);
    const pairs = moves.flatMap((first) => moves.map((second) => [first, second]));
    const triples = range(TRIPLES).map(() => range(3).map(() => op.random.pick(moves)));
    start(op);
    playPacked(op, op.random.shuffled(part === 0 ? pairs : triples));
    op.audit();
    if (!op.modifying) return;
    for (const { control, play } of moves) if (control) op.modifying(play);
    op.look();
    op.audit();
  },
};

type Sending = readonly [Control, Code];

/** For each register that the awake chip shows, an instruction that takes it from its default. */
function awayFromDefaults(op: Operator): Sending[] {
  const { controls, defaults, states } = op.tables;
  const hides = ({ values }: Code): boolean =>
    states.some(({ settings }) => Object.keys(settings).some((field) => values[field] === settings[field]));
  const isAway = ({ values }: Code): boolean => Object.keys(values).some((field) => values[field] !== defaults[field]);
  return controls.flatMap((control): Sending[] => {
    const codes = control.codes.filter((code) => isAway(code) && !hides(code));
    return codes.length > 0 ? [[control, op.random.pick(codes)]] : [];
  });
}

/** All that can change a register behind the back of the instruction that set it. */
function undoings(op: Operator, sendings: readonly Sending[]): Operation[] {
  const sharing = (control: Control): Control[] =>
    op.tables.controls.filter(
      (other) => other !== control && fieldsOf(other).some((at) => fieldsOf(control).includes(at)),
    );
  const sendOthers = (others: (control: Control) => Control[]): void => {
    for (const other of sendings.flatMap(([control]) => others(control))) op.send(other, op.changingCode(other));
  };
  return [
    { name: 'nothing', play: () => undefined },
    { name: 'another value', play: () => sendOthers((control) => [control]) },
    { name: 'another instruction', play: () => sendOthers(sharing) },
    ...(op.partialReset ? [op.partialReset] : []),
  ];
}

function setAgain(op: Operator, sendings: readonly Sending[], undo: () => void, patient: boolean): void {
  for (const sending of sendings) op.send(...sending);
  if (patient) op.look();
  undo();
  for (const sending of sendings) op.send(...sending);
  op.look();
}

/** A clone that skips what it takes for a repeat is wrong once something else has changed the register or the address. */
export const returns: Survey = {
  name: 'returns',
  about: 'each register and address set, changed in each way or left alone, and set to the same value again',
  parts: (op) => (hasSlowFrames(op) ? [1, 2 * op.bench.turns] : [2, 4 * op.bench.turns]),
  points: (op) => [
    ...undoings(op, []).map(({ name }) => `the same value again after ${name}`),
    ...accesses(op).map(({ name }) => `the same address again after ${name}`),
  ],
  play(op, part) {
    start(op);
    for (const [index] of undoings(op, []).entries()) {
      const sendings = awayFromDefaults(op);
      setAgain(op, sendings, undoings(op, sendings)[index].play, part % 2 === 1);
    }
    fillAll(op);
    for (const ram of op.rams) {
      for (const { play } of accesses(op)) {
        const cell = op.spareCell(ram, ROOM);
        op.point(cell);
        play();
        op.point(cell);
        markAndRead(op);
      }
    }
    op.look();
    op.audit();
  },
};

export const returnsAfterReset: Survey = {
  name: 'returns-reset',
  needsResetPin: true,
  about: 'each register set, reset, and set to the same value again',
  parts: (op) => [1, op.bench.turns],
  points: () => ['the same value again after reset'],
  play(op) {
    start(op);
    const undo = (): void => {
      op.reset();
      fillAll(op);
    };
    setAgain(op, awayFromDefaults(op), undo, false);
    op.audit();
  },
};

/** Past an 8-bit count. */
const TALLY = 260;

/** `bursts` counts writes, reads and address sets. This counts each of the others, and observes from the 250th on. */
export const tallies: Survey = {
  name: 'tallies',
  about: 'each instruction, and the status read, often enough to overflow an 8-bit count of its own',
  parts: (op) => [0, op.bench.turns],
  points: () => [],
  play(op, part) {
    start(op);
    for (const move of movesOf(op).filter((_, at) => at % op.bench.turns === part)) {
      for (const count of range(TALLY)) {
        if (!move.control) op.point(op.spareCell(op.rams[0], ROOM));
        move.play();
        if (count < 250) continue;
        if (move.control) op.look();
        else markAndRead(op);
      }
      op.audit();
      fillAll(op);
    }
  },
};

/** Rounds in the longest phase of a blink. Each is then shorter than the shortest phase. */
const ROUNDS = 8;

/** Every instruction that may neither restart the scan nor switch a blink on. */
function sendHarmless(op: Operator): void {
  const { controls, modes, scanFields } = op.tables;
  const before = { ...op.settings };
  const kept = [...scanFields, ...Object.keys(op.blinking ?? {}), 'C', 'B/W'];
  for (const control of controls) {
    const same = control.codes.filter(({ values }) => op.differing(values).length === 0);
    if (same.length > 0) op.send(control, op.random.pick(same));
  }
  // A scan that one of those restarted must be seen before a real scan event excuses it.
  op.add({ op: 'frames', count: 0.25 });
  for (const field of Object.keys(modes).filter((each) => !kept.includes(each))) {
    for (const value of modes[field]) op.set({ [field]: value });
  }
  for (const ram of op.rams) {
    op.point(op.spareCell(ram, ROOM));
    op.write(1);
    op.readOn(2);
  }
  for (const { play } of accesses(op)) {
    op.point(op.spareCell(op.rams[0], ROOM));
    play();
  }
  op.set(before);
  // Clear Display may have taken every glyph that blinks off the glass.
  op.fill(op.rams[0]);
}

/** An instruction that restarts the blink, or holds it up, stretches a phase past the longest allowed. */
export const repeats: Survey = {
  name: 'repeats',
  about: 'every instruction again and again, for longer than a phase of the blink',
  parts: () => [1, 3],
  points: (op) => [`every instruction repeated while ${op.blinking ? 'blinking' : 'scanning'}`],
  play(op, part) {
    const { blink } = op.bench.chip;
    const modes = { ...randomModes(op), ...op.blinking };
    start(op, modes);
    op.look(modes);
    for (const _ of range(ROUNDS + 1)) {
      sendHarmless(op);
      if (op.blinksIcons && part % 2 === 1) op.point(op.random.pick(op.rams[op.rams.length - 1].cells));
      else op.pointAtGlass();
      op.add(blink ? { op: blink.unit, count: Math.ceil(blink.max / ROUNDS) } : { op: 'frames', count: 2.25 });
    }
    op.look();
    op.audit();
  },
};
