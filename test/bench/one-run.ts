/** One script: against the bare simulator, in the other ways of running, and against Node's own start. */
import { buildDesign, findSimulator } from '../../bridge/sim/design.js';
import { activityOf } from './activity.js';
import { buildBare } from './bare.js';
import { calibrate, type Measure, measure, scratch } from './measure.js';
import { buildCell, type Clone, compare, comseg, firstClone, type Plan, runsOn, scriptFlag, warmed } from './plan.js';
import { all, heading, median, ratios, row, SHARE_HEADINGS, shareCells, spread, typical } from './table.js';
import { scriptOf, shortScript, workload } from './workloads.js';

interface Case extends Clone {
  readonly simulator: string;
  /** The cells that name it. */
  readonly cells: string[];
  /** How many rounds take the bare simulator the planned time. */
  readonly rounds: number;
  bare(rounds: number): Measure;
  /** The flags that make comseg do the same. */
  script(rounds: number): string[];
}

async function* cases(plan: Plan): AsyncGenerator<Case> {
  for (const simulator of plan.simulators) {
    for (const { name, config } of runsOn(plan.clones, simulator)) {
      const design = await buildDesign(config, findSimulator(simulator));
      for (const kind of plan.workloads) {
        const load = workload(config.chip, kind);
        const words = await buildBare(design, await activityOf(config, load), scratch);
        const bare = (rounds: number): Measure => measure(words(rounds), config.rtl.folder);
        // The bare bench counts the first round as part of its start.
        const script = (rounds: number): string[] => [...scriptFlag(scriptOf(load, Math.ceil(rounds) + 1)), '--json'];
        const rounds = calibrate(bare, 1, plan.seconds);
        yield { name, config, simulator, cells: [name, simulator, kind], rounds, bare, script };
      }
    }
  }
}

const NAMES = ['Clone', 'Simulator', 'Workload'];
const rates = (runs: Measure[]): number[] => runs.map(({ stdout, seconds }) => JSON.parse(stdout).edges / seconds);
const rate = (runs: Measure[]): string => `${Math.round(median(rates(runs)) / 1000).toLocaleString('en')}k`;

export async function againstBare(plan: Plan): Promise<void> {
  heading('Against the bare simulator', ...NAMES, ...buildCell(plan), ...SHARE_HEADINGS, 'Edges/s', 'Peak MB');
  for await (const { config, simulator, cells, rounds, bare, script } of cases(plan)) {
    const run = ['run', config.file, '--sim', simulator];
    const { shared, builds } = await compare(
      plan,
      (build) => warmed(...[rounds, 0].map((count) => comseg(build, [...run, ...script(count)]))),
      [() => bare(0), () => bare(rounds)],
    );
    for (const { cell, runs } of builds) {
      const shares = shareCells([shared[1], shared[0]], [runs[0], runs[1]]);
      row(...cells, ...cell, ...shares, rate(runs[0]), typical(runs[0], 'megabytes', 0));
    }
  }
}

export async function modes(plan: Plan): Promise<void> {
  heading('Edges a second', ...NAMES, ...buildCell(plan), '`--lockstep`', '`--waves all`', 'Model alone');
  for await (const { config, simulator, cells, rounds, script } of cases(plan)) {
    const run = ['run', config.file, '--sim', simulator];
    // Lockstep and waves are slow or large, so they get shorter runs.
    const [lockstep, waves] = simulator === 'verilator' ? [1 / 1000, 1 / 8] : [1 / 30, 1];
    const { builds } = await compare(plan, (build) => {
      comseg(build, [...run, ...script(0)])();
      return [
        comseg(build, [...run, '--lockstep', ...script(rounds * lockstep)]),
        comseg(build, [...run, '--waves', 'all', ...script(rounds * waves)]),
        comseg(build, ['show', config.file, ...script(rounds)]),
      ];
    });
    for (const { cell, runs } of builds) row(...cells, ...cell, ...runs.map(rate));
  }
}

export async function startUp(plan: Plan): Promise<void> {
  const { name, config } = firstClone(plan);
  const figures = ['`node -e 0`, ms', 'Wall clock, ms', 'CPU, ms', 'Against Node'];
  heading(`Start-up: a short script on ${name}`, 'Simulator', ...buildCell(plan), ...figures);
  const ms = (seconds: number[]): number[] => seconds.map((value) => 1000 * value);
  for (const simulator of plan.simulators.filter((one) => runsOn([{ name, config }], one).length > 0)) {
    const words = ['run', config.file, '--sim', simulator, ...scriptFlag(shortScript(config.chip))];
    const { shared, builds } = await compare(
      { ...plan, runs: 3 * plan.runs },
      (build) => warmed(comseg(build, words)),
      [() => measure([process.execPath, '-e', '0'])],
    );
    const node = ms(all(shared[0], 'seconds'));
    for (const { cell, runs } of builds) {
      const [wall, cpu] = [ms(all(runs[0], 'seconds')), ms(all(runs[0], 'cpuSeconds'))];
      row(simulator, ...cell, median(node).toFixed(0), spread(wall, 0), spread(cpu, 0), spread(ratios(wall, node), 1));
    }
  }
}
