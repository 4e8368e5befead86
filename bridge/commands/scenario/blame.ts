/**
 * Finds the cause of a failure by experiment. The scenario is shrunk until every step is needed, and the rule and the
 * step to blame are taken from what is left.
 */

import type { Step } from '../../../models/steps.js';
import { InputError, ToolError } from '../../base/errors.js';
import { isFile } from '../../base/paths.js';
import { plural } from '../../base/units.js';
import type { Scope } from '../../config/choose.js';
import type { ScenarioResult } from '../../report/result.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import type { Outcome } from '../../scoreboard/outcome.js';
import { type Design, keepingLoaded } from '../../sim/design.js';
import { hintsFor, isWait, oneInstructionEach, plainSteps, setsAddress, stepsUntil } from '../../stimulus/dissect.js';
import { rehearse } from '../../stimulus/rehearse.js';
import type { Scenario } from '../../stimulus/scenarios.js';
import { parseScript } from '../../stimulus/script.js';
import { type Shrunk, shrink } from '../../stimulus/shrink.js';
import { type Cause, causeOf } from '../../stimulus/step-log.js';
import type { ScenarioOptions } from './scenario-run.js';
import { Trial } from './trial.js';

type Steps = readonly Step[];

/** The most steps, from the end of a script, that are tried as its cause. */
const MOST_SUSPECTS = 24;

export interface BlameOptions extends ScenarioOptions {
  again(scenario: Scenario): string[];
  /** The longest to spend on shrinking. */
  readonly seconds: number;
}

const onBus = ({ pin }: Mismatch): boolean => pin.startsWith('DB');
const rulesOf = (objections: readonly string[]): string[] => objections.map((text) => text.split(':')[0]);

const resetsFirst = (steps: Steps): boolean => steps.find(({ op }) => op !== 'host' && op !== 'pin')?.op === 'reset';

/** What a mismatch is about. A design may have several faults, and shrinking must not slip from one to another. */
function subjectOf(mismatch: Mismatch): string {
  if (mismatch.around) return 'a dot';
  if (onBus(mismatch)) return 'the bus';
  return mismatch.rule === 'design-error' ? 'an assertion' : 'the scan';
}

/** Nothing, if the steps do not fail when they are run again. */
async function shrinkFailure(trial: Trial, mismatch: Mismatch, expired: () => boolean): Promise<Shrunk | undefined> {
  const { stage } = trial;
  const whole = trial.run.steps;
  // A script that a datasheet forbids may be shrunk, but not into one that is forbidden for a further reason.
  const tolerated = rulesOf((await rehearse(whole, stage)).objections);
  const fails = async (steps: Steps): Promise<boolean> => {
    if (resetsFirst(whole) && !resetsFirst(steps)) return false;
    if (rulesOf((await rehearse(steps, stage)).objections).some((rule) => !tolerated.includes(rule))) return false;
    const found = await trial.firstMismatch(steps);
    return found !== undefined && subjectOf(found) === subjectOf(mismatch);
  };
  const head = await stepsUntil(whole, mismatch.time, stage);
  // The cut is too early where the host polled, and the split hides a fault that needs one chip select for two bytes.
  for (const steps of [await oneInstructionEach(head, stage), await oneInstructionEach(whole, stage), whole]) {
    if (await fails(steps)) return shrink(steps, fails, expired, await hintsFor(steps, stage));
    if (expired()) break;
  }
  return undefined;
}

/** Whether the model requires anything of the kind of pin that is wrong. */
function canShow({ tally, reads }: Outcome, mismatch: Mismatch, coms: number): boolean {
  if (onBus(mismatch)) return reads.some((byte) => byte !== 'xx');
  if (mismatch.scan !== undefined && tally.locked === 0) return false;
  return !mismatch.around || tally.required > coms * tally.locked;
}

/**
 * The last step that does more than let the failure be seen, as turning the display on does. With none, a wrong dot is
 * put down to the last write, and anything else is left to the scoreboard's own choice.
 */
