/** `make bench`. docs/performance.md has the method and the figures. */
import { mkdirSync, statSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { packagePath } from '../../bridge/base/paths.js';
import { readConfig, referenceConfig } from '../../bridge/config/config.js';
import { range } from '../../models/format.js';
import { CHIPS } from '../../models/registry.js';
import { checkSpeed } from './check.js';
import { TRACES } from './dump.js';
import { editToVerdict } from './edit.js';
import { scratch } from './measure.js';
import { againstBare, modes, startUp } from './one-run.js';
import { ownBench } from './own-bench.js';
import type { Build, Clone, Plan } from './plan.js';
import { scale } from './scale.js';
import { byJobs, wholeSet } from './whole-set.js';

const PARTS: Readonly<Record<string, (plan: Plan) => Promise<void>>> = {
  // The set takes ten times as long on the other simulators, so they have to be asked for.
  set: (plan) => wholeSet(plan, command.getOptionValueSource('sim') === 'cli' ? plan.simulators : ['verilator']),
  jobs: byJobs,
  bare: againstBare,
  own: ownBench,
  check: checkSpeed,
  scale,
  start: startUp,
  edit: editToVerdict,
  modes,
};

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}

const some = (name: string, about: string, choices: string[], chosen = choices): Option =>
  new Option(`--${name} <names...>`, about).choices(choices).default(chosen, chosen === choices ? 'all' : `${chosen}`);

const parts = Object.keys(PARTS);
const chips = CHIPS.map(({ name }) => name);
const command = new Command('bench')
  .addOption(some('part', 'what to measure', parts, parts.slice(0, -1)))
  .addOption(some('chip', 'whose clones to time; jobs, scale and start take the first', chips))
  .addOption(some('clone', "the reference clones, or the tests' own", ['reference', 'test']))
  .option('--config <file>', 'time this clone instead')
  .addOption(some('sim', 'simulators; without it, set takes only Verilator', ['verilator', 'icarus', 'ghdl']))
  .addOption(some('workload', 'for bare and modes', ['steady', 'busy']))
  .addOption(some('trace', 'for check', Object.keys(TRACES)))
  .option('--jobs <counts...>', 'for jobs (default: 1, 2, 4 and so on, up to the cores)')
  .option('--seconds <n>', 'about how long a bare run lasts', positive, 2)
  .option('--megabytes <n>', 'the size of each trace', positive, 200)
  .option('--keep <dir>', 'keep the traces here, for the next time')
  .option('--runs <n>', 'interleaved runs of each command', positive, 3)
  .option('--cli <paths...>', "other builds to time beside this one: each a checkout's folder, or its comseg.cjs", [])
  .parse();
const flags = command.opts<
  Record<'part' | 'chip' | 'clone' | 'sim' | 'trace' | 'cli', string[]> &
    Record<'seconds' | 'megabytes' | 'runs', number> & {
      workload: Plan['workloads'];
      jobs?: string[];
      config?: string;
      keep?: string;
    }
>();

const CLI = join('bridge', 'cli', 'comseg.cjs');

function buildAt(path: string): Build {
  const cli = statSync(path).isDirectory() ? resolve(path, CLI) : resolve(path);
  return { name: basename(resolve(cli, '..', '..', '..')), cli };
}

function chosen(kind: string, clones: Clone[]): Clone[] {
  if (flags.config || !flags.clone.includes(kind)) return [];
  return flags.chip.flatMap((chip) => clones.filter(({ config }) => config.chip.name === chip));
}

const testClones = (...paths: string[]): Clone[] =>
  chosen(
    'test',
    paths.map((path) => ({ name: `test/clones/${path}`, config: readConfig(packagePath('test', 'clones', path)) })),
  );

const references = CHIPS.map((chip) => ({ name: chip.name, config: referenceConfig(chip) }));
const cores = availableParallelism();
const plan: Plan = {
  builds: [{ name: 'this', cli: packagePath(CLI) }, ...flags.cli.map(buildAt)],
  clones: flags.config
    ? [{ name: flags.config, config: readConfig(resolve(flags.config)) }]
    : [...chosen('reference', references), ...testClones('vhdl')],
  otherClones: testClones('s6a0093', 's6a0093/st7093.yaml', 's6a0074', 's6b0728'),
  simulators: flags.sim,
  workloads: flags.workload,
  traces: flags.trace,
  traceFolder: resolve(flags.keep ?? scratch),
  jobs: flags.jobs?.map(positive) ?? range(Math.ceil(Math.log2(cores)) + 1).map((n) => Math.min(2 ** n, cores)),
  seconds: flags.seconds,
  megabytes: flags.megabytes,
  runs: Math.ceil(flags.runs),
};

mkdirSync(plan.traceFolder, { recursive: true });
console.log(`${cores} x ${cpus()[0].model}, Node ${process.version}.`);
console.log(`Each figure is the median of ${plan.runs} interleaved runs, with the least and the greatest in brackets.`);
for (const part of flags.part) {
  const started = performance.now();
  await PARTS[part](plan);
  console.error(`\n(${part} took ${((performance.now() - started) / 1000).toFixed(0)} s)`);
}
