/** More ordinary forms of a step. If a script fails with one of them too, the failure does not need what it gave up. */
import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import type { Field, Instruction } from '../../models/instructions.js';
import type { Step } from '../../models/steps.js';
import { type Effect, type Effects, effectsOf, isWait, setsAddress, tableOf } from './effects.js';
import type { Stage } from './rehearse.js';

type Steps = readonly Step[];

/** A longer script is first made shorter. */
const MOST_STEPS = 40;
/** A `#`, and the bit that turns a code of CGRAM into a letter. */
const MARK = 0x23;
const LETTER = 0x40;

const rowsOf = (chip: Chip): Instruction[] => chip.instructions.flatMap(({ rows }) => rows);

/** The row of a step's last byte, which is the one with the fields. */
function rowOf({ instructions }: Effect, chip: Chip): Instruction | undefined {
  const text = `${instructions.at(-1)} `;
  return rowsOf(chip).find(({ name, fields }) => text.startsWith(`${name} ${fields[0]?.name}=`));
}

function withField(step: Step, field: Field | undefined, value: number): Step {
  if (step.op !== 'cmd' || !field) return step;
  const mask = ((1 << field.width) - 1) << field.shift;
  const last = step.bytes[step.bytes.length - 1];
  return { ...step, bytes: step.bytes.with(-1, (last & ~mask) | (value << field.shift)) };
}

/** Scripts with one field of the step put back, in all the steps that have it or in this one alone. */
async function withFewerModes(steps: Steps, index: number, effects: Effects, stage: Stage): Promise<Steps[]> {
  const { showing, pictureModes } = tableOf(stage.chip);
  const fields = effects.steps.map((effect) => rowOf(effect, stage.chip)?.fields ?? []);
  const found: Steps[] = [];
  for (const field of fields[index].filter(({ name }) => !showing.includes(name))) {
    const sameField = (at: number): Field | undefined => fields[at].find(({ name }) => name === field.name);
    for (const value of field.width === 1 ? [0, 1] : [0]) {
      const everywhere = steps.map((step, at) => withField(step, sameField(at), value));
      for (const candidate of [everywhere, steps.with(index, everywhere[index])]) {
        if ((await effectsOf(candidate, stage)).weight >= effects.weight) continue;
        found.push(candidate);
        // A cursor may only be showing where the address counter is, as one more character would.
        if (pictureModes[field.name] !== 'cursor-shape') continue;
        const end = candidate.findLastIndex((step) => !isWait(step)) + 1;
        found.push(candidate.toSpliced(end, 0, { op: 'data', bytes: [MARK] }));
      }
    }
  }
  return found;
}

/** Address instructions that leave the registers as an instruction such as Return Home does. */
async function asAddress(steps: Steps, index: number, effect: Effect, stage: Stage): Promise<Steps[]> {
  const found: Steps[] = [];
  for (const { name, code, fields } of rowsOf(stage.chip)) {
    const value = effect.registers[fields[0]?.name];
    if (!setsAddress(name) || value === undefined || value >> fields[0].width) continue;
    const candidate = steps.with(index, { ...steps[index], op: 'cmd', bytes: [code | value] });
    const { role, registers } = (await effectsOf(candidate, stage)).steps[index];
    if (role === 'address' && JSON.stringify(registers) === JSON.stringify(effect.registers)) found.push(candidate);
  }
  return found;
}

export async function plainer(steps: Steps, index: number, stage: Stage): Promise<Steps[]> {
  const { chip } = stage;
  const step = steps[index];
  if (steps.length > MOST_STEPS) return [];
  if (step.op === 'data' && chip.charset && step.bytes.some((byte) => byte < 0x10)) {
    return [steps.with(index, { ...step, bytes: step.bytes.map((byte) => (byte < 0x10 ? byte | LETTER : byte)) })];
  }
  if (step.op === 'clock' && step.source === 'external') {
    const byte = range(256).find((each) => chip.startsOscillator?.(each));
    return byte === undefined ? [] : [steps.with(index, { op: 'cmd', bytes: [byte] })];
  }
  if (step.op !== 'cmd') return [];
  const effects = await effectsOf(steps, stage);
  const effect = effects.steps[index];
  if (effect.role === 'address') return [];
  const onlyMoves = effect.role === 'action' && effect.changed.length > 0 && effect.modes.length === 0;
  return onlyMoves ? asAddress(steps, index, effect, stage) : withFewerModes(steps, index, effects, stage);
}