async function culprit(trial: Trial, steps: Steps, mismatch: Mismatch): Promise<number | undefined> {
  if (onBus(mismatch) && !mismatch.guessed) return undefined;
  const { instructions } = await rehearse(steps, trial.stage);
  const coms = trial.stage.chip.com.length;
  const firstReset = steps.findIndex(({ op }) => op === 'reset');
  for (let index = steps.length - 1; index > Math.max(firstReset, steps.length - MOST_SUSPECTS); index--) {
    const step = steps[index];
    if (isWait(step) || ['data', 'read', 'status', 'host'].includes(step.op)) continue;
    if (step.op === 'cmd' && instructions[index].every(setsAddress)) continue;
    if (canShow(await trial.required(steps.toSpliced(index, 1)), mismatch, coms)) return index;
  }
  const lastWrite = steps.findLastIndex(({ op }) => op === 'data');
  return mismatch.around && lastWrite >= 0 ? lastWrite : undefined;
}

/** A waivable rule is named only if its waiver cures the failure, or if the script cannot do without its mode. */
async function testedRule(trial: Trial, steps: Steps, mismatch: Mismatch): Promise<Partial<Mismatch>> {
  const { rules } = trial.stage.chip;
  const { rule } = mismatch;
  const ruled = Object.keys(rules).filter((name) => rules[name].kind === 'ruled');
  const curing = await trial.curingWaivers(steps, mismatch.guessed ? ruled : ruled.filter((name) => name === rule));
  if (curing.length > 0) return { rule: curing.includes(rule) ? rule : curing[0] };
  return { rule, failsWaived: ruled.includes(rule) || undefined };
}

async function causeAt(trial: Trial, steps: Steps, index: number): Promise<Cause> {
  const { instructions } = await rehearse(steps, trial.stage);
  return { ...causeOf(steps[index]), instruction: instructions[index].join('; ') || undefined };
}

async function blame(trial: Trial, result: ScenarioResult, seconds: number): Promise<ScenarioResult> {
  const end = performance.now() + 1000 * seconds;
  const [first, ...others] = result.mismatches;
  const shrunk = await shrinkFailure(trial, first, () => performance.now() >= end);
  if (!shrunk?.groupsTried) return result;
  const { steps, timedOut } = shrunk;
  const script = await trial.save(`${result.id}.shrunk`, steps, [
    `The failure of ${result.id}, shrunk from ${plural(trial.run.steps.length, 'step')}.`,
  ]);
  const saved = parseScript(script.text, script.path).steps;
  // The lines of the saved script stand in for those that a generated step does not have.
  const placed = steps.map((step, index) =>
    step.where && isFile(step.where.file) ? step : { ...step, where: saved[index].where },
  );
  const mismatch = await trial.firstMismatch(placed);
  if (!mismatch) return result;
  const index = await culprit(trial, placed, mismatch);
  const after = index === undefined ? mismatch.after : await causeAt(trial, placed, index);
  return {
    ...result,
    mismatches: [{ ...first, ...(await testedRule(trial, placed, mismatch)), after, guessed: undefined }, ...others],
    files: { ...result.files, script: script.path },
    shrunk: {
      text: script.text,
      steps: steps.length,
      message: mismatch.message,
      timedOut,
      playback: await trial.playbackOf(script),
    },
  };
}

/**
 * A failed result with a short script, and with the rule and the step that this script shows. It comes back as it was if
 * the failure does not repeat, or if the time runs out before every mode has been tried.
 */
export async function blameScenario(
  design: Design,
  scope: Scope,
  scenario: Scenario,
  failure: ScenarioResult,
  options: BlameOptions,
): Promise<ScenarioResult> {
  const steps = plainSteps(scenario.actions);
  if (!steps) return failure;
  const run = { bus: scenario.bus, steps, stateSeed: options.seed ?? 1 };
  // A font that is being learnt starts afresh in each trial, as it will when the short script is run by itself.
  const trialOn = (loaded: Design): Trial =>
    new Trial(loaded, { ...scope, pins: scenario.pins }, run, { ...options, rom: undefined }, options.again);
  try {
    return await keepingLoaded(design, (loaded) => blame(trialOn(loaded), failure, options.seconds));
  } catch (error) {
    // The verdict matters more than its explanation.
    if (!(error instanceof InputError || error instanceof ToolError)) throw error;
    const warning = { time: 0, rule: 'shrinking', message: error.message, count: 1 };
    return { ...failure, warnings: [...failure.warnings, warning] };
  }
}
