import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip, Model, ModelOptions } from '../../models/chip.js';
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

/** A lone nibble, and a change of a strap that is sampled at reset, are legal only just before a reset. */
function needsReset(step: Step, chip: Chip, bus: Bus): boolean {
  if (step.op === 'cut') return isParallel(bus) && bus.width === 4 && step.count % 2 === 1;
  return step.op === 'pin' && chip.inputs.some(({ name, strap }) => name === step.name && strap === 'at-reset');
}

/** Plays steps, none of them a `repeat`, to the host's own model. No clock edge is visited, so it takes next to no time. */
export async function rehearse(steps: readonly Step[], stage: Stage, watcher: Watcher = {}): Promise<Rehearsal> {
  const { chip, bus } = stage;
  const { beforeStep, wholeModel = false, ...modelOptions } = watcher;
  const objections = steps.flatMap((step, index) =>
    needsReset(step, chip, bus) && steps.slice(index + 1).find(({ op }) => op !== 'pin')?.op !== 'reset'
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
