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
import { type Design, keepingLoaded } from '../../sim/design.js';
import { hintsFor, oneInstructionEach, plainSteps, stepsUntil } from '../../stimulus/dissect.js';
import { effectsOf, isWait } from '../../stimulus/effects.js';
import { rehearse } from '../../stimulus/rehearse.js';
import type { Scenario } from '../../stimulus/scenarios.js';
import { parseScript } from '../../stimulus/script.js';
import { type Shrunk, shrink } from '../../stimulus/shrink.js';
import { type Cause, causeOf } from '../../stimulus/step-log.js';
import { brokenRule } from './broken-rule.js';
import { type Case, findCulprit, isBlinkTiming, lastLook, onBus } from './culprit.js';
import type { ScenarioOptions } from './scenario-run.js';
import { Trial } from './trial.js';

type Steps = readonly Step[];

/** The rest of the time is kept for the experiments on the short script. */
const SHRINKING_SHARE = 0.75;

export interface BlameOptions extends ScenarioOptions {
  again(scenario: Scenario): string[];
  /** The longest to spend on shrinking and on experiments. */
  readonly seconds: number;
}

const rulesOf = (objections: readonly string[]): string[] => objections.map((text) => text.split(':')[0]);

const resetsFirst = (steps: Steps): boolean => steps.find(({ op }) => op !== 'host' && op !== 'pin')?.op === 'reset';

/** What a mismatch is about. A design may have several faults, and shrinking must not slip from one to another. */
function subjectOf(mismatch: Mismatch): string {
  if (mismatch.around) return 'a dot';
  if (onBus(mismatch)) return 'the bus';
  return mismatch.rule === 'design-error' ? 'an assertion' : 'the scan';
}

type Test = (steps: Steps) => Promise<boolean>;

/** Gives the first mismatch under other steps, if they are as legal as the scenario's own. */
async function legalTrials(trial: Trial): Promise<Case['mismatchOf']> {
  const { stage } = trial;
  const whole = trial.run.steps;
  // A script that a datasheet forbids may be shrunk, but not into one that is forbidden for a further reason.
  const tolerated = rulesOf((await rehearse(whole, stage)).objections);
  return async (steps) => {
    if (resetsFirst(whole) && !resetsFirst(steps)) return undefined;
    if (rulesOf((await rehearse(steps, stage)).objections).some((rule) => !tolerated.includes(rule))) return undefined;
    return trial.firstMismatch(steps);
  };
}

/** Nothing, if the steps do not fail when they are run again. */
async function shrinkFailure(
  trial: Trial,
  mismatch: Mismatch,
  fails: Test,
  expired: () => boolean,
): Promise<Shrunk | undefined> {
  const { stage } = trial;
  const whole = trial.run.steps;
  let head = await stepsUntil(whole, mismatch.time, stage);
  // A cell that never blinks shows in one long wait, with none of the steps that showed it sooner.
  if (isBlinkTiming(mismatch)) {
    head = [...head.slice(0, head.findLastIndex((step) => !isWait(step)) + 1), ...lastLook(mismatch, stage)];
  }
  // The cut is too early where the host polled, and the split hides a fault that needs one chip select for two bytes.
  for (const steps of [await oneInstructionEach(head, stage), await oneInstructionEach(whole, stage), whole]) {
    if (await fails(steps)) return shrink(steps, fails, expired, await hintsFor(steps, stage));
    if (expired()) break;
  }
  return undefined;
}

function causeAt({ steps, effects }: Case, index: number): Cause {
  return { ...causeOf(steps[index]), instruction: effects.steps[index].instructions.join('; ') || undefined };
}

async function blame(trial: Trial, result: ScenarioResult, seconds: number): Promise<ScenarioResult> {
  const start = performance.now();
  const spent = (): number => (performance.now() - start) / (1000 * seconds);
  const [first, ...others] = result.mismatches;
  const tried = await legalTrials(trial);
  const fails: Test = async (steps) => {
    const found = await tried(steps);
    return found !== undefined && subjectOf(found) === subjectOf(first);
  };
  const shrunk = await shrinkFailure(trial, first, fails, () => spent() >= SHRINKING_SHARE);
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
  const { stage } = trial;
  const expired = (): boolean => spent() >= 1;
  const subject: Case = {
    stage,
    steps: placed,
    effects: await effectsOf(placed, stage),
    mismatch,
    passes: async (other) => !expired() && !(await fails(other)),
    mismatchOf: async (other) => (expired() ? undefined : tried(other)),
    expired,
  };
  const culprit = await findCulprit(subject);
  const after = culprit ? causeAt(subject, culprit.index) : mismatch.after;
  return {
    ...result,
    mismatches: [
      { ...first, ...(await brokenRule(trial, subject, culprit, first)), after, guessed: undefined },
      ...others,
    ],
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
