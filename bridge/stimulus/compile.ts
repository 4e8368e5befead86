import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import type { Step, TransferStep } from '../../models/steps.js';
import { InputError, quoted, type Where } from '../base/errors.js';
import { formatCount, LIMITS } from '../base/limits.js';
import { unknownName } from '../base/names.js';
import { escapedCode } from './escapes.js';
import { besideScript } from './script.js';

/** A transfer as the host drivers take it. */
export type Transaction =
  | {
      readonly kind: 'write';
      readonly data: boolean;
      readonly bytes: readonly number[];
      readonly repeats?: readonly number[];
    }
  | { readonly kind: 'read'; readonly data: boolean; readonly count: number }
  | { readonly kind: 'bits'; readonly bits: string };

type Plain = Extract<Step, { op: 'reset' | 'wait' | 'clocks' | 'frames' | 'phase' | 'clock' | 'host' }>;

/** A step that has been checked against a chip. `step` is what the user wrote. */
export type Action = { readonly step: Step } & (
  | { readonly op: 'transfer'; readonly transfer: Transaction; readonly limit: number; readonly selected: boolean }
  | { readonly op: 'pin'; readonly mask: number; readonly level: number; readonly atReset: boolean }
  | { readonly op: 'repeat'; readonly count: number; readonly actions: readonly Action[] }
  | Plain
);

const DB_PINS = range(8).map((bit) => `db${bit}`);

function checkCount(count: number, what: string, where: Where | undefined): number {
  if (count >= 0 && count <= LIMITS.repeatCount) return count;
  throw new InputError(`${what} is ${count}, but must be from 0 to ${formatCount(LIMITS.repeatCount)}`, where);
}

function encodeText(text: string, chip: Chip, where: Where | undefined): number[] {
  const { charset } = chip;
  if (!charset) throw new InputError(`the ${chip.name} has no characters. Use \`data\` or \`image\``, where);
  return [...text.normalize('NFC')].map((character) => {
    const code = escapedCode(character) ?? charset.code(character);
    if (code !== undefined) return code;
    const point = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
    throw new InputError(
      `the ${chip.name} has no character ${quoted(character)} (U+${point}). Send a code with \`data\``,
      where,
    );
  });
}

function toTransaction(step: TransferStep, chip: Chip, where: Where | undefined): Transaction {
  switch (step.op) {
    case 'text':
      return { kind: 'write', data: true, bytes: encodeText(step.text, chip, where) };
    case 'read':
      return { kind: 'read', data: true, count: checkCount(step.count, 'the number of reads', where) };
    case 'status':
      return { kind: 'read', data: false, count: 1 };
    case 'bits':
      if (!/^[01]*$/.test(step.bits))
        throw new InputError(`${quoted(step.bits)} is not bits. Write only 0 and 1`, where);
      return { kind: 'bits', bits: step.bits };
    default: {
      const bad = step.bytes.find((byte) => (byte & 0xff) !== byte);
      if (bad !== undefined) throw new InputError(`${bad} is not a byte. Give whole numbers from 0 to 255`, where);
      if (step.repeats && step.repeats.reduce((sum, count) => sum + count, 0) > LIMITS.stepBytes) {
        throw new InputError(
          `over the limit of ${formatCount(LIMITS.stepBytes)} bytes in a step. Use \`repeat\``,
          where,
        );
      }
      return { kind: 'write', data: step.op === 'data', bytes: step.bytes, repeats: step.repeats };
    }
  }
}

function pinAction(step: Extract<Step, { op: 'pin' }>, chip: Chip): Action {
  const bit = DB_PINS.indexOf(step.name);
  if (bit >= 0) return { step, op: 'pin', mask: 0x101 << bit, level: (0x100 | step.level) << bit, atReset: false };
  if (step.name === chip.oscillator || step.name === chip.externalClock) {
    throw new InputError(`${step.name} is a clock. Use \`clock external\` or \`clock internal\``, step.where);
  }
  const pin = chip.inputs.find(({ name }) => name === step.name);
  if (!pin)
    throw new InputError(
      unknownName('pin', step.name, [...chip.inputs.map(({ name }) => name), ...DB_PINS]),
      step.where,
    );
  return { step, op: 'pin', mask: pin.mask, level: step.level ? pin.mask : 0, atReset: pin.strap === 'at-reset' };
}

async function imageTransactions(file: string, chip: Chip, where: Where | undefined): Promise<Transaction[]> {
  if (!chip.draw) throw new InputError(`the ${chip.name} shows characters, not pictures. Use \`text\``, where);
  const { readBitmap } = await import('../formats/bitmap.js');
  try {
    const { width, height, lit } = readBitmap(besideScript(file, where), chip.seg.length, chip.com.length);
    return chip.draw(width, height, lit).map(({ data, bytes }) => ({ kind: 'write', data, bytes }));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, where) : error;
  }
}

function transferAction(step: Step, inner: TransferStep, chip: Chip, limit = Infinity, selected = true): Action {
  return { step, op: 'transfer', transfer: toTransaction(inner, chip, step.where), limit, selected };
}

/** Checks against a chip any step but an `image` or a `repeat`, which stand for several. */
export function actionOf(step: Step, chip: Chip): Action {
  const { where } = step;
  switch (step.op) {
    case 'image':
    case 'repeat':
      throw new Error(`\`${step.op}\` is more than one action`);
    case 'cut':
      return transferAction(step, step.step, chip, checkCount(step.count, 'the cut', where));
    case 'deselected':
      return transferAction(step, step.step, chip, Infinity, false);
    case 'pin':
      return pinAction(step, chip);
    case 'wait':
      if (step.picoseconds >= 0 && step.picoseconds <= LIMITS.simulatedSeconds * 1e12) return { ...step, step };
      throw new InputError(`a wait must be from 0 to ${formatCount(LIMITS.simulatedSeconds)} s`, where);
    case 'phase':
      if (step.clock < step.period) return { ...step, step };
      throw new InputError(`there is no clock ${step.clock} of ${step.period}. Count them from 0`, where);
    case 'clocks':
    case 'frames':
      return { ...step, step, count: checkCount(step.count, 'the wait', where) };
    case 'reset':
    case 'clock':
    case 'host':
      return { ...step, step };
    default:
      return transferAction(step, step, chip);
  }
}

/** Checks steps against a chip, and loads what they refer to, so that no mistake is found halfway through a run. */
export async function compile(steps: readonly Step[], chip: Chip): Promise<Action[]> {
  const actions: Action[] = [];
  for (const step of steps) {
    const { where } = step;
    if (step.op === 'image') {
      for (const transfer of await imageTransactions(step.file, chip, where))
        actions.push({ step, op: 'transfer', transfer, limit: Infinity, selected: true });
    } else if (step.op === 'repeat') {
      const count = checkCount(step.count, 'the repeat', where);
      actions.push({ step, op: 'repeat', count, actions: await compile(step.steps, chip) });
    } else actions.push(actionOf(step, chip));
    checkLength(actions[actions.length - 1], where);
  }
  return actions;
}

function stepsIn(action: Action | undefined): number {
  return action?.op === 'repeat' ? action.count * action.actions.reduce((sum, inner) => sum + stepsIn(inner), 1) : 1;
}

/** Repeats within repeats multiply. */
function checkLength(action: Action | undefined, where: Where | undefined): void {
  if (stepsIn(action) <= LIMITS.repeatedSteps) return;
  throw new InputError(
    `this repeats over the limit of ${formatCount(LIMITS.repeatedSteps)} steps. Lower a count`,
    where,
  );
}
