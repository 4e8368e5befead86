/** Runs the scenarios of a plain run against mutants of its reference clone. */

import { InputError, ToolError } from '../../bridge/base/errors.js';
import { inPool } from '../../bridge/base/pool.js';
import { sessionOptions, startSimulation } from '../../bridge/commands/scenario/session-setup.js';
import { scopeOf } from '../../bridge/config/choose.js';
import { referenceConfig } from '../../bridge/config/config.js';
import { attempt } from '../../bridge/link/session.js';
import { scenarioVerdict, type Verdict } from '../../bridge/report/result.js';
import { buildDesign, type Design } from '../../bridge/sim/design.js';
import { icarus } from '../../bridge/sim/icarus/icarus.js';
import { verilator } from '../../bridge/sim/verilator/verilator.js';
import { allScenarios, type Scenario } from '../../bridge/stimulus/scenarios.js';
import type { Chip } from '../../models/chip.js';
import { inSeededOrder, type Mutant } from './mutants.js';
import { fingerprint, Workshop } from './workshop.js';

export interface Trial {
  readonly mutant: Mutant;
  /** `stopped`: the simulator hung or crashed. */
  readonly fate: 'caught' | 'stopped' | 'survived';
  /** The scenario that ended it. */
  readonly by?: string;
}

export interface Plan {
  readonly count: number;
  readonly seed: number;
  /** These mutants in place of a sample. */
  readonly only?: readonly string[];
  /** Only the scenarios of these names. */
  readonly scripts?: readonly string[];
  readonly jobs: number;
  readonly icarusOnly: boolean;
  /** Seconds without progress that count as a hang. */
  readonly timeout: number;
  onTrial?(trial: Trial): void;
}

export interface Campaign {
  readonly trials: readonly Trial[];
  /** How many mutants the operators can make, and how many of those drawn did not compile or changed nothing. */
  readonly possible: number;
  readonly leftOut: number;
}

/** Most mutants fall to the first few scenarios, which cost less on Icarus than a Verilator build does. */
const TRIES_ON_ICARUS = 8;

/** Learns which scenarios catch the most for their time. */
class Ranking {
  private readonly records = new Map<Scenario, { catches: number; seconds: number }>();

  constructor(private readonly scenarios: readonly Scenario[]) {}

  note(scenario: Scenario, caught: boolean, seconds: number): void {
    const record = this.records.get(scenario) ?? { catches: 0, seconds: 0 };
    this.records.set(scenario, {
      catches: record.catches + Number(caught),
      seconds: record.seconds + seconds,
    });
  }

  /** Best first. A script that let a mutant through on one bus will likely do so on the next. */
  best(): Scenario[] {
    const worth = (scenario: Scenario): number => {
      const { catches = 0, seconds = 0 } = this.records.get(scenario) ?? {};
      return (catches + 0.5) / (seconds + 1);
    };
    const repeats = new Map<string, number>();
    return [...this.scenarios]
      .sort((a, b) => worth(b) - worth(a))
      .map((scenario) => {
        repeats.set(scenario.name, (repeats.get(scenario.name) ?? 0) + 1);
        return { scenario, worth: worth(scenario) / (repeats.get(scenario.name) ?? 1) ** 2 };
      })
      .sort((a, b) => b.worth - a.worth)
      .map(({ scenario }) => scenario);
  }
}

async function verdictOf(design: Design, scenario: Scenario, timeout: number): Promise<Verdict> {
  const { outcome, error } = await attempt(
    startSimulation(design, { timeout }),
    { ...sessionOptions(design, scenario, {}), stop: ({ findings }) => findings.mismatches.length > 0 },
    (session) => session.play(scenario.actions),
  );
  return scenarioVerdict(outcome, error);
}

export async function runCampaign(chip: Chip, plan: Plan): Promise<Campaign> {
  const config = referenceConfig(chip);
  const scenarios = (await allScenarios(scopeOf(config, {}), 'plain')).filter(
    ({ name }) => plan.scripts?.includes(name) ?? true,
  );
  if (scenarios.length === 0) throw new InputError(`there is no scenario to run on the ${chip.name}`);
  const slow = await buildDesign(config, icarus);
  const fast = plan.icarusOnly ? undefined : await buildDesign(config, verilator);
  const unchanged = fingerprint(slow);
  const ranking = new Ranking(scenarios);
  const workshop = new Workshop(config.rtl.sources);

  const controls = new Map<string, Promise<Verdict>>();
  /** A failure proves nothing unless the clone without the fault passes. */
  const control = async (original: Design, scenario: Scenario): Promise<void> => {
    const key = `${scenario.id} on ${original.simulator.name}`;
    if (!controls.has(key)) controls.set(key, verdictOf(original, scenario, plan.timeout));
    if ((await controls.get(key)) !== 'pass') throw new ToolError(`the ${chip.name} clone itself fails ${key}`);
  };

  const test = async (mutant: Mutant, first: Design): Promise<Trial> => {
    let [original, design] = [slow, first];
    for (const [index, scenario] of ranking.best().entries()) {
      if (fast && index === TRIES_ON_ICARUS) {
        const built = await workshop.build(fast, mutant);
        if (built) [original, design] = [fast, built];
      }
      const started = performance.now();
      const verdict = await verdictOf(design, scenario, plan.timeout);
      ranking.note(scenario, verdict === 'fail', (performance.now() - started) / 1000);
      if (verdict === 'pass') continue;
      await control(original, scenario);
      return { mutant, fate: verdict === 'fail' ? 'caught' : 'stopped', by: scenario.id };
    }
    return { mutant, fate: 'survived' };
  };

  try {
    const all = inSeededOrder(workshop.mutants(), plan.seed);
    const unknown = plan.only?.find((id) => !all.some((mutant) => mutant.id === id));
    if (unknown) throw new InputError(`the ${chip.name} clone has no mutant ${unknown}. Its line may have changed`);
    const sample: [Mutant, Design][] = [];
    let leftOut = 0;
    for (const mutant of all.filter(({ id }) => plan.only?.includes(id) ?? true)) {
      if (!plan.only && sample.length === plan.count) break;
      const design = await workshop.build(slow, mutant);
      if (design && fingerprint(design) !== unchanged) sample.push([mutant, design]);
      else leftOut++;
    }
    const trials: Trial[] = [];
    const work = async ([mutant, design]: [Mutant, Design]): Promise<void> => {
      const trial = await test(mutant, design);
      trials.push(trial);
      plan.onTrial?.(trial);
    };
    await inPool(sample, plan.jobs, work, () => false);
    return { trials, possible: all.length, leftOut };
  } finally {
    workshop.close();
  }
}
