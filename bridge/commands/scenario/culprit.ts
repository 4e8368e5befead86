/**
 * Finds the step of a shrunk script that sets its failure off. Every step is needed, but most only prepare the failure
 * or let it be seen. Those can be delayed or reordered, and the design fails all the same.
 */
import { range } from '../../../models/format.js';
import type { Step } from '../../../models/steps.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import { type Effects, effectsOf, isWait, type Role, tableOf } from '../../stimulus/effects.js';
import type { Stage } from '../../stimulus/rehearse.js';

type Steps = readonly Step[];

export const onBus = ({ pin }: Mismatch): boolean => pin.startsWith('DB');
export const isBlinkTiming = ({ rule, around }: Mismatch): boolean => rule === 'blink' && !around;

/** A shrunk script and its failure. */
export interface Case {
  readonly stage: Stage;
  readonly steps: Steps;
  readonly effects: Effects;
  readonly mismatch: Mismatch;
  /** Whether other steps, which are as legal, do not fail in this way. False once there is no time left to find out. */
  passes(steps: Steps): Promise<boolean>;
  /** The first mismatch of any kind under other steps, if they are legal and there is time. */
  mismatchOf(steps: Steps): Promise<Mismatch | undefined>;
  expired(): boolean;
}

export interface Culprit {
  readonly index: number;
  /** It takes too long; it fails at one moment of the scan; it does harm as it is sent; or it leaves a state that fails. */
  readonly how: 'slow' | 'moment' | 'event' | 'state';
  /** The rule of the RAM, where the step is a write that reads back wrong. */
  readonly ram?: string;
}

/** Longer than a line or an instruction, and no whole number of lines. */
const PAUSE: Step = { op: 'frames', count: 0.37 };
/** The most steps, from the end of a script, that are tried in another order. */
const MOST_MOVED = 16;

const moved = <Item>(items: readonly Item[], from: number, to: number): Item[] =>
  items.toSpliced(from, 1).toSpliced(to, 0, items[from]);

/** A shrunk script ends just as its failure shows, which a changed one may need longer for. */
export function lastLook(mismatch: Mismatch, { chip: { blink } }: Stage): Step[] {
  if (onBus(mismatch)) return [];
  const phase: Step[] = blink && isBlinkTiming(mismatch) ? [{ op: blink.unit, count: blink.max }] : [];
  return [...phase, { op: 'frames', count: 3 }];
}

class Search {
  private readonly roles: readonly Role[];
  /** The steps after the first reset are suspects, up to but not including a read that fails. */
  private readonly start: number;
  private readonly end: number;
  private readonly shown: string;
  /** Steps that fail only in their place, and how early each of the others was seen to fail too. */
  private readonly bound = new Set<number>();
  private readonly earliest = new Map<number, number>();

  constructor(private readonly subject: Case) {
    const { steps, effects, mismatch } = subject;
    this.roles = effects.steps.map(({ role }) => role);
    this.start = steps.findIndex(({ op }) => op === 'reset') + 1;
    const last = steps.findLastIndex((step) => !isWait(step));
    this.end = onBus(mismatch) && !['cmd', 'data'].includes(steps[last].op) ? last : last + 1;
    this.shown = this.shownBy(effects);
  }

  async find(): Promise<Culprit | undefined> {
    const timed = await this.byTiming();
    if (timed) return timed;
    const action = this.last(
      (at) => this.roles[at] === 'framing' || (this.roles[at] === 'action' && !this.mayPassTime(at)),
    );
    await this.reorder(Math.max(action ?? 0, this.end - MOST_MOVED, this.start - 1) + 1);
    const isEvent = (at: number): boolean => this.bound.has(at) && !this.onlyReveals(at);
    // An access after a faulty instruction is bound to its place too, but only carries the harm further.
    const event = this.last((at) => isEvent(at) && this.roles[at] !== 'access') ?? action ?? this.last(isEvent);
    if (event !== undefined) return { index: event, how: 'event' };
    const state = this.last((at) => ['mode', 'undo'].includes(this.roles[at]) && !this.onlyReveals(at));
    const stored = state === undefined ? undefined : await this.badlyStored();
    if (stored) return stored;
    const index = state ?? this.withNoMode();
    return index === undefined ? undefined : { index, how: 'state' };
  }

