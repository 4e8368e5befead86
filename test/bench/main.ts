/** `make bench`: comseg against the bare simulator. docs/performance.md has the method and the figures. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { findChip } from '../../bridge/base/names.js';
import { packagePath } from '../../bridge/base/paths.js';
import { type Config, readConfig, referenceConfig } from '../../bridge/config/config.js';
import { buildDesign, chooseSimulator, type Design, findSimulator, simulatorsFor } from '../../bridge/sim/design.js';
import { CHIPS } from '../../models/registry.js';
import { activityOf } from './activity.js';
import { type Bare, buildBare } from './bare.js';
import { interleave, type Measure, measure } from './measure.js';
import { timeOwnBench } from './own-bench.js';
import { scriptOf, shortScript, type Workload, type WorkloadName, workload } from './workloads.js';

const flags = new Command('bench')
  .option(
    '--chip <chips...>',
    'reference clones to time',
    CHIPS.map(({ name }) => name),
  )
  .option('--config <file>', 'time this clone instead')
  .option('--sim <names...>', 'simulators', ['icarus', 'verilator', 'ghdl'])
  .option('--workload <names...>', 'workloads', ['steady', 'busy'])
  .option('--part <names...>', 'what to measure', ['ratio', 'modes', 'scale', 'start', 'own'])
  .option('--seconds <n>', 'the least that a bare run lasts', '3')
  .option('--runs <n>', 'runs to take the median of', '3')
  .option('--cli <file>', 'the command to time', packagePath('bridge', 'cli', 'comseg.cjs'))
  .parse()
  .opts<
    Record<'chip' | 'sim' | 'part', string[]> &
      Record<'seconds' | 'runs' | 'cli', string> & { workload: WorkloadName[]; config?: string }
  >();

const folder = mkdtempSync(join(tmpdir(), 'comseg-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const runs = Number(flags.runs);
const configs = flags.config
  ? [readConfig(resolve(flags.config))]
  : flags.chip.map((name) => referenceConfig(findChip(name)));

/** The reference clones are in Verilog, so GHDL times the tests' own clone. */
function clonesFor(simulator: string): Config[] {
  const vhdl = flags.config ? [] : [readConfig(packagePath('test', 'clones', 'vhdl'))];
  return [...configs, ...vhdl.filter(({ chip }) => configs.some((config) => config.chip === chip))].filter(({ rtl }) =>
    simulatorsFor(rtl).includes(findSimulator(simulator)),
  );
}

function comseg(words: readonly string[], script: string, status = 0): () => Measure {
  return () => {
    writeFileSync(join(folder, 'bench.lcd'), script);
    return measure([process.execPath, flags.cli, ...words, '--script', 'bench.lcd', '--json'], folder, status);
  };
}

const run = ({ config, simulator }: Design, ...more: string[]): string[] => [
  'run',
  config.file,
  '--sim',
  simulator.name,
  ...more,
];
const edgesOf = ({ stdout }: Measure): number => JSON.parse(stdout).edges;
const rate = (result: Measure): string => `${(edgesOf(result) / result.seconds / 1000).toFixed(0)}k`;
const row = (...cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);

function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => '---'));
}

/** A machine's speed wanders, so a run is aimed this much past its least time. */
const SPARE = 1.5;

/** Rounds enough for the bare run to last its time. */
function calibrate(bare: Bare, cwd: string): number {
  const wanted = Number(flags.seconds) * SPARE;
  for (let rounds = 1; ; ) {
    const seconds = measure(bare(rounds), cwd).cpuSeconds + 0.01;
    if (seconds > wanted / 2) return Math.ceil((rounds * wanted) / seconds);
    rounds = Math.ceil(rounds * Math.min(20, (0.7 * wanted) / seconds));
  }
}

/** The other ways of running, as edges a second. Lockstep and waves are slow or large, so they get shorter runs. */
function modes(design: Design, load: Workload, rounds: number, bareRate: number): string[] {
  const shorter = (share: number): string => scriptOf(load, Math.ceil(rounds * share));
  const isSlow = design.simulator.name !== 'verilator';
  const [lockstep, waves, model] = interleave(
    [
      comseg(run(design, '--lockstep'), shorter(isSlow ? 1 / 30 : 1 / 1000)),
      comseg(run(design, '--waves', 'all'), shorter(isSlow ? 1 : 1 / 8)),
      comseg(['show', design.config.file], shorter(1)),
    ],
    1,
  );
  return [rate(lockstep), `${rate(waves)} (${(edgesOf(waves) / waves.seconds / bareRate).toFixed(2)})`, rate(model)];
}

