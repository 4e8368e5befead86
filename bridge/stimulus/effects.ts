/** What each step of a short script does to the model, and what the script then requires of a design. */
import type { BlameTable } from '../../models/blame.js';
import type { Chip, Model } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { Canvas, FREE, UNKNOWN, UNUSED } from '../../models/lcd/canvas.js';
import { RESET_N } from '../../models/pins.js';
import type { Step } from '../../models/steps.js';
import { rehearse, type Stage } from './rehearse.js';

type Steps = readonly Step[];
export type Registers = Readonly<Record<string, number | undefined>>;

const WAITS: readonly Step['op'][] = ['frames', 'clocks', 'wait'];
const NO_TABLE: BlameTable = {
  showing: [],
  address: [],
  home: [],
  rams: {},
  pictureModes: {},
  accessModes: {},
  actions: {},
  framing: {},
  general: [],
};

export const isWait = ({ op }: Step): boolean => WAITS.includes(op);
export const tableOf = (chip: Chip): BlameTable => chip.blame ?? NO_TABLE;

/** An instruction's text without its fields: `Line Shift` for `Line Shift LS=01`. */
export const nameOf = (text: string): string => text.replace(/ \S+=\S+/g, '');

/** Whether an instruction only says where the next access goes, which the datasheets' names for them all tell. */
export const setsAddress = (text: string): boolean => /Address|Column|Page/.test(text);

export type Role =
  /** Moves no pin of the bus. */
  | 'idle'
  /** Does only what any script must: turns the display on, or chooses the instruction set. */
  | 'setup'
  | 'address'
  /** Writes or reads. */
  | 'access'
  /** Sets a mode, or puts one back as reset left it. */
  | 'mode'
  | 'undo'
  /** Acts once: a reset, a Return Home, an instruction that changes no register, or an unusual use of the bus. */
  | 'action'
  | 'framing';

export interface Effect {
  readonly role: Role;
  /** The name of its instruction, or `reset`. */
  readonly name: string;
  readonly instructions: readonly string[];
  readonly registers: Registers;
  /** The registers that it changed, and those of them that hold modes. */
  readonly changed: readonly string[];
  readonly modes: readonly string[];
  /** How many modes are then not as reset leaves them. */
  readonly unusual: number;
}

export interface Effects {
  readonly steps: readonly Effect[];
  readonly objections: number;
  /** `unusual`, summed over the steps. */
  readonly weight: number;
  /** The reads that have a required bit, each as its step and those bits. */
  readonly reads: readonly { readonly index: number; readonly value: string }[];
  /** What COM and SEG must do in the end, in a form to compare. */
  picture(): string;
}

const registersOf = (model: Model): Registers =>
  Object.fromEntries(model.registers().map(({ name, value }) => [name, value]));

function pictureOf(model: Model, chip: Chip): string {
  const { mode, state, mirrored } = model.screen;
  // A design with one clock scans whether or not the oscillator is on.
  if (!state.on || state.asleep) return mode;
  const canvas = new Canvas(chip.seg.length);
  const lines = range(state.layout.lines).map((line) => {
    canvas.begin(Infinity);
    model.paint(line, canvas);
    return String.fromCharCode(...canvas.dots.map((dot) => (dot & (FREE | UNKNOWN | UNUSED) ? FREE : dot)));
  });
  return JSON.stringify([mode, state.layout, mirrored]) + lines.join('');
}

function roleOf(step: Step, effect: Omit<Effect, 'role'>, fresh: Registers, chip: Chip): Role {
  const { name, changed, modes, registers } = effect;
  const { actions, address } = tableOf(chip);
  if (isWait(step) || step.op === 'phase') return 'idle';
  if (step.op === 'data' || step.op === 'read' || step.op === 'status') return 'access';
  if (step.op === 'host') return Object.keys(step.style).every((option) => option === 'busy') ? 'setup' : 'framing';
  if (step.op === 'reset') return 'action';
  if (step.op === 'clock') return step.source === 'external' ? 'mode' : 'undo';
  if (step.op === 'pin') return name === 'reset' && step.level === 1 ? 'setup' : 'mode';
  if (step.op !== 'cmd') return 'framing';
  if (setsAddress(name)) return 'address';
  if (name in actions || changed.length === 0 || changed.some((each) => address.includes(each))) return 'action';
  if (modes.length === 0) return 'setup';
  return modes.every((mode) => registers[mode] === fresh[mode]) ? 'undo' : 'mode';
}

export async function effectsOf(steps: Steps, stage: Stage): Promise<Effects> {
  const { chip } = stage;
  const { showing, address, paging } = tableOf(chip);
  const states: Registers[] = [];
  const reads: { index: number; value: string }[] = [];
  // The model that is not exact knows what a clone may have forgotten.
  const { instructions, model, objections } = await rehearse(steps, stage, {
    exact: false,
    wholeModel: true,
    beforeStep: (index, now) => {
      states[index] = registersOf(now);
    },
    onRead: (byte, required) => {
      if (required) reads.push({ index: states.length - 1, value: `${byte & required}/${required}` });
    },
  });
  states.push(registersOf(model));
  const fresh = states[steps.findIndex(({ op }) => op === 'reset') + 1];
  const resetPin = chip.inputs.find(({ mask }) => mask === RESET_N)?.name;
  const holdsMode = (name: string): boolean => !address.includes(name) && name !== paging?.register;
  const effects = steps.map((step, index): Effect => {
    const registers = states[index + 1];
    const changed = Object.keys(registers).filter((name) => registers[name] !== states[index][name]);
    const modes = changed.filter((name) => holdsMode(name) && !(showing.includes(name) && registers[name] === 1));
    const resets = step.op === 'reset' || (step.op === 'pin' && step.name === resetPin);
    const name = resets ? 'reset' : nameOf(instructions[index][0] ?? '');
    const unusual = Object.keys(registers).filter(
      (each) => holdsMode(each) && !showing.includes(each) && registers[each] !== fresh[each],
    ).length;
    const effect = { name, instructions: instructions[index], registers, changed, modes, unusual };
    return { ...effect, role: roleOf(step, effect, fresh, chip) };
  });
  const weight = effects.reduce((sum, { unusual }) => sum + unusual, 0);
  const picture = (): string => pictureOf(model, chip);
  return { steps: effects, objections: objections.length, weight, reads, picture };
}