  /** In a script that stayed long, an early instruction that changes nothing is likely to be there for its duration. */
  private mayPassTime(at: number): boolean {
    const { name, changed } = this.subject.effects.steps[at];
    return (
      at < this.end - MOST_MOVED / 2 && changed.length === 0 && !(name in tableOf(this.subject.stage.chip).actions)
    );
  }

  private last(test: (index: number) => boolean): number | undefined {
    return range(this.end).findLast((at) => at !== this.start - 1 && test(at));
  }

  private passes(steps: Steps): Promise<boolean> {
    return this.subject.passes([...steps, ...lastLook(this.subject.mismatch, this.subject.stage)]);
  }

  /** What the model requires of the pins that fail. */
  private shownBy({ reads, picture }: Effects): string {
    return onBus(this.subject.mismatch) ? `${reads.at(-1)?.value}` : picture();
  }

  /** The last step that passes if it comes late, or the one before it if only the gap between the two matters. */
  private async byTiming(): Promise<Culprit | undefined> {
    const { steps, mismatch } = this.subject;
    if (isBlinkTiming(mismatch)) return undefined;
    const sent = range(steps.length).filter((at) => at >= this.start && this.roles[at] !== 'idle');
    const passesPaused = (late: readonly number[]): Promise<boolean> => {
      const paused = new Set(late);
      return this.passes(steps.flatMap((step, at) => (paused.has(at) ? [PAUSE, step] : [step])));
    };
    if (sent.length === 0 || !(await passesPaused(sent))) return undefined;
    let [low, high] = [0, sent.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (await passesPaused(sent.slice(middle))) low = middle;
      else high = middle;
    }
    if (this.subject.expired()) return undefined;
    const index = sent[low];
    const backToBack = this.roles[index - 1] !== 'idle' && index > 0;
    if (backToBack && !(await passesPaused([index - 1]))) return { index: index - 1, how: 'slow' };
    return { index, how: 'moment' };
  }

  /** Tries the steps from `first` on in other orders that mean the same to the model. */
  private async reorder(first: number): Promise<void> {
    const { roles, end } = this;
    for (let at = end - 1; at >= first; at--) {
      if (roles[at] === 'idle') continue;
      if ((await this.isNeedless(at)) || (await this.needsRepeating(at))) this.bound.add(at);
      else if (!this.isPlainAccess(at)) await this.tryEarlier(at);
    }
    for (let at = end - 2; at >= Math.max(this.start, end - MOST_MOVED); at--) {
      if (roles[at] === 'mode') await this.tryLater(at, first);
    }
  }

  /** An access after the last mode has ended can only show what that mode left behind. */
  private isPlainAccess(at: number): boolean {
    const { steps } = this.subject.effects;
    const ended = this.last((other) => other < at && this.roles[other] === 'undo') !== undefined;
    return this.roles[at] === 'access' && ended && steps[at].unusual === 0;
  }

  /** The failure needs the step, though the model has no use for it. */
  private async isNeedless(at: number): Promise<boolean> {
    const { steps, effects, stage } = this.subject;
    const { role, changed } = effects.steps[at];
    if (role !== 'access' && role !== 'address') return false;
    if (changed.length > 0 && steps[at].op !== 'read') return false;
    return this.shownBy(await effectsOf(steps.toSpliced(at, 1), stage)) === this.shown;
  }

  /** An instruction that changes the instruction set works only when it is sent again. */
  private async needsRepeating(at: number): Promise<boolean> {
    const { steps, effects, stage } = this.subject;
    const { paging } = tableOf(stage.chip);
    if (!paging || !effects.steps[at].changed.includes(paging.register)) return false;
    return this.passes(steps.toSpliced(at, 0, steps[at]));
  }

  private async tryEarlier(at: number): Promise<void> {
    const { steps } = this.subject;
    const lastReset = steps.findLastIndex(({ op }, index) => op === 'reset' && index < at);
    for (let to = Math.max(lastReset + 1, at - MOST_MOVED); to < at; to++) {
      if (!(await this.meansTheSame(at, to))) continue;
      if (!(await this.passes(moved(steps, at, to)))) this.earliest.set(at, to);
      else this.bound.add(this.roles[at] === 'setup' ? await this.hurtWithout(at, to) : at);
      return;
    }
  }

