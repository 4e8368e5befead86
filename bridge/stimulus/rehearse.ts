import { isParallel } from '../../models/bus/spec.js';
import type { Chip, Model, ModelOptions } from '../../models/chip.js';
import { RESET_N } from '../../models/pins.js';
import type { Step } from '../../models/steps.js';
import { compile } from './compile.js';
import { Host, type HostSetup } from './host.js';
import { formatStep } from './script.js';

export type Stage = Omit<HostSetup, 'referenceFrames'>;

export interface Rehearsal {
  /** Why a real host must not send these steps. Empty if they are legal. */
  readonly objections: readonly string[];
  /** The instructions that each step carried, such as `Line Shift LS=01`. */
  readonly instructions: readonly (readonly string[])[];
  /** The steps that ended between the two bytes of an instruction. */
  readonly unfinished: ReadonlySet<number>;
  /** The model as the steps left it. */
  readonly model: Model;
  /** The last step that began before a time. Waits do not count. */
  stepAt(time: number): number;
}

/** For one who wants more of a rehearsal. */
export interface Watcher extends Pick<ModelOptions, 'exact' | 'onRead'> {
  /** The model sees every byte of a burst, and answers each read. */
  readonly wholeModel?: boolean;
  beforeStep?(index: number, model: Model, time: number): void;
}

const isHalf = (step: Step): step is Extract<Step, { op: 'cut' }> => step.op === 'cut' && step.count % 2 === 1;

/** The places of the nibbles that neither their other half nor a reset comes next to. Time and other chips may come between. */
function loneNibbles(steps: readonly Step[], { chip, bus }: Stage): Set<number> {
  const lone = new Set<number>();
  if (!isParallel(bus) || bus.width === 8) return lone;
  const resetPin = chip.inputs.find(({ mask }) => mask === RESET_N)?.name;
  let open: { index: number; op: string } | undefined;
  for (const [index, step] of steps.entries()) {
    const resets = step.op === 'reset' || (step.op === 'pin' && step.name === resetPin && step.level === 0);
    if (!resets && ['pin', 'wait', 'clocks', 'deselected'].includes(step.op)) continue;
    const completes = isHalf(step) && step.step.op === open?.op;
    if (open && (resets || completes)) lone.delete(open.index);
    open = isHalf(step) && !completes ? { index, op: step.step.op } : undefined;
    if (open) lone.add(index);
  }
  return lone;
}

/** A strap that is sampled at reset may change only just before one. */
function isStrayStrap(steps: readonly Step[], index: number, { inputs }: Chip): boolean {
  const step = steps[index];
  if (step.op !== 'pin' || !inputs.some(({ name, strap }) => name === step.name && strap === 'at-reset')) return false;
  return steps.slice(index + 1).find(({ op }) => op !== 'pin')?.op !== 'reset';
}

/** Plays steps, none of them a `repeat`, to the host's own model. No clock edge is visited, so it takes next to no time. */
export async function rehearse(steps: readonly Step[], stage: Stage, watcher: Watcher = {}): Promise<Rehearsal> {
  const { chip } = stage;
  const { beforeStep, wholeModel = false, ...modelOptions } = watcher;
  const lone = loneNibbles(steps, stage);
  const objections = steps.flatMap((step, index) =>
    lone.has(index) || isStrayStrap(steps, index, chip)
      ? [`${step.op}: step ${index + 1} must be followed by a reset`]
      : [],
  );
  const instructions = steps.map((): string[] => []);
  const unfinished = new Set<number>();
  const stepAt = (time: number): number => host.log.at(time)?.line ?? 0;
  const watched: Chip = {
    ...chip,
    create: (options) =>
      chip.create({
        ...options,
        ...modelOptions,
        onWarning: (_time, rule, message) => objections.push(`${rule}: ${message}`),
        onTransfer: ({ time, read, data, text }) => {
          if (read || data) return;
          const index = stepAt(time);
          instructions[index].push(text);
          if (host.line.model.midInstruction) unfinished.add(index);
          else unfinished.delete(index);
        },
      }),
  };
  const onStep = (time: number, { where }: Step): void => beforeStep?.(where?.line ?? 0, host.line.model, time);
  const host: Host = new Host({ ...stage, chip: watched, referenceFrames: false, onStep });
  host.line.wholeModel = wholeModel;
  const numbered = steps.map((step, line) => ({ ...step, where: { file: 'traffic', line } }));
  const work = host.play(await compile(numbered, chip));
  // Every poll is answered "busy", so the host waits as long as it ever would.
  while (!work.next(0xff).done) host.line.take();
  return { objections, instructions, unfinished, model: host.line.model, stepAt };
}

/** The column at which comments start, after a short step. */
const COMMENT_COLUMN = 16;

/** Writes three or more equal data bytes as `20*3`. */
function compact(step: Step): Step {
  if (step.op !== 'data') return step;
  const bytes: number[] = [];
  const repeats: number[] = [];
  for (let at = 0; at < step.bytes.length; at += repeats[repeats.length - 1]) {
    let length = 1;
    while (step.bytes[at + length] === step.bytes[at]) length++;
    bytes.push(step.bytes[at]);
    repeats.push(length < 3 ? 1 : length);
  }
  return { op: 'data', bytes, repeats };
}

/** Generated steps as a script that names its bus and each of its instructions. `header` is its opening comment. */
export async function scriptText(steps: readonly Step[], stage: Stage, header: readonly string[]): Promise<string> {
  const { instructions } = await rehearse(steps, stage);
  const lines = steps.map((step, index) => {
    const text = formatStep(compact(step));
    const comment = step.op === 'cmd' ? instructions[index].join('; ') : '';
    return comment ? `${text.padEnd(COMMENT_COLUMN)} # ${comment}` : text;
  });
  // A line break in a file's name must not end the comment.
  const comments = header.map((line) => `# ${line.replace(/\p{Cc}/gu, ' ')}`);
  return `${[...comments, `#: one-of ${stage.bus.name}`, ...lines].join('\n')}\n`;
}
