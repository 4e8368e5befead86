/** The surveys of the instruction table: every opcode, every operand, and every register across a reset or a sleep. */
import { hex, range } from '../format.js';
import type { Operation, Operator } from './operator.js';
import {
  enterVaried,
  fillAll,
  hasSlowFrames,
  lowerReset,
  oppositeModes,
  randomModes,
  restyle,
  type Survey,
  start,
  stateOfPart,
  wirings,
} from './survey.js';
import type { Code, Control, Settings, State } from './tables.js';

/** An instruction with more forms than this has an operand, and is left to `operands`, which takes so many in a part. */
const FEW = 16;
const SLICE = 32;

type Sending = readonly [Control, Code];

const withFewCodes = (op: Operator): Control[] => op.tables.controls.filter(({ codes }) => codes.length <= FEW);
const withOperands = (op: Operator): Control[] => op.tables.controls.filter(({ codes }) => codes.length > FEW);
const fieldsOf = ({ codes }: Control): string[] => codes.flatMap(({ values }) => Object.keys(values));

/** An instruction that changes nothing could be dropped unseen, so its register is first given another value. */
function contrast(op: Operator, [control, code]: Sending): void {
  if (op.differing(code.values).length > 0) return;
  const changes = ({ values }: Code): boolean => op.differing(values).some((field) => field in code.values);
  const others = [control, ...op.tables.controls].find(({ codes }) => codes.some(changes));
  if (others) op.send(others, op.random.pick(others.codes.filter(changes)));
}

/** Goes on as soon as the busy flag has fallen. Each poll waits for the simulator, so there are few of them. */
function poll(op: Operator): void {
  op.add({ op: 'host', style: { busy: 'poll' } });
  op.idle();
  op.add({ op: 'host', style: { busy: 'wait' } });
}

/**
 * Sends instructions that set different registers, all in one state, and has the result compared. Those that would end
 * the state go last. Reads and a write with no address set show that none moved the address counter or its data.
 */
function round(op: Operator, state: State, sendings: readonly Sending[]): void {
  const rank = ([control, { values }]: Sending): number => {
    if (Object.keys(state.settings).some((field) => field in values)) return 2;
    return control.first ? 0 : 1;
  };
  const reads = op.random.oneIn(3);
  const cell = op.spareCell(op.random.pick(op.rams), 6);
  if (reads) op.readFrom(cell, 1);
  else op.point(cell);
  enterVaried(op, state);
  for (const sending of op.random.shuffled(sendings).sort((a, b) => rank(a) - rank(b))) {
    contrast(op, sending);
    if (op.differing(state.settings).length > 0) op.enter(state);
    op.send(...sending);
    if (op.bench.bus.busyFlag && op.random.oneIn(3)) poll(op);
    if (op.reads && op.random.oneIn(2)) op.add({ op: 'status' });
  }
  if (reads) op.readOn(2);
  op.mark();
  op.look();
}

/** Random operands for some of the registers that these instructions leave alone. */
function background(op: Operator, sendings: readonly Sending[]): Sending[] {
  const taken = sendings.flatMap(([, { values }]) => Object.keys(values));
  return withOperands(op)
    .filter((control) => op.random.oneIn(2) && !taken.includes(fieldsOf(control)[0]))
    .map((control) => [control, op.random.pick(control.codes)]);
}

export const opcodes: Survey = {
  name: 'opcodes',
  about: "every opcode that sets a register, with each value of its don't-care bits, in one state",
  parts(op) {
    const all = op.bench.turns * op.tables.states.length;
    return [hasSlowFrames(op) ? Math.max(wirings(op), op.tables.states.length) : all, 2 * all];
  },
  points: (op, part) =>
    withFewCodes(op).flatMap(({ name, codes }) => [
      `${name} on ${op.bench.bus.name}`,
      `${name} with ${stateOfPart(op, part).name}`,
      ...codes.map(({ bytes }) => `${name} as ${hex(bytes[0])}h`),
    ]),
  play(op, part) {
    const controls = withFewCodes(op);
    const count = Math.max(...controls.map(({ codes }) => codes.length));
    const rounds = range(count).map((): Sending[] => []);
    for (const control of controls) {
      const places = op.random.shuffled(rounds);
      for (const [index, code] of control.codes.entries()) places[index].push([control, code]);
    }
    start(op);
    for (const sendings of rounds) {
      restyle(op);
      round(op, stateOfPart(op, part), [...sendings, ...background(op, sendings)]);
    }
    op.audit();
  },
};

const slices = (op: Operator): number => Math.max(0, ...withOperands(op).map(({ codes }) => codes.length / SLICE));
const stateOfSlice = (op: Operator, part: number): State => {
  const { states } = op.tables;
  const lap = Math.floor(part / slices(op));
  // Where a plain run has time for one lap only, that is in the state whose looks are the shortest.
  return states[(hasSlowFrames(op) ? lap : lap + part) % states.length];
};

/** Each instruction goes through its slices from another start, and each lap moves it on, so that other values meet. */
function sliceOf(op: Operator, part: number, control: Control): Code[] {
  const place = withOperands(op).indexOf(control);
  const first = ((part + place * (3 + 2 * Math.floor(part / slices(op)))) % slices(op)) * SLICE;
  return control.codes.slice(first, first + SLICE);
}

