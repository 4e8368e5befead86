/** Makes a failing script small. Candidates are tried one at a time in a fixed order, so the result is repeatable. */
import { integer } from 'fast-check';
import type { Step } from '../../models/steps.js';
import { formatStep } from './script.js';

type Steps = readonly Step[];
type Test<Value> = (candidate: Value) => Promise<boolean>;

/** What a caller knows about a script, which makes a long one quicker to shrink. It must end soon after its failure. */
export interface Hints {
  /** Steps that are likely to be needed all or none, such as those of one instruction. The costliest come first. */
  readonly groups: readonly Steps[];
  /** How long each step takes, in picoseconds. */
  durations?(steps: Steps): Promise<number[]>;
  /** Scripts in which the step at `index` sets fewer modes, or is a more ordinary one. */
  plainer?(steps: Steps, index: number): Promise<Steps[]>;
  /** Scripts of the same length that reach the end of the step at `index` by a shorter way. */
  shortcuts?(steps: Steps, index: number): Promise<Steps[]>;
}

export interface Shrunk {
  readonly steps: Steps;
  /** The time ran out, and these steps are the best so far. */
  readonly timedOut: boolean;
  /** Every group of the hints was tried before that. */
  readonly groupsTried: boolean;
}

/** Bytes in a step that are few enough to try dropping one by one, and instructions that one line may hold. */
const FEW_BYTES = 16;
const MERGED_INSTRUCTIONS = 4;
/** A script that keeps more steps than this may need most of them only for the time that they take. */
const FEW_STEPS = 10;

/** The least number from `min` up that passes, as fast-check's shrinker finds it. `value` is known to pass. */
async function least(min: number, value: number, test: Test<number>): Promise<number> {
  if (value <= min) return value;
  const numbers = integer({ min, max: value });
  let best = value;
  let candidates = numbers.shrink(value, undefined);
  for (let next = candidates.next(); !next.done; next = candidates.next()) {
    if (!(await test(next.value.value))) continue;
    best = next.value.value;
    candidates = numbers.shrink(best, next.value.context);
  }
  return best;
}

/** Delta debugging: drops ever smaller stretches, last first. fast-check's arrays drop only from the front, or singly. */
async function dropItems<Item>(
  items: readonly Item[],
  test: Test<readonly Item[]>,
  stopped: () => boolean = () => false,
): Promise<void> {
  let kept = items;
  for (let size = kept.length >> 1; size >= 1; size = Math.min(size >> 1, Math.ceil(kept.length / 2))) {
    for (let end = kept.length; end > 0 && !stopped(); end -= size) {
      const candidate = [...kept.slice(0, Math.max(0, end - size)), ...kept.slice(end)];
      if (candidate.length > 0 && (await test(candidate))) kept = candidate;
    }
  }
}

/** One step that does the work of two neighbours, if there is one. */
function joined(first: Step, second: Step): Step | undefined {
  if (first.op !== second.op) return undefined;
  if ('bytes' in first && 'bytes' in second) {
    const bytes = [...first.bytes, ...second.bytes];
    return first.op === 'data' || bytes.length <= MERGED_INSTRUCTIONS ? { ...first, bytes } : undefined;
  }
  if ((first.op === 'frames' || first.op === 'clocks' || first.op === 'read') && 'count' in second) {
    return { ...first, count: Math.round((first.count + second.count) * 100) / 100 };
  }
  return undefined;
}

class Shrinker {
  private readonly refused = new Set<string>();
  /** Counts the candidates that were kept. */
  changes = 0;
  timedOut = false;

  constructor(
    public steps: Steps,
    private readonly fails: Test<Steps>,
    private readonly expired: () => boolean,
  ) {}

  /** Nothing after the mismatch matters, and every later trial is quicker without it. */
  async dropTail(): Promise<void> {
    const { steps } = this;
    await least(1, steps.length, (length) => this.adopt(steps.slice(0, length)));
  }

  /** Drops each group of steps whole. What is left needs every group that it still has. */
  async dropGroups(groups: readonly Steps[]): Promise<void> {
    for (const group of groups) {
      const dropped = new Set(group);
      await this.adopt(this.steps.filter((step) => !dropped.has(step)));
    }
  }

  /** Takes each shortcut that is offered for the script as it then stands. */
  async takeShortcuts(shortcuts: NonNullable<Hints['shortcuts']>): Promise<void> {
    for (let index = this.steps.length - 1; index > 0 && !this.timedOut; index--) {
      for (const candidate of await shortcuts(this.steps, index)) if (await this.adopt(candidate)) break;
    }
  }

  async makePlainer(plainer: NonNullable<Hints['plainer']>): Promise<void> {
    for (let index = this.steps.length - 1; index > 0 && !this.timedOut; ) {
      const before = this.changes;
      for (const candidate of await plainer(this.steps, index)) if (await this.adopt(candidate)) break;
      if (this.changes === before) index--;
    }
  }

  async dropSteps(): Promise<void> {
    await dropItems(
      this.steps,
      (steps) => this.adopt(steps),
      () => this.timedOut,
    );
  }

