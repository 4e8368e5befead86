import { join } from 'node:path';
import type { Step } from '../../../models/steps.js';
import { writeFileAtomic } from '../../base/output.js';
import { shellWords } from '../../base/units.js';
import type { Scope } from '../../config/choose.js';
import { type Device, RecordingDevice } from '../../link/device.js';
import { type Attempt, attempt, type SessionOptions } from '../../link/session.js';
import type { ScenarioResult } from '../../report/result.js';
import type { Mismatch } from '../../scoreboard/findings.js';
import type { Design } from '../../sim/design.js';
import { compile } from '../../stimulus/compile.js';
import type { FuzzRun } from '../../stimulus/random-run.js';
import { rehearse, type Stage, scriptText } from '../../stimulus/rehearse.js';
import { makeScenario, type Scenario } from '../../stimulus/scenarios.js';
import { parseScript } from '../../stimulus/script.js';
import { runScenario, type ScenarioOptions } from './scenario-run.js';
import { sessionOptions, startSimulation } from './session-setup.js';
import type { Check } from './threads/checkers.js';

/** Some steps on one design, and the variations of them that shrinking tries. */
export class Trial {
  readonly stage: Stage;
  private readonly options: ScenarioOptions;

  /** `again` gives the words of the command that reruns a script with this initial state. */
  constructor(
    private readonly design: Design,
    private readonly scope: Scope,
    readonly run: FuzzRun,
    options: ScenarioOptions,
    private readonly again: (scenario: Scenario, stateSeed: number) => string[],
  ) {
    const { chip, halves } = design.config;
    this.stage = { chip, halves, bus: run.bus, pins: { ...scope.pins, ...scope.fixed } };
    this.options = { ...options, seed: run.stateSeed };
  }

  /** Simulates the whole run. A failure's waves and log are left for the script that it becomes. */
  async simulate(name: string, check: Check = (...job) => runScenario(this.design, ...job)): Promise<ScenarioResult> {
    const waves = this.options.waves === 'all' ? 'all' : 'off';
    return check(await this.scenario(name, this.run.steps), {
      ...this.options,
      waves,
      noLog: waves === 'off',
      bail: true,
    });
  }

  /** The first rule that the design breaks under these steps. Nothing if it breaks none, or if they are not legal. */
  async brokenRule(steps: readonly Step[]): Promise<string | undefined> {
    if ((await rehearse(steps, this.stage)).objections.length > 0) return undefined;
    return (await this.firstMismatch(steps))?.rule;
  }

  async firstMismatch(steps: readonly Step[]): Promise<Mismatch | undefined> {
    const scenario = await this.scenario('candidate', steps);
    const { outcome, error } = await this.play(startSimulation(this.design, this.options), scenario, {
      stop: ({ findings }) => findings.mismatches.length > 0,
    });
    return error === undefined ? outcome.mismatches[0] : undefined;
  }

  /** Those of the rules whose waiver alone makes the design pass these steps. One simulation serves them all. */
  async curingWaivers(steps: readonly Step[], rules: readonly string[]): Promise<string[]> {
    if (rules.length === 0) return [];
    const scenario = await this.scenario('candidate', steps);
    const device = new RecordingDevice(startSimulation(this.design, this.options));
    await this.play(device, scenario, {});
    const curing: string[] = [];
    for (const rule of rules) {
      const again = device.replay() ?? startSimulation(this.design, this.options);
      const { outcome, error } = await this.play(again, scenario, { waive: [...this.design.config.waive, rule] });
      if (error === undefined && outcome.mismatches.length === 0) curing.push(rule);
    }
    return curing;
  }

  /** Writes steps to OUT/NAME.lcd, under a comment that ends with the command that runs it. */
  async save(name: string, steps: readonly Step[], comment: readonly string[]): Promise<SavedScript> {
    const named = await this.scenario(name, []);
    const again = this.again(named, this.run.stateSeed);
    const text = await scriptText(steps, this.stage, [...comment, shellWords(again)]);
    writeFileAtomic(named.script, text);
    return { name, path: named.script, text, again };
  }

  /** Runs a saved script as `comseg run` would, so that the report names its lines. */
  async rerun({ name, path, text, again }: SavedScript): Promise<ScenarioResult> {
    const scenario = await this.scenario(name, parseScript(text, path).steps);
    return runScenario(this.design, scenario, { ...this.options, again: () => again });
  }

  /** What the page steps through for a saved script. It writes no files. */
  async playbackOf({ name, path, text }: SavedScript): Promise<string | undefined> {
    const scenario = await this.scenario(name, parseScript(text, path).steps);
    return (await runScenario(this.design, scenario, { ...this.options, waves: 'off', probe: undefined })).playback;
  }

  private play(device: Device, scenario: Scenario, changes: Partial<SessionOptions>): Promise<Attempt> {
    const options = { ...sessionOptions(this.design, scenario, this.options), ...changes };
    return attempt(device, options, (session) => session.play(scenario.actions));
  }

  private async scenario(name: string, steps: readonly Step[]): Promise<Scenario> {
    const { run, scope, options } = this;
    const path = join(options.out, `${name}.lcd`);
    return makeScenario(name, path, run.bus, scope.pins ?? {}, await compile(steps, scope.chip));
  }
}

export interface SavedScript {
  readonly name: string;
  readonly path: string;
  readonly text: string;
  readonly again: string[];
}
