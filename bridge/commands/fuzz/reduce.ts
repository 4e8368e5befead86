import { plural } from '../../base/units.js';
import type { ScenarioResult } from '../../report/result.js';
import type { SavedScript, Trial } from '../scenario/trial.js';

/** A run that did not pass, as it is to be reported. */
export interface Failure {
  readonly result: ScenarioResult;
  readonly script: SavedScript;
  /** Its steps, if it has been shrunk. */
  readonly steps?: number;
  readonly notes: readonly string[];
}

export interface Reduction {
  /** Such as `fuzz-1-17`, and `Run 17 of seed 1`. */
  readonly name: string;
  readonly origin: string;
  readonly seconds: number;
  /** Gets the failure as soon as its whole script is on disk, in case shrinking is interrupted. */
  onSaved(failure: Failure): void;
  onProgress(share: number, text: string): void;
}

/** Saves a run that did not pass, and shrinks it to a script that breaks the same rule. */
export async function reduce(trial: Trial, found: ScenarioResult, reduction: Reduction): Promise<Failure> {
  const { name, origin, seconds } = reduction;
  const original = trial.run.steps;
  const full = await trial.save(`${name}-full`, original, [`${origin}, as it was generated.`]);
  const unshrunk: Failure = { result: { ...found, again: full.again }, script: full, notes: [] };
  reduction.onSaved(unshrunk);
  // Each trial of a simulator that hangs would cost a whole time-out.
  if (found.verdict === 'error') return unshrunk;

  const { rule } = found.mismatches[0];
  const { shrink } = await import('../../stimulus/shrink.js');
  const started = performance.now();
  const share = (): number => (performance.now() - started) / (1000 * seconds);
  const expired = (): boolean => seconds === 0 || share() >= 1;
  let length = original.length;
  const { steps, timedOut } = await shrink(
    original,
    async (candidate) => {
      const fails = (await trial.brokenRule(candidate)) === rule;
      if (fails) length = candidate.length;
      reduction.onProgress(share(), `shrinking: ${plural(length, 'step')} left of ${original.length}`);
      return fails;
    },
    expired,
  );
  const comment = [`${origin}, shrunk from ${plural(original.length, 'step')}. The design breaks the rule ${rule}.`];
  const script = await trial.save(name, steps, comment);
  const result = await trial.rerun(script);
  if (result.verdict === 'pass') {
    return { ...unshrunk, notes: [`${script.path} passed when it was run again, so the design is not repeatable.`] };
  }
  const notes = timedOut ? ['Shrinking ran out of time. A longer --shrink-time may give a shorter script.'] : [];
  if (trial.stage.chip.rules[rule]?.kind === 'ruled') {
    // A mismatch is blamed on the mode that the chip is in, and a waiver is offered, even where the mode is not the cause.
    const least = await shrink(steps, async (candidate) => (await trial.brokenRule(candidate)) !== undefined, expired);
    const other = await trial.brokenRule(least.steps);
    if (other !== undefined && other !== rule) {
      const { path } = await trial.save(`${name}-${other}`, least.steps, [
        `${origin}, shrunk until it broke ${other}.`,
      ]);
      notes.push(`With still less, the design breaks ${other}, which may be the real cause: see ${path}.`);
    }
  }
  return { result, script, steps: steps.length, notes };
}
