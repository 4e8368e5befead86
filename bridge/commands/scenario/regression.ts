import { inPool } from '../../base/pool.js';
import { partialFontNotes } from '../../formats/font.js';
import type { RunResult, ScenarioResult } from '../../report/result.js';
import { pointsAtFont } from '../../scoreboard/outcome.js';
import type { Design } from '../../sim/design.js';
import type { Scenario } from '../../stimulus/scenarios.js';
import type { ScenarioOptions, SoFar } from './scenario-run.js';
import type { RunSettings } from './session-setup.js';
import { type Check, withCheckers } from './threads/checkers.js';

export interface RegressionOptions extends ScenarioOptions {
  readonly jobs: number;
  /** The bundle that further threads are to run. */
  readonly threadScript?: string;
  /** Each scenario waits for this before it starts. */
  ready?(): Promise<void>;
  /** Aborting it sends `onResult`, at once, each scenario that is under way and has a mismatch. */
  readonly interrupt?: AbortSignal;
  /** Gets each result as it comes, with its scenario's place in the list. */
  onResult?(result: ScenarioResult, position: number): void;
}

/** Runs scenarios side by side. A simulator that fails once would fail again, so an error stops the rest. */
export async function runRegression(
  design: Design,
  scenarios: readonly Scenario[],
  options: RegressionOptions,
): Promise<RunResult> {
  const results = new Map<Scenario, ScenarioResult>();
  const underWay = new Map<number, SoFar>();
  options.interrupt?.addEventListener('abort', () => {
    for (const [position, soFar] of underWay) {
      const result = soFar(String(options.interrupt?.reason));
      if (result) options.onResult?.(result, position);
    }
  });
  let stopped = false;
  const run = async (check: Check, [position, scenario]: [number, Scenario]): Promise<void> => {
    await options.ready?.();
    const onStart = (soFar: SoFar): void => void underWay.set(position, soFar);
    const result = await check(scenario, { ...options, onStart });
    underWay.delete(position);
    results.set(scenario, result);
    stopped ||= result.verdict === 'error' || (result.verdict === 'fail' && options.bail === true);
    options.onResult?.(result, position);
  };
  // Which scenario teaches a glyph must not depend on which is quicker.
  const jobs = design.config.font === 'learn' ? 1 : options.jobs;
  await withCheckers(design, options.threadScript, (check) =>
    inPool(
      scenarios.entries(),
      jobs,
      (entry) => run(check, entry),
      () => stopped,
    ),
  );
  return describeRun(
    design,
    options,
    scenarios.flatMap((scenario) => results.get(scenario) ?? []),
  );
}

/** The result of a run of a design, with a note on everything that it could not check. */
export function describeRun(
  design: Design,
  { exact = false, seed = 1 }: RunSettings,
  scenarios: readonly ScenarioResult[],
): RunResult {
  const { config, simulator, wiring } = design;
  const failed = scenarios.filter(({ verdict }) => verdict === 'fail');
  const notes = [
    !simulator.fourState &&
      `${simulator.name} has no X: what the design leaves unset started at random, from seed ${seed}.`,
    !config.coding.levels && !wiring.m && 'The design has no port for m, so ac-drive was not checked.',
    config.font === 'learn' && 'The font was learnt from the design, so the shapes of its glyphs were not checked.',
    ...partialFontNotes(config.font),
    config.font === undefined &&
      pointsAtFont(failed) &&
      'Only ROM glyphs differ. If the clone has its own font, give it with `font: FILE` in the config, or write `font: learn`.',
  ];
  return {
    chip: config.chip.name,
    subject: config.rtl.top,
    simulator: simulator.name,
    reference: config.reference || undefined,
    exact,
    waived: config.waive,
    notes: notes.filter((note) => typeof note === 'string'),
    scenarios,
  };
}
