/** Looks for the line of the config that makes a whole run fail, by trying the likely changes one at a time. */
import { InputError, located, ToolError } from '../../base/errors.js';
import { plural } from '../../base/units.js';
import { type Config, clockHalves } from '../../config/config.js';
import { ClockRateError, formatFrequency } from '../../link/followed-clock.js';
import { attempt } from '../../link/session.js';
import type { ScenarioResult } from '../../report/result.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import { buildDesign, type Design, SIMULATORS } from '../../sim/design.js';
import type { Simulator } from '../../sim/simulator.js';
import type { Scenario } from '../../stimulus/scenarios.js';
import { type RunSettings, sessionOptions, startSimulation } from './session-setup.js';
import { type Suspect, type Symptom, suspectsOf } from './suspects.js';

export interface DiagnosisOptions extends Pick<RunSettings, 'exact' | 'seed' | 'timeout'> {
  /** No trial starts or goes on after this long. */
  readonly seconds: number;
}

/** With fewer failures than this, the design is as likely at fault, and only the changes that fit the symptom are tried. */
const MANY = 3;

const WHERE_TO_LOOK: Readonly<Record<Symptom, string>> = {
  scan: "the polarity of reset and chip select, `outputs`, the order of `com`, and the clock's port",
  dots: '`font`, `outputs`, and the order of `seg` and `db`',
  bus: "`buses`, DB's enable, and the rates under `clocks`",
};

function symptomOf({ pin, around }: Mismatch): Symptom {
  if (pin.startsWith('DB')) return 'bus';
  return around && pin.startsWith('SEG') ? 'dots' : 'scan';
}

class Trials {
  private readonly deadline: number;

  /** A change counts only if every one of the `witnesses` passes with it. */
  constructor(
    private readonly witnesses: readonly Scenario[],
    private readonly options: DiagnosisOptions,
  ) {
    this.deadline = performance.now() + options.seconds * 1000;
  }

  get expired(): boolean {
    return performance.now() > this.deadline;
  }

  /** The default simulator builds many times sooner than the others, so it is used if the design fails there too. */
  async simulatorFor({ simulator }: Design, config: Config): Promise<Simulator> {
    const [quickest] = SIMULATORS;
    if (simulator === quickest) return simulator;
    return (await this.passes(config, quickest).catch(unlessBug)) === false ? quickest : simulator;
  }

  /** What to write, if the change cures the failure. A clock of the design's own is tried again at the rate that it shows. */
  async cure({ config, advice }: Suspect, simulator: Simulator): Promise<string | undefined> {
    try {
      return (await this.passes(config, simulator)) ? advice : undefined;
    } catch (error) {
      if (!(error instanceof ClockRateError)) return unlessBug(error);
      const measured = { ...config, halves: clockHalves(config.chip, error.hertz) };
      const passes = await this.passes(measured, simulator).catch(unlessBug);
      return passes ? `${advice} and \`clock: ${formatFrequency(error.hertz)}\`` : undefined;
    }
  }

  private async passes(config: Config, simulator: Simulator): Promise<boolean> {
    const design = await buildDesign(config, simulator);
    const { exact, seed, timeout } = this.options;
    for (const scenario of this.witnesses) {
      const { outcome, error } = await attempt(
        startSimulation(design, { seed, timeout }),
        {
          ...sessionOptions(design, scenario, { exact }),
          stop: ({ findings }) => findings.mismatches.length > 0 || this.expired,
        },
        (session) => session.play(scenario.actions),
      );
      if (error !== undefined || outcome.mismatches.length > 0 || this.expired) return false;
    }
    return true;
  }
}

/** A change that the design refuses, or that a tool fails on, is just no cure. */
function unlessBug(error: unknown): undefined {
  if (error instanceof InputError || error instanceof ToolError) return undefined;
  throw error;
}

/** The failures, if they are most of the run and most of them are alike. Some scenarios pass on almost any wiring. */
function commonFailure(results: readonly ScenarioResult[]): { symptom: Symptom; failed: ScenarioResult[] } | undefined {
  const failed = results.filter(
    ({ verdict, mismatches }) => verdict === 'fail' && mismatches[0].rule !== 'design-error',
  );
  if (failed.length === 0 || 2 * failed.length < results.length) return undefined;
  const symptoms = failed.map(({ mismatches }) => symptomOf(mismatches[0]));
  const countOf = (symptom: Symptom): number => symptoms.filter((other) => other === symptom).length;
  const [symptom] = [...new Set(symptoms)].sort((a, b) => countOf(b) - countOf(a));
  return { symptom, failed };
}

/** Notes for the report. `config` is as it was written, and `results` are those of `scenarios`. */
export async function diagnose(
  design: Design,
  config: Config,
  scenarios: readonly Scenario[],
  results: readonly ScenarioResult[],
  options: DiagnosisOptions,
): Promise<string[]> {
  const common = config.reference ? undefined : commonFailure(results);
  if (!common) return [];
  const { symptom, failed } = common;
  const shortest = (some: readonly ScenarioResult[], count: number): Scenario[] =>
    some
      .toSorted((a, b) => a.time - b.time)
      .slice(0, count)
      .flatMap(({ id }) => scenarios.find((scenario) => scenario.id === id) ?? []);
  const cured = shortest(failed, 2);
  const passed = results.filter(({ verdict }) => verdict === 'pass');
  const trials = new Trials([...cured, ...shortest(passed, 1)], options);
  const simulator = await trials.simulatorFor(design, config);

  const suspects = suspectsOf(config, design.wiring);
  const fitting = suspects.filter(({ symptoms }) => symptoms.includes(symptom));
  for (const suspect of new Set(failed.length < MANY ? fitting : [...fitting, ...suspects])) {
    if (trials.expired) break;
    const advice = await trials.cure(suspect, simulator);
    if (advice === undefined) continue;
    const evidence = `${cured.map(({ id }) => id).join(' and ')} passed on ${simulator.name} with ${advice}`;
    const choice = 'Write that if it is how the design is meant to be, and otherwise mend the design.';
    return [located(`this is the likely cause: ${evidence}. ${choice}`, config.locate(...suspect.path))];
  }
  if (!design.wiring.followed && failed.every(({ mismatches }) => mismatches[0].rule === 'line-length'))
    return [
      `If the design scans on a clock of its own, name that net as \`${config.chip.oscillator}\` under ports, and give its rate as \`clock\`.`,
    ];
  if (failed.length < MANY) return [];
  const tried = trials.expired ? 'before --diagnose-time ran out' : 'of those that are often wrong';
  return [
    `${plural(failed.length, 'scenario')} failed, and no change of one config line ${tried} cured them. If the design is right, look at ${WHERE_TO_LOOK[symptom]}.`,
  ];
}