  /** Puts waits in the place of steps that only bring a later one to the moment at which it fails. */
  async idleSteps(durations: readonly number[]): Promise<void> {
    const { steps } = this;
    const busy = [...durations.keys()].filter((at) => ['cmd', 'data', 'read', 'status'].includes(steps[at].op));
    const keepingOnly = (kept: readonly number[]): Steps => {
      const idle = new Set(busy);
      for (const at of kept) idle.delete(at);
      const candidate: Step[] = [];
      for (const [at, step] of steps.entries()) {
        const last = candidate.at(-1);
        if (!idle.has(at)) candidate.push(step);
        else if (last?.op !== 'wait') candidate.push({ op: 'wait', picoseconds: durations[at] });
        else candidate[candidate.length - 1] = { op: 'wait', picoseconds: last.picoseconds + durations[at] };
      }
      return candidate;
    };
    await dropItems(
      busy,
      (kept) => this.adopt(keepingOnly(kept)),
      () => this.timedOut,
    );
  }

  /** Some steps can go only together: a change and its undoing, or the two bytes of an instruction. */
  async dropPairs(): Promise<void> {
    for (let first = this.steps.length - 2; first > 0 && !this.timedOut; first--) {
      for (const gap of [1, 2]) await this.adopt(this.steps.filter((_, at) => at !== first && at !== first + gap));
    }
  }

  /** A long last wait shows the mismatch wherever the steps before it leave the scan, which lets more of them go. */
  async padEnd(): Promise<void> {
    await this.adopt([...this.steps, { op: 'frames', count: 4 }]);
  }

  async join(ops: readonly Step['op'][]): Promise<void> {
    for (let index = 0; index < this.steps.length - 1 && !this.timedOut; ) {
      const { steps } = this;
      const both = ops.includes(steps[index].op) ? joined(steps[index], steps[index + 1]) : undefined;
      if (!(both && (await this.adopt(steps.toSpliced(index, 2, both))))) index++;
    }
  }

  async trimBytes(): Promise<void> {
    for (const [index, step] of this.steps.entries()) {
      if (this.timedOut) return;
      if (step.op !== 'cmd' && step.op !== 'data') continue;
      let { bytes } = step;
      const use: Test<readonly number[]> = async (candidate) => {
        const kept = await this.adopt(this.steps.with(index, { ...step, bytes: candidate }));
        if (kept) bytes = candidate;
        return kept;
      };
      await least(1, bytes.length, (length) => use(step.bytes.slice(0, length)));
      const head = bytes;
      await least(1, head.length, (length) => use(head.slice(-length)));
      if (bytes.length <= FEW_BYTES) await dropItems(bytes, use);
      // Bytes that only move the address along read best as one byte, repeated.
      if (step.op === 'data' && bytes.length > 3) await use(bytes.map(() => bytes[bytes.length - 1]));
    }
  }

  async trimCounts(): Promise<void> {
    for (const [index, step] of this.steps.entries()) {
      if (this.timedOut) return;
      if (step.op !== 'frames' && step.op !== 'clocks' && step.op !== 'read') continue;
      await least(1, Math.ceil(step.count), (count) => this.adopt(this.steps.with(index, { ...step, count })));
    }
  }

  /** Keeps the candidate if it still fails. */
  private async adopt(candidate: Steps): Promise<boolean> {
    this.timedOut ||= this.expired();
    if (this.timedOut) return false;
    const key = candidate.map(formatStep).join('\n');
    if (key === this.steps.map(formatStep).join('\n')) return true;
    if (this.refused.has(key)) return false;
    if (!(await this.fails(candidate))) {
      this.refused.add(key);
      return false;
    }
    this.steps = candidate;
    this.changes++;
    return true;
  }
}

/**
 * The smallest script found for which `fails` holds, as it does for `steps`. With `hints`, each instruction keeps a
 * step of its own, so that one of them can be blamed.
 */
export async function shrink(steps: Steps, fails: Test<Steps>, expired: () => boolean, hints?: Hints): Promise<Shrunk> {
  const shrinker = new Shrinker(steps, fails, expired);
  if (!hints) await shrinker.dropTail();
  await shrinker.padEnd();
  await shrinker.dropGroups(hints?.groups ?? []);
  const groupsTried = !shrinker.timedOut;
  for (let before = -1; before < shrinker.changes; ) {
    before = shrinker.changes;
    await shrinker.dropSteps();
    if (hints?.durations && shrinker.steps.length > FEW_STEPS && !shrinker.timedOut) {
      await shrinker.idleSteps(await hints.durations(shrinker.steps));
    }
    await shrinker.join(['frames', 'clocks', 'read', 'data']);
    if (hints?.plainer) await shrinker.makePlainer(hints.plainer);
    await shrinker.trimBytes();
    if (hints?.shortcuts) await shrinker.takeShortcuts(hints.shortcuts);
    await shrinker.dropPairs();
  }
  // Last, since a wait that is only just long enough keeps other steps from going.
  await shrinker.trimCounts();
  if (!hints) await shrinker.join(['cmd']);
  return { steps: shrinker.steps, timedOut: shrinker.timedOut, groupsTried };
}
