import { InputError } from '../base/errors.js';
import { InOrder } from '../base/pool.js';
import { type Output, onInterrupt } from '../cli/terminal.js';
import { chooseConfig, scopeOf } from '../config/choose.js';
import { drawGlass } from '../report/glass.js';
import { Progress } from '../report/progress.js';
import type { RunResult, ScenarioResult } from '../report/result.js';
import { scenarioReport } from '../report/text.js';
import { buildDesign, findSimulator } from '../sim/design.js';
import { chooseScenarios } from '../stimulus/scenarios.js';
import { checkWritable, publish } from './publish.js';
import { againWords, type BatchFlags, batchOptions, claimShard, seedWords } from './scenario/batch.js';
import { describeRun, runRegression } from './scenario/regression.js';
import { romOf } from './scenario/session-setup.js';
import { inShard, recordShard } from './scenario/shard.js';

export interface RunFlags extends BatchFlags {
  readonly script?: readonly string[];
  readonly lockstep?: boolean;
  readonly bail?: boolean;
  readonly glass?: boolean;
  readonly vectors?: string;
}

export async function run(output: Output, path: string | undefined, flags: RunFlags): Promise<number> {
  const { shard, out } = claimShard(flags);
  const config = chooseConfig(path, flags);
  const { chip } = config;
  const simulator = findSimulator(flags.sim);
  const options = { ...batchOptions(flags, out), lockstep: flags.lockstep, bail: flags.bail, rom: romOf(config) };
  if (shard && config.font === 'learn')
    throw new InputError('shards cannot share a font that is being learnt. Learn it in one run, and name its file');
  if (shard && flags.vectors !== undefined)
    throw new InputError('--vectors records a whole run. Drop --shard, or drop --vectors');
  const all = await chooseScenarios(flags.script ?? [], scopeOf(config, flags));
  const scenarios = shard ? inShard(all, shard) : all;
  const files = { out, junit: flags.junit };
  checkWritable(files);
  const plan = { simulator: simulator.name, exact: options.exact, seed: options.seed };
  const record = shard && recordShard(shard, config, out, plan, all);
  const design = await buildDesign(config, simulator, { internals: flags.internals });

  const progress = new Progress(output);
  const finished: ScenarioResult[] = [];
  const printed = new InOrder<ScenarioResult>((result) => {
    progress.say(scenarioReport(chip, result));
    if (flags.glass) progress.say(drawGlass(result.glass));
  });
  const showProgress = (): void => {
    const done = finished.filter(Boolean);
    const failed = done.filter(({ verdict }) => verdict !== 'pass').length;
    progress.update(
      done.length / scenarios.length,
      `${done.length} of ${scenarios.length} scenarios${failed ? `, ${failed} failed` : ''}`,
    );
  };
  const conclude = (result: RunResult): number => {
    printed.flush();
    progress.close();
    return publish(output, record ? { ...result, shard: record, mayBeEmpty: true } : result, files);
  };
  onInterrupt((error) => conclude({ ...describeRun(design, options, finished.filter(Boolean)), error }));

  const recorder =
    flags.vectors === undefined
      ? undefined
      : new (await import('./vectors/folder.js')).RunRecorder(design, flags.vectors);
  if (scenarios.length > 0) showProgress();
  const result = await runRegression(design, scenarios, {
    ...options,
    again: (scenario) => [...againWords(config, flags, scenario), ...seedWords(simulator, options.seed)],
    probe: (scenario) => recorder?.probe(scenario),
    onResult: (result, position) => {
      finished[position] = result;
      showProgress();
      printed.add(position, result);
    },
  }).finally(() => progress.close());
  const notes = [...result.notes, ...(recorder?.finish(result) ?? [])];
  if (config.font === 'learn' && options.rom)
    notes.push(...(await import('../report/learnt-font.js')).saveLearntFont(chip, options.rom, out));
  return conclude({ ...result, notes });
}
