/** Ten times the work against one, for `run`, `sim` and `check`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildDesign, findSimulator } from '../../bridge/sim/design.js';
import { checkWords, traceFile } from './check.js';
import { calibrate, scratch } from './measure.js';
import { LEAST_MS, OWN_VERILOG } from './own-bench.js';
import { buildCell, compare, comseg, firstClone, type Plan, scriptFlag } from './plan.js';
import { all, heading, ratios, row, spread, typical } from './table.js';
import { scriptOf, workload } from './workloads.js';

async function tenfold(plan: Plan, name: string, least: string[], both: string[][], status = 0): Promise<void> {
  const { builds } = await compare(plan, (build) => {
    comseg(build, least, status)();
    return both.map((words) => comseg(build, words, status));
  });
  for (const { cell, runs } of builds) {
    const [short, long] = runs;
    row(
      name,
      ...cell,
      runs.map((one) => typical(one, 'seconds', 1)).join(', '),
      spread(ratios(all(long, 'seconds'), all(short, 'seconds')), 1),
      spread(ratios(all(long, 'cpuSeconds'), all(short, 'cpuSeconds')), 1),
      runs.map((one) => typical(one, 'megabytes', 0)).join(', '),
    );
  }
}

/** For a command that does any amount of work from `least` up. */
function sized(plan: Plan, name: string, words: (size: number) => string[], least: number, status = 0): Promise<void> {
  const job = (size: number) => comseg(plan.builds[0], words(size), status)();
  // The first run may have to build.
  job(least);
  const size = calibrate(job, least, plan.seconds / 5);
  return tenfold(plan, name, words(least), [words(size), words(10 * size)], status);
}

export async function scale(plan: Plan): Promise<void> {
  const { name, config, simulator } = firstClone(plan);
  const figures = ['Wall clock, s', 'Times as long', 'Times the CPU', 'Peak MB'];
  heading(`Ten times the work: ${name} on ${simulator}`, 'Command', ...buildCell(plan), ...figures);
  const { chip, rtl } = config;
  const run = (file: string, kind: 'steady' | 'busy', ...more: string[]) => {
    const load = workload(chip, kind);
    return (rounds: number) => ['run', file, '--sim', simulator, ...more, ...scriptFlag(scriptOf(load, rounds))];
  };
  await sized(plan, '`run`, busy', run(config.file, 'busy'), 1);
  await sized(plan, '`run --waves all`', run(config.file, 'steady', '--waves', 'all'), 1);
  if (name === chip.name) {
    const { wiring } = await buildDesign(config, findSimulator(simulator));
    const wrong = { chip: chip.name, top: rtl.top, sources: rtl.sources, ports: { seg: `!${wiring.seg[0].name}` } };
    writeFileSync(join(scratch, 'wrong.yaml'), JSON.stringify(wrong));
    await sized(plan, '`run`, wrong at every edge', run('wrong.yaml', 'steady', '--shrink-time', '0'), 1, 1);
  }
  if (simulator !== 'ghdl') {
    const sim = ['sim', ...OWN_VERILOG, '--sim', simulator, '--define', 'MODEL', '--define', 'POLL=1'];
    await sized(plan, '`sim`, a polling host', (ms) => [...sim, `+ms=${ms}`], LEAST_MS);
  }
  const paths = [await traceFile(plan, 'host', plan.megabytes / 10), await traceFile(plan, 'host', plan.megabytes)];
  await tenfold(plan, '`check`, the `host` trace', checkWords(paths[0]), paths.map(checkWords));
}