export const operands: Survey = {
  name: 'operands',
  about: 'a range of values of each operand or second byte, in one state',
  parts(op) {
    const all = slices(op) * op.tables.states.length;
    return [hasSlowFrames(op) ? slices(op) : all, 2 * all];
  },
  points: (op, part) =>
    withOperands(op).flatMap((control) => {
      const bytes = sliceOf(op, part, control).map(({ bytes }) => hex(bytes[bytes.length - 1]));
      const state = hasSlowFrames(op) ? '' : ` with ${stateOfSlice(op, part).name}`;
      return [`${control.name} on ${op.bench.bus.name}`, `${control.name} ${bytes[0]}h to ${bytes.at(-1)}h${state}`];
    }),
  play(op, part) {
    const lists = withOperands(op).map((control) =>
      op.random.shuffled(sliceOf(op, part, control)).map((code): Sending => [control, code]),
    );
    const modes = { ...randomModes(op), ...op.tables.revealing[0] };
    const taken = [...withOperands(op).flatMap(fieldsOf), ...Object.keys(op.tables.revealing[0])];
    const others = Object.keys(modes).filter((field) => !taken.includes(field));
    start(op, modes);
    for (const index of range(SLICE)) {
      const sendings = lists.map((list) => list[index]);
      const field = op.random.pick(others);
      op.set({ [field]: op.random.pick(op.tables.modes[field]) });
      round(op, stateOfSlice(op, part), sendings);
    }
    op.audit();
  },
};

/** Every mode away from its default, unless a waiver holds it there. */
function awayFromDefaults(op: Operator): Settings {
  const { modes, defaults } = op.tables;
  const away = (field: string): number =>
    op.random.shuffled(modes[field]).find((value) => value !== defaults[field]) ?? defaults[field];
  return Object.fromEntries(Object.keys(modes).map((field) => [field, away(field)]));
}

/** Sends every byte, as an instruction and as data, to a chip that must ignore them. */
function sendIgnored(op: Operator, wrap: (step: { op: 'cmd' | 'data'; bytes: number[] }) => void): void {
  const codes = op.tables.controls.flatMap(({ codes }) => codes.filter(({ bytes }) => bytes.length === 1));
  wrap({ op: 'data', bytes: op.random.shuffled(range(256)) });
  wrap({ op: 'cmd', bytes: op.random.shuffled(codes).map(({ bytes }) => bytes[0]) });
}

function statesOfReset(op: Operator, part: number): readonly State[] {
  return hasSlowFrames(op) ? [stateOfPart(op, part)] : op.tables.states;
}

export const resets: Survey = {
  name: 'resets',
  needsResetPin: true,
  about: 'a reset with every register away from its default, and then each default and each RAM made visible',
  parts: (op) => [Math.max(wirings(op), hasSlowFrames(op) ? op.tables.states.length : 0), 3 * wirings(op)],
  points: (op, part) => [
    `reset on ${op.bench.bus.name}`,
    'every byte during reset',
    ...statesOfReset(op, part).map(({ name }) => `reset with ${name}`),
  ],
  play(op, part) {
    const { revealing } = op.tables;
    op.patient = part >= 2 * wirings(op);
    start(op);
    for (const state of statesOfReset(op, part)) {
      for (const [index, reveal] of revealing.entries()) {
        op.set(op.random.oneIn(4) ? randomModes(op) : awayFromDefaults(op));
        op.enter(state);
        op.point(op.random.pick(op.random.pick(op.rams).cells));
        op.add({ op: 'clocks', count: op.tables.busyClocks + 4 });
        if (index === 0) {
          lowerReset(op);
          sendIgnored(op, (step) => op.add(step));
        }
        op.reset();
        // Much text shows more of the modes, and little shows more of what reset did to the RAM.
        op.write(index === 0 ? 3 * op.rams[0].rowLength : 4);
        op.look();
        if (op.patient) op.watchBlink();
        op.set(reveal);
        op.mark();
        op.look();
        op.audit();
      }
    }
  },
};

/** Each state, entered and left with no other instruction between, and the chip's Reset instruction in each. */
export const retention: Survey = {
  name: 'retention',
  about:
    'every register and RAM across each state, across transfers to another chip, and across a Clear or Reset instruction',
  parts: (op) => [wirings(op), 3 * wirings(op)],
  points: (op) => [
    ...op.tables.states.flatMap(({ name }) => [
      `registers kept through ${name} on ${op.bench.bus.name}`,
      ...(op.partialReset ? [`${op.partialReset.name} with ${name} on ${op.bench.bus.name}`] : []),
    ]),
    ...(op.bench.bus.selectMask ? [`every byte deselected on ${op.bench.bus.name}`] : []),
  ],
  play(op, part) {
    const away = awayFromDefaults(op);
    const both = [away, oppositeModes(op, away)];
    op.patient = part >= 2 * wirings(op);
    start(op, away);
    for (const modes of hasSlowFrames(op) ? [away] : both) {
      for (const state of op.tables.states) {
        op.set(modes);
        op.point(op.spareCell(op.random.pick(op.rams), 2));
        op.enter(state);
        if (op.bench.bus.selectMask) sendIgnored(op, (step) => op.add({ op: 'deselected', step }));
        op.look(modes);
        op.write(2);
        if (op.partialReset) resetInPart(op, state, op.partialReset);
      }
      op.audit();
      fillAll(op);
    }
    op.audit();
  },
};

/** Reads that move the address counter, and then a write, show that the instruction ended every mode of addressing. */
function resetInPart(op: Operator, state: State, instruction: Operation): void {
  op.audit();
  op.enter(state);
  op.point(op.random.pick(op.random.pick(op.rams).cells));
  instruction.play();
  op.write(3);
  op.readOn(3);
  op.write(op.random.pick([1, 24]));
  op.look();
  op.audit();
  op.fill(op.rams[0]);
}
