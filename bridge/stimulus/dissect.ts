/** Takes a scenario apart into steps that can each be dropped, and works out hints for shrinking them. */
import { range } from '../../models/format.js';
import type { Step } from '../../models/steps.js';
import type { Action } from './compile.js';
import { isWait, nameOf, setsAddress } from './effects.js';
import { plainer } from './plainer.js';
import { rehearse, type Stage } from './rehearse.js';
import type { Hints } from './shrink.js';

type Steps = readonly Step[];

/** A scenario with more steps or bytes than these, once its repeats are written out, is not taken apart. */
const MOST_STEPS = 60_000;
const MOST_BYTES = 1_000_000;

function* writtenOut(actions: readonly Action[]): Generator<Step> {
  for (const action of actions) {
    if (action.op === 'repeat') {
      for (let round = 0; round < action.count; round++) yield* writtenOut(action.actions);
    } else if (action.op === 'transfer' && action.transfer.kind === 'write' && !('step' in action.step)) {
      const { data, bytes, repeats } = action.transfer;
      const all = bytes.flatMap((byte, at) => Array<number>(repeats?.[at] ?? 1).fill(byte));
      yield { op: data ? 'data' : 'cmd', bytes: all, where: action.step.where };
    } else yield { ...action.step };
  }
}

/** Steps with no repeat, text or picture among them. Nothing, if there would be too many. */
export function plainSteps(actions: readonly Action[]): Step[] | undefined {
  const steps: Step[] = [];
  let bytes = 0;
  for (const step of writtenOut(actions)) {
    bytes += 'bytes' in step ? step.bytes.length : 0;
    if (steps.push(step) > MOST_STEPS || bytes > MOST_BYTES) return undefined;
  }
  return steps;
}

/** The steps up to a time, with any waits that follow the last of them. */
export async function stepsUntil(steps: Steps, time: number, stage: Stage): Promise<Steps> {
  let end = (await rehearse(steps, stage)).stepAt(time) + 1;
  while (end < steps.length && isWait(steps[end])) end++;
  return steps.slice(0, end);
}

/** Gives each instruction a step of its own. The two bytes of one stay together. */
export async function oneInstructionEach(steps: Steps, stage: Stage): Promise<Steps> {
  const single = steps.flatMap((step): Step[] =>
    step.op === 'cmd' ? step.bytes.map((byte) => ({ ...step, bytes: [byte] })) : [step],
  );
  const { unfinished } = await rehearse(single, stage);
  const joined: Step[] = [];
  for (const [index, step] of single.entries()) {
    const first = joined.at(-1);
    if (unfinished.has(index - 1) && first?.op === 'cmd' && step.op === 'cmd')
      joined[joined.length - 1] = { ...first, bytes: [...first.bytes, ...step.bytes] };
    else joined.push(step);
  }
  return joined;
}

/** First all before the last reset, then the waits, which cost the most to simulate, and then each kind of step. */
async function groupsOf(steps: Steps, stage: Stage): Promise<Steps[]> {
  const { instructions } = await rehearse(steps, stage);
  const lastReset = steps.findLastIndex(({ op }) => op === 'reset');
  const beforeReset = steps.slice(0, Math.max(lastReset, 0)).filter(({ op }) => op !== 'host' && op !== 'pin');
  // The last transfer may be the read that fails, and the waits after it may be what shows the failure.
  const earlier = steps.slice(
    0,
    Math.max(
      0,
      steps.findLastIndex((step) => !isWait(step)),
    ),
  );
  const kinds = new Map<string, Step[]>();
  for (const [index, step] of earlier.entries()) {
    if (isWait(step) || step.op === 'reset') continue;
    const kind = step.op === 'cmd' ? nameOf(instructions[index][0] ?? '') : step.op;
    const group = kinds.get(kind) ?? [];
    kinds.set(kind, group);
    group.push(step);
  }
  const bySize = [...kinds.values()].sort((a, b) => b.length - a.length);
  return [beforeReset, earlier.filter(isWait), ...bySize, steps.slice(earlier.length, earlier.length + 1)];
}

/** A burst cut in two, with `count` bytes or reads in the second part. */
function cutBurst(step: Step, count: number): [Step, Step] | undefined {
  if (step.op === 'read' && step.count > count)
    return [
      { ...step, count: step.count - count },
      { ...step, count },
    ];
  if (step.op !== 'data' || step.bytes.length <= count) return undefined;
  return [
    { ...step, bytes: step.bytes.slice(0, -count) },
    { ...step, bytes: step.bytes.slice(-count) },
  ];
}

/**
 * Where a burst follows an address, scripts that go straight to the address of its last byte or two. If one still fails,
 * the fault is at that address, and not in a wrap on the way there.
 */
async function shortcuts(steps: Steps, index: number, stage: Stage): Promise<Steps[]> {
  const [address, burst] = [steps[index - 1], steps[index]];
  if (address.op !== 'cmd' || address.bytes.length > 1 || !cutBurst(burst, 1)) return [];
  const before = steps.slice(0, index - 1);
  const play = async (more: Steps): Promise<{ text: string; registers: string }> => {
    const { instructions, model } = await rehearse([...before, ...more], stage, { wholeModel: true });
    const registers = model.registers().filter(({ name }) => !/^(busy|BF)$/i.test(name));
    return { text: instructions[before.length][0] ?? '', registers: JSON.stringify(registers) };
  };
  const { text } = await play([address]);
  if (!setsAddress(text)) return [];
  const others = [];
  for (const byte of range(256)) {
    const step = { ...address, bytes: [byte] };
    others.push({ step, ...(await play([step])) });
  }
  const found: Steps[] = [];
  for (const count of [1, 2]) {
    const [head, tail] = cutBurst(burst, count) ?? [];
    if (!head || !tail) continue;
    const { registers } = await play([address, head]);
    const direct = others.find((other) => other.registers === registers && setsAddress(other.text));
    if (direct) found.push(steps.toSpliced(index - 1, 2, direct.step, tail));
  }
  return found;
}

/** Each shortcut is looked for with hundreds of rehearsals, so only in a script of at most this many steps. */
const SHORT_SCRIPT = 16;

/** How long each step takes but the last, in picoseconds. */
async function durations(steps: Steps, stage: Stage): Promise<number[]> {
  const starts: number[] = [];
  await rehearse(steps, stage, { beforeStep: (_index, _model, time) => starts.push(time) });
  return starts.slice(1).map((end, index) => end - starts[index]);
}

export async function hintsFor(steps: Steps, stage: Stage): Promise<Hints> {
  return {
    groups: await groupsOf(steps, stage),
    durations: (now) => durations(now, stage),
    plainer: (now, index) => plainer(now, index, stage),
    shortcuts: async (now, index) => (now.length <= SHORT_SCRIPT ? shortcuts(now, index, stage) : []),
  };
}
