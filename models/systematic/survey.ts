/** What a survey is, and the steps that several of them share. */
import { type Bus, isParallel } from '../bus/spec.js';
import type { Chip } from '../chip.js';
import { RESET_N } from '../pins.js';
import type { HostStyle } from '../steps.js';
import type { Operator } from './operator.js';
import type { Settings, State } from './tables.js';

/** One kind of systematic test. It is cut into parts, counted from 0, and each part is a scenario on one bus. */
export interface Survey {
  readonly name: string;
  /** What it does, in one line. */
  readonly about: string;
  /** Whether it can run on a bus. Default: on any. */
  runsOn?(bus: Bus): boolean;
  /** It resets the chip more than once. */
  readonly needsResetPin?: boolean;
  /** How many parts a plain run takes, and how many `--thorough` takes. The first are the same in both. */
  parts(op: Operator): readonly [plain: number, thorough: number];
  /** The coverage points that a part earns. It must write no steps. */
  points(op: Operator, part: number): string[];
  play(op: Operator, part: number): void;
}

/** A frame is thousands of clocks, so a plain run has time for fewer of them. */
export function hasSlowFrames({ tables }: Operator): boolean {
  return tables.frameClocks > 1000;
}

export function choosesBus({ buses }: Chip, strap: string): boolean {
  return buses.some(({ straps }) => strap in straps);
}

/** One part for each bus and each level of the straps that choose an instruction set. */
export function wirings({ bench: { chip, turns } }: Operator): number {
  const others = chip.inputs.filter(({ name, strap }) => strap === 'at-reset' && !choosesBus(chip, name));
  return turns * 2 ** others.length;
}

export const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** Parts take the states in turn, as they do the buses. A state is skipped wherever the two would otherwise fall in step. */
export function stateOfPart({ bench: { buses }, tables: { states } }: Operator, part: number): State {
  const inStep = (buses * states.length) / greatestDivisor(buses, states.length);
  return states[(part + Math.floor(part / inStep)) % states.length];
}

export function randomModes({ tables, random }: Operator): Settings {
  return Object.fromEntries(Object.entries(tables.modes).map(([field, values]) => [field, random.pick(values)]));
}

/** Each mode as far from these settings as it goes, so that what the one hides the other shows. */
export function oppositeModes({ tables }: Operator, settings: Settings): Settings {
  const opposite = (field: string, values: readonly number[]): number =>
    values[values.length - 1 - Math.max(0, values.indexOf(settings[field]))];
  return Object.fromEntries(Object.entries(tables.modes).map(([field, values]) => [field, opposite(field, values)]));
}

/** Enters a state, and one time in four with the display off as well. */
export function enterVaried(op: Operator, state: State): void {
  if (state !== op.tables.states[0] && op.random.oneIn(4)) op.set({ D: 0 });
  op.enter(state);
}

export function fillAll(op: Operator): void {
  for (const ram of op.rams) op.fill(ram);
}

/** Resets the chip, and sets its modes and fills its RAMs before the scan has ever run. */
export function start(op: Operator, modes = randomModes(op)): void {
  op.reset();
  op.set(modes);
  fillAll(op);
  op.look();
  op.audit();
}

/** Pulls the reset pin low at once, and waits until any clone has heeded it. */
export function lowerReset(op: Operator): void {
  const { inputs, resetClocks = 0 } = op.bench.chip;
  op.add({ op: 'pin', name: inputs.find(({ mask }) => mask === RESET_N)?.name ?? '', level: 0 });
  op.add({ op: 'clocks', count: 18 + resetClocks });
}

/** Changes how the host times and selects its transfers. */
export function restyle(op: Operator): void {
  const { random } = op;
  const styles: Partial<HostStyle>[] = [
    { select: random.pick(['step', 'each', 'hold']) },
    { timing: random.pick(['normal', 'tight', 'slow']) },
  ];
  if (!isParallel(op.bench.bus)) styles.push({ idle: random.pick(['low', 'high']) });
  for (const style of styles) op.add({ op: 'host', style });
}