async function ratios(config: Config, simulator: string, name: WorkloadName): Promise<void> {
  const design = await buildDesign(config, findSimulator(simulator));
  const load = workload(config.chip, name);
  const bare = await buildBare(design, await activityOf(config, load), folder);
  let rounds = calibrate(bare, config.rtl.folder);
  const pairs = (): Measure[] =>
    interleave([() => measure(bare(rounds), config.rtl.folder), comseg(run(design), scriptOf(load, rounds + 1))], runs);
  let [alone, checked] = pairs();
  while (alone.seconds < Number(flags.seconds)) {
    rounds = Math.ceil((rounds * SPARE * Number(flags.seconds)) / alone.seconds);
    [alone, checked] = pairs();
  }
  const times = (result: Measure): string => `${result.seconds.toFixed(2)} (${result.cpuSeconds.toFixed(2)})`;
  const share = (alone.seconds / checked.seconds).toFixed(2);
  const more = flags.part.includes('modes')
    ? modes(design, load, rounds, edgesOf(checked) / alone.seconds)
    : ['', '', ''];
  row(
    config.chip.name,
    simulator,
    name,
    times(alone),
    times(checked),
    `**${share}**`,
    rate(checked),
    checked.megabytes.toFixed(0),
    ...more,
  );
}

/** A run and one ten times as long: plain, with waves, and with a design that is wrong at every edge. */
async function scale(config: Config): Promise<void> {
  const design = await buildDesign(config, findSimulator('icarus'));
  const load = workload(config.chip, 'steady');
  const rounds = Math.ceil(
    calibrate(await buildBare(design, await activityOf(config, load), folder), config.rtl.folder) / 3,
  );
  const { chip, rtl } = config;
  const inverted = {
    chip: chip.name,
    top: rtl.top,
    sources: rtl.sources,
    ports: { seg: `!${design.wiring.seg[0].name}` },
  };
  writeFileSync(join(folder, 'wrong.yaml'), JSON.stringify(inverted));
  const cases: [string, string[], number][] = [
    ['plain', run(design), 0],
    ['--waves all', run(design, '--waves', 'all'), 0],
    ['wrong at every edge', ['run', 'wrong.yaml'], 1],
  ];
  for (const [name, words, status] of cases) {
    comseg(words, scriptOf(load, 1), status)();
    const [short, long] = [1, 10].map((times) => comseg(words, scriptOf(load, times * rounds), status)());
    const both = (value: (result: Measure) => number, digits: number): string =>
      `${value(short).toFixed(digits)}, ${value(long).toFixed(digits)} (x${(value(long) / value(short)).toFixed(2)})`;
    row(
      chip.name,
      name,
      both(({ seconds }) => seconds, 1),
      both(({ megabytes }) => megabytes, 0),
    );
  }
}

async function startUp(config: Config): Promise<void> {
  const design = await buildDesign(config, chooseSimulator(undefined, config));
  const script = shortScript(config.chip);
  const [node, short] = interleave(
    [() => measure([process.execPath, '-e', '0'], folder), comseg(run(design), script)],
    11,
  );
  row(config.chip.name, node.seconds.toFixed(3), short.seconds.toFixed(3), (short.seconds / node.seconds).toFixed(1));
}

/** The bridge's start and its report take the same time however long the bench is, so these runs are the longer. */
function ownBench(simulator: string, polls: boolean): void {
  const [alone, attached] = timeOwnBench({ simulator, polls, cli: flags.cli, folder }, 4 * Number(flags.seconds), runs);
  const times = (result: Measure): string => `${result.seconds.toFixed(2)} (${result.cpuSeconds.toFixed(2)})`;
  const share = (alone.seconds / attached.seconds).toFixed(2);
  row(simulator, polls ? 'polls' : 'only writes', times(alone), times(attached), `**${share}**`);
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}; medians of ${runs} interleaved runs`);
if (flags.part.includes('ratio')) {
  heading(
    'Chip',
    'Simulator',
    'Workload',
    'Bare s (CPU)',
    'comseg s (CPU)',
    'Share',
    'Edges/s',
    'Peak MB',
    '--lockstep',
    '--waves all (share)',
    'Model alone',
  );
  for (const simulator of flags.sim)
    for (const config of clonesFor(simulator)) for (const name of flags.workload) await ratios(config, simulator, name);
}
if (flags.part.includes('scale') && !flags.config) {
  heading('Chip', 'Run', 'Seconds, short and long', 'Peak MB, short and long');
  for (const config of configs) await scale(config);
}
if (flags.part.includes('start')) {
  heading('Chip', 'node -e 0, s', 'Short script, s', 'Ratio');
  for (const config of configs) await startUp(config);
}
if (flags.part.includes('own') && !flags.config) {
  heading('Simulator', 'The host', 'Bare s (CPU)', 'With the model s (CPU)', 'Share');
  for (const simulator of flags.sim) for (const polls of [false, true]) ownBench(simulator, polls);
}