  /** A set-up step passes if it comes early. Either it does harm, or a step before it does not work without it. */
  private async hurtWithout(at: number, early: number): Promise<number> {
    const { steps } = this.subject;
    if (!(await this.passes(steps.toSpliced(early, 0, steps[at])))) return at;
    return this.last((other) => other >= early && other < at && !['idle', 'setup'].includes(this.roles[other])) ?? at;
  }

  /** Finds the step that fails only once this mode is set, if there is one from `first` on. */
  private async tryLater(at: number, first: number): Promise<void> {
    const places: number[] = [];
    for (let to = at + 1; to < this.end && this.roles[to] !== 'idle'; to++) {
      if (await this.meansTheSame(at, to)) places.push(to);
    }
    const passesAt = (to: number): Promise<boolean> => this.passes(moved(this.subject.steps, at, to));
    const latest = places.at(-1);
    if (latest === undefined || latest < first || !(await passesAt(latest))) return;
    for (const to of places) {
      if (to !== latest && !(await passesAt(to))) continue;
      // The mode may have had to pass a change of instruction set as well.
      const crossed = this.last((other) => other > at && other <= to && this.roles[other] !== 'setup') ?? -1;
      if (crossed >= first && !this.isPlainAccess(crossed)) this.bound.add(crossed);
      return;
    }
  }

  private async meansTheSame(from: number, to: number): Promise<boolean> {
    const { steps, effects, stage } = this.subject;
    if (this.subject.expired()) return false;
    const other = await effectsOf(moved(steps, from, to), stage);
    const meaning = (order: Effects['steps'], { steps: all, objections }: Effects): string =>
      JSON.stringify([order.map(({ instructions }) => instructions), all.at(-1)?.registers, objections]);
    const same = meaning(moved(effects.steps, from, to), effects) === meaning(other.steps, other);
    return same && this.shownBy(other) === this.shown;
  }

  /** The step ends a mode, and some other step had to come while that mode was on. */
  private onlyReveals(at: number): boolean {
    const { steps } = this.subject.effects;
    if (steps[at].role !== 'undo') return false;
    const ended = (mode: string): boolean => steps[at].modes.includes(mode);
    const opened = this.last((other) => other < at && steps[other].modes.some(ended)) ?? at;
    const mustBeInside = (other: number): boolean =>
      this.bound.has(other) || (steps[other].role === 'mode' && (this.earliest.get(other) ?? other) > opened);
    return this.last((other) => other > opened && other < at && mustBeInside(other)) !== undefined;
  }

  /** A write that reads back wrong with no mode set. The modes then only bring its byte onto the glass. */
  private async badlyStored(): Promise<Culprit | undefined> {
    const { steps, stage, mismatch, mismatchOf } = this.subject;
    const { home, rams, general } = tableOf(stage.chip);
    if (!mismatch.around) return undefined;
    const plain = range(steps.length).filter((at) => !['idle', 'mode', 'undo'].includes(this.roles[at]));
    const readBack: Step[] = [...plain.map((at) => steps[at]), { op: 'cmd', bytes: home }];
    for (const index of plain.filter((at) => at >= this.start)) {
      const step = steps[index];
      // One read more, for a chip whose first read is a dummy.
      readBack.push(step.op === 'data' ? { op: 'read', count: step.bytes.length + 1 } : step);
      const found = step.op === 'data' && (await mismatchOf(readBack));
      if (!found || !onBus(found) || !found.guessed) continue;
      const ram = Object.keys(rams).find((name) => found.message.includes(name));
      return { index, how: 'event', ram: ram ? rams[ram] : general[0] };
    }
    return undefined;
  }

  /** A wrong dot comes from the last access, and a wrong first read of what was never written comes from reset. */
  private withNoMode(): number | undefined {
    const { steps, effects, mismatch } = this.subject;
    if (onBus(mismatch)) {
      const asResetLeftIt = effects.reads.length === 1 && steps.every(({ op }) => op !== 'data');
      return asResetLeftIt && this.start > 0 ? this.start - 1 : undefined;
    }
    return mismatch.around || mismatch.scan ? this.last((at) => this.roles[at] === 'access') : undefined;
  }
}

/** Nothing, if no step stands out from the scoreboard's own choice. */
export async function findCulprit(subject: Case): Promise<Culprit | undefined> {
  const { mismatch } = subject;
  // Data that is late, or a bus that is not let go, is the fault of that very read.
  if (onBus(mismatch) && !mismatch.guessed) return undefined;
  return new Search(subject).find();
}
