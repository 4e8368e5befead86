import { InputError } from '../base/errors.js';
import { InOrder } from '../base/pool.js';
import { chooseConfig, scopeOf } from '../config/choose.js';
import { Progress } from '../report/progress.js';
import type { RunResult, ScenarioResult } from '../report/result.js';
import { buildDesign, chooseSimulator, withResetKnown } from '../sim/design.js';
import { takesVhdl } from '../sim/languages.js';
import type { Simulator } from '../sim/simulator.js';
import { chooseScenarios, type Depth, type Scenario } from '../stimulus/scenarios.js';
import type { Reporter } from './publish.js';
import { announceReference, checkWritable, publish } from './publish.js';
import { Announcer } from './scenario/announcer.js';
import { againWords, type BatchOptions, claimFolder, regressionOptions, seedWords } from './scenario/batch.js';
import { FailedLast } from './scenario/failed-last.js';
import { describeRun, runRegression } from './scenario/regression.js';
import { coverageToolOf, RtlCollector } from './scenario/rtl-collector.js';
import { romOf } from './scenario/session-setup.js';
import { inShard, recordShard } from './scenario/shard.js';

export interface RunOptions extends BatchOptions {
  readonly scripts?: readonly string[];
  readonly thorough?: boolean;
  readonly rtlCoverage?: boolean;
  readonly lockstep?: boolean;
  readonly bail?: boolean;
  readonly glass?: boolean;
  readonly vectors?: string;
  /** The most seconds to spend on shrinking the first failure. */
  readonly shrinkTime: number;
  /** The most seconds to spend on trying changes to the config. */
  readonly diagnoseTime: number;
}

/** The project's own tests set this variable, so that only those about the generated scenarios pay for them. */
const DIRECTED_ONLY = 'COMSEG_DIRECTED_ONLY';

function depthOf({ thorough, scripts = [] }: RunOptions): Depth {
  if (thorough && scripts.length > 0)
    throw new InputError("--thorough runs the chip's own scenarios. Drop --script, or drop --thorough");
  if (thorough) return 'thorough';
  return process.env[DIRECTED_ONLY] ? 'directed' : 'plain';
}

/** What a pass at each depth has left out. */
function depthNotes(depth: Depth, simulator: Simulator): string[] {
  if (depth === 'thorough') return [];
  if (depth === 'directed') return [`${DIRECTED_ONLY} is set, so the generated scenarios were left out.`];
  const faster = takesVhdl(simulator) ? '' : ', best with --sim verilator';
  return [`This was the quick set. To sign a design off, run it with --thorough${faster}.`];
}

