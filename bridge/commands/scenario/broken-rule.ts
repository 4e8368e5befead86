/** Names the rule that a shrunk script breaks, from its symptom and its culprit together. */
import type { Mismatch } from '../../scoreboard/findings.js';
import { type Effect, effectsOf, isWait, tableOf } from '../../stimulus/effects.js';
import { type Case, type Culprit, onBus } from './culprit.js';
import type { Trial } from './trial.js';

type Rules = (string | undefined)[];

/** The rules of the modes that a step changes. A read shows nothing of a mode of the picture. */
function modeRules({ stage, mismatch }: Case, { modes }: Effect): string[] {
  const { accessModes, pictureModes } = tableOf(stage.chip);
  const rules = Object.entries({ ...accessModes, ...(mismatch.around && pictureModes) });
  return rules.flatMap(([mode, rule]) => (modes.includes(mode) ? [rule] : []));
}

/** The rules that govern what the culprit does, the closest first. */
function ownRules(subject: Case, { index, how, ram }: Culprit): Rules {
  const { chip, bus } = subject.stage;
  const { actions, framing } = tableOf(chip);
  const [step, effect] = [subject.steps[index], subject.effects.steps[index]];
  if (ram) return [ram];
  if (how === 'slow' && bus.busyFlag) return ['status'];
  if (effect.role === 'framing') return [framing[bus.name]];
  if (step.op === 'clock') return ['clock-source'];
  return [actions[effect.name], ...modeRules(subject, effect)];
}

/** The rules of all the modes that the script cannot do without, the latest first. */
function neededRules(subject: Case): Rules {
  const { steps } = subject.effects;
  const { stop } = tableOf(subject.stage.chip);
  const stopped = stop && steps.some(({ registers }) => (registers[stop.register] ?? 0) >= stop.value);
  const modes = steps.filter(({ role }) => role === 'mode').flatMap((effect) => modeRules(subject, effect));
  return [...modes.toReversed(), stopped ? stop.rule : undefined];
}

/** A status read in place of the read that fails finds the address counter right. */
async function addressIsRight({ steps, stage, mismatch, passes }: Case): Promise<boolean> {
  const index = steps.findLastIndex((step) => !isWait(step));
  const read = steps[index];
  if (!onBus(mismatch) || read.op !== 'read') return false;
  const asked = steps
    .slice(0, index)
    .concat(read.count > 1 ? [{ ...read, count: read.count - 1 }] : [], { op: 'status' });
  return (await effectsOf(asked, stage)).reads.at(-1)?.index === asked.length - 1 && passes(asked);
}

/** The culprit changes the instruction set, and is not to blame merely for a mode that it sets as well. */
function isPagingAtFault(subject: Case, culprit: Culprit | undefined): boolean {
  const { paging } = tableOf(subject.stage.chip);
  if (!culprit || !paging) return false;
  const effect = subject.effects.steps[culprit.index];
  if (effect.role === 'action' || !effect.changed.includes(paging.register)) return false;
  return culprit.how === 'event' || modeRules(subject, effect).length === 0;
}

/** Some waivers leave so much unchecked that they cure failures which have nothing to do with them. */
async function withoutBystanders(curing: string[], subject: Case, culprit: Culprit | undefined): Promise<string[]> {
  const { paging, counting = [] } = tableOf(subject.stage.chip);
  const counts = curing.some((rule) => counting.includes(rule)) && !(await addressIsRight(subject));
  return curing.filter((rule) =>
    rule === paging?.rule ? isPagingAtFault(subject, culprit) : counts || !counting.includes(rule),
  );
}

/** Every rule that fits a wrong dot or a wrong byte, the likeliest first. */
function ranked(subject: Case, culprit: Culprit | undefined, curing: readonly string[]): Rules {
  const { general, sleep, paging } = tableOf(subject.stage.chip);
  const { rule } = subject.mismatch;
  const own = culprit ? ownRules(subject, culprit) : [];
  const inPlay = [general.includes(rule) ? undefined : rule, ...own, ...neededRules(subject)];
  const cures = (rules: Rules): Rules => rules.filter((each) => each && curing.includes(each));
  const byState = [...cures(inPlay), ...curing, ...inPlay, rule];
  if (!culprit || culprit.how === 'state') return byState;
  const { registers, changed } = subject.effects.steps[culprit.index];
  const asleep = sleep && registers[sleep.register] === 1 && !changed.includes(sleep.register);
  return [...cures([asleep ? sleep.rule : undefined, paging?.rule]), ...own, ...byState];
}

/** A waiver is offered only if it cures the failure. `original` is the mismatch before shrinking. */
export async function brokenRule(
  trial: Pick<Trial, 'curingWaivers'>,
  subject: Case,
  culprit: Culprit | undefined,
  original: Mismatch,
): Promise<Pick<Mismatch, 'rule' | 'failsWaived'>> {
  const { steps, mismatch } = subject;
  const { rules } = subject.stage.chip;
  const ruled = Object.keys(rules).filter((name) => rules[name].kind === 'ruled');
  const verdict = (candidates: Rules, curing: readonly string[]): Pick<Mismatch, 'rule' | 'failsWaived'> => {
    const rule = candidates.find((name) => name && name in rules) ?? mismatch.rule;
    return { rule, failsWaived: (ruled.includes(rule) && !curing.includes(rule)) || undefined };
  };
  if (mismatch.guessed) {
    const curing = await trial.curingWaivers(steps, ruled);
    return verdict(ranked(subject, culprit, await withoutBystanders(curing, subject, culprit)), curing);
  }
  // A scan that never starts says little: a short script gives it no time to be wrong in any other way.
  const scanRule = original.guessed ? undefined : original.rule;
  const closer =
    mismatch.rule === 'scan-start'
      ? [...(culprit ? ownRules(subject, culprit) : []), ...neededRules(subject), scanRule]
      : [];
  const candidates = [...closer, mismatch.rule];
  const waivable = ruled.filter((name) => candidates.includes(name));
  return verdict(candidates, await trial.curingWaivers(steps, waivable));
}
