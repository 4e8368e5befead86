/** The job that people wait for: `comseg run` with the chip's own scenarios. */
import type { Config } from '../../bridge/config/config.js';
import type { Measure, Timed } from './measure.js';
import { type Build, buildCell, compare, comseg, firstClone, type Plan, runsOn, scriptFlag } from './plan.js';
import { all, heading, ratios, row, spread, typical } from './table.js';
import { shortScript } from './workloads.js';

/** The set with each list of further flags. */
function sets(build: Build, config: Config, simulator: string, flags: readonly string[][]): Timed[] {
  const words = ['run', config.file, '--sim', simulator, '--json'];
  comseg(build, [...words, ...scriptFlag(shortScript(config.chip))])();
  return flags.map((more) => comseg(build, [...words, ...more]));
}

const CPU = 'CPU s: simulators + comseg';
const cpu = (runs: Measure[]): string => `${typical(runs, 'simulatorSeconds')} + ${typical(runs, 'ownSeconds')}`;

export async function wholeSet(plan: Plan, simulators: readonly string[]): Promise<void> {
  const figures = ['Scenarios', 'Wall clock, s', CPU, "Simulators' share of the CPU", 'Peak MB'];
  heading('The whole set', 'Clone', 'Simulator', ...buildCell(plan), ...figures);
  for (const simulator of simulators) {
    for (const { name, config } of runsOn([...plan.clones, ...plan.otherClones], simulator)) {
      const { builds } = await compare(plan, (build) => sets(build, config, simulator, [[]]));
      for (const { cell, runs } of builds) {
        const [set] = runs;
        const scenarios = `${JSON.parse(set[0].stdout).scenarios.length}`;
        const share = spread(ratios(all(set, 'simulatorSeconds'), all(set, 'cpuSeconds')));
        const wall = spread(all(set, 'seconds'), 1);
        row(name, simulator, ...cell, scenarios, wall, cpu(set), share, typical(set, 'megabytes', 0));
      }
    }
  }
}

export async function byJobs(plan: Plan): Promise<void> {
  const { name, config, simulator } = firstClone(plan);
  const figures = ['Wall clock, s', 'Speed against the first', CPU, 'Peak MB'];
  heading(`The whole set by \`--jobs\`: ${name} on ${simulator}`, ...buildCell(plan), '`--jobs`', ...figures);
  const flags = plan.jobs.map((jobs) => ['--jobs', `${jobs}`]);
  for (const { cell, runs } of (await compare(plan, (build) => sets(build, config, simulator, flags))).builds) {
    for (const [index, set] of runs.entries()) {
      const wall = all(set, 'seconds');
      const speed = spread(ratios(all(runs[0], 'seconds'), wall));
      row(...cell, `${plan.jobs[index]}`, spread(wall, 1), speed, cpu(set), typical(set, 'megabytes', 0));
    }
  }
}