export async function run(output: Reporter, options: RunOptions): Promise<number> {
  const { shard } = options;
  const out = claimFolder(options);
  const config = chooseConfig(options);
  const { chip } = config;
  const simulator = chooseSimulator(options.sim, config);
  const settings = {
    ...regressionOptions(options, out),
    lockstep: options.lockstep,
    bail: options.bail,
    rom: romOf(config),
  };
  if (shard && config.font === 'learn')
    throw new InputError('shards cannot share a font that is being learnt. Learn it in one run, and name its file');
  if (shard && options.vectors !== undefined)
    throw new InputError('--vectors records a whole run. Drop --shard, or drop --vectors');
  const named = (options.scripts ?? []).length > 0;
  const depth = depthOf(options);
  const scope = scopeOf(await withResetKnown(config, simulator), options);
  const all = await chooseScenarios(options.scripts ?? [], scope, depth);
  const listed = shard ? inShard(all, shard) : all;
  const failedLast = new FailedLast(out);
  // Which scenario teaches a glyph must not depend on the last run.
  const scenarios = config.font === 'learn' ? listed : failedLast.first(listed);
  const places = new Map(listed.map(({ id }, place) => [id, place]));
  const asListed = (results: readonly ScenarioResult[]): ScenarioResult[] =>
    results.toSorted((a, b) => (places.get(a.id) ?? 0) - (places.get(b.id) ?? 0));
  const files = { out, junit: options.junit };
  checkWritable(files);
  const plan = {
    simulator: simulator.name,
    exact: settings.exact,
    seed: settings.seed,
    rtlCoverage: options.rtlCoverage,
  };
  const record = shard && recordShard(shard, config, out, plan, all);
  if (options.rtlCoverage) coverageToolOf(simulator);
  announceReference(output, config);
  const design = await buildDesign(config, simulator, {
    internals: options.internals,
    rtlCoverage: options.rtlCoverage,
  });
  const collector = options.rtlCoverage ? new RtlCollector(design) : undefined;

  const progress = new Progress(output);
  const finished: ScenarioResult[] = [];
  const again = (scenario: Scenario): string[] => [
    ...againWords(config, options, scenario),
    ...seedWords(simulator, settings.seed),
  ];
  const explain = async (failure: ScenarioResult): Promise<ScenarioResult> => {
    const { blameScenario } = await import('./scenario/blame.js');
    const scenario = scenarios[finished.indexOf(failure)];
    return blameScenario(design, scope, scenario, failure, { ...settings, again, seconds: options.shrinkTime });
  };
  const announcer = new Announcer(chip, (text) => progress.say(text), {
    glass: options.glass,
    explain: options.shrinkTime > 0 ? explain : undefined,
  });
  const printed = new InOrder<ScenarioResult>((result) => announcer.add(result));
  const showProgress = (): void => {
    const done = finished.filter(Boolean);
    const failed = done.filter(({ verdict }) => verdict !== 'pass').length;
    progress.update(
      done.length / scenarios.length,
      `${done.length} of ${scenarios.length} scenarios${failed ? `, ${failed} failed` : ''}`,
    );
  };
  const conclude = (run: RunResult): number => {
    printed.flush();
    announcer.flush();
    const result = { ...run, scenarios: asListed(announcer.completed(run.scenarios)) };
    failedLast.update(result.scenarios);
    progress.close();
    return publish(output, record ? { ...result, shard: record, mayBeEmpty: true } : result, files);
  };
  const interrupt = new AbortController();
  output.onInterrupt((error) => {
    interrupt.abort(error);
    conclude({ ...describeRun(design, settings, finished.filter(Boolean)), error });
  });

  const recorder =
    options.vectors === undefined
      ? undefined
      : new (await import('./vectors/folder.js')).RunRecorder(design, options.vectors);
  const long = depth === 'thorough' || (depth === 'plain' && scope.systemClock && !named);
  if (long && simulator.name === 'icarus')
    progress.say('note       This may take many minutes on Icarus. It is far quicker with --sim verilator.');
  if (scenarios.length > 0) showProgress();
  const asRun = await runRegression(collector?.design ?? design, scenarios, {
    ...settings,
    again,
    ready: () => announcer.ready(),
    // The generated scenarios would make more vectors than anyone would store.
    probe: recorder && ((scenario) => (scenario.generated && !named ? undefined : recorder.probe(scenario))),
    interrupt: interrupt.signal,
    onResult: (result, position) => {
      finished[position] = result;
      collector?.collect();
      showProgress();
      printed.add(position, result);
    },
  }).finally(() => progress.close());
  await announcer.ready();
  const result = { ...asRun, scenarios: asListed(asRun.scenarios) };
  const notes = [...result.notes, ...(recorder?.finish(result) ?? [])];
  if (!named && result.scenarios.every(({ verdict }) => verdict === 'pass'))
    notes.push(...depthNotes(depth, simulator));
  if (!named && scope.resetBy === 'power')
    notes.push('The design has no reset pin, so the scenarios that reset it again were skipped.');
  if (options.diagnoseTime > 0 && !shard && result.scenarios.some(({ verdict }) => verdict === 'fail')) {
    const { diagnose } = await import('./scenario/diagnose.js');
    notes.push(
      ...(await diagnose(design, config, listed, result.scenarios, { ...settings, seconds: options.diagnoseTime })),
    );
  }
  if (config.font === 'learn' && settings.rom)
    notes.push(...(await import('../report/learnt-font.js')).saveLearntFont(chip, settings.rom, out));
  return conclude({ ...result, notes, rtlCoverage: collector?.finish(result) });
}
