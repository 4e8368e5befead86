/** What the model as the chip costs a user's own bench, built as a Makefile would build it. */
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../bridge/base/paths.js';
import { cached, contentsOf } from '../../bridge/sim/cache.js';
import { identity } from '../../bridge/sim/verilator/compile.js';
import { calibrate, type Measure, measure, scratch } from './measure.js';
import { type Build, buildCell, compare, comseg, type Plan } from './plan.js';
import { heading, row, SHARE_HEADINGS, shareCells } from './table.js';

export const OWN_VERILOG = [
  packagePath('test', 'bench', 'own_bench.v'),
  packagePath('hdl', 'examples', 'polling-host', 'lcd_host.v'),
];

/** The host has begun to write by then. */
export const LEAST_MS = 16;

type Simulate = (milliseconds: number) => Measure;

async function buildBench(simulator: string, polls: boolean, build: Build, withModel: boolean): Promise<Simulate> {
  const flags = (...more: string[]): string[] =>
    comseg(build, ['flags', simulator, ...more])().stdout.match(/\S+/g) ?? [];
  const folder = mkdtempSync(join(scratch, 'own-'));
  if (simulator === 'ghdl') {
    measure(['ghdl', '-a', '--std=08', ...flags(), packagePath('test', 'bench', 'own_bench.vhd')], folder);
    const options = [`-gPOLL=${Number(polls)}`, `-gMODEL=${Number(withModel)}`, ...(withModel ? flags('--run') : [])];
    return (ms) => measure(['ghdl', '-r', '--std=08', 'own_bench', ...options, `--stop-time=${ms}ms`], folder);
  }
  const given = [`-DPOLL=${Number(polls)}`, ...(withModel ? ['-DMODEL', ...flags()] : []), ...OWN_VERILOG];
  if (simulator === 'icarus') {
    measure(['iverilog', '-o', 'bench.vvp', ...given], folder);
    return (ms) => measure(['vvp', '-n', 'bench.vvp', `+ms=${ms}`], folder);
  }
  const words = ['verilator', '--binary', '-j', '0', '-O3', '-MAKEFLAGS', 'OPT_FAST=-O2 OPT_GLOBAL=-O2', ...given];
  const modules = ['comseg_hd44780.v', 'comseg_pins.v'].map((name) =>
    join(build.cli, '..', '..', '..', 'hdl', 'attach', name),
  );
  const built = await cached('own-bench', [identity(), ...words, contentsOf([...given, ...modules])], async (into) => {
    measure([...words, '--Mdir', into], folder);
    return undefined;
  });
  return (ms) => measure([join(built, 'Vown_bench'), `+ms=${ms}`], folder);
}

export async function ownBench(plan: Plan): Promise<void> {
  heading('The model in your own bench', 'Simulator', 'The 50 MHz host', ...buildCell(plan), ...SHARE_HEADINGS);
  for (const simulator of plan.simulators) {
    for (const polls of [false, true]) {
      const bare = await buildBench(simulator, polls, plan.builds[0], false);
      const ms = calibrate(bare, LEAST_MS, plan.seconds);
      const { shared, builds } = await compare(
        plan,
        async (build) => {
          const attached = await buildBench(simulator, polls, build, true);
          return [() => attached(ms), () => attached(LEAST_MS)];
        },
        [() => bare(LEAST_MS), () => bare(ms)],
      );
      for (const { cell, runs } of builds) {
        const shares = shareCells([shared[1], shared[0]], [runs[0], runs[1]]);
        row(simulator, polls ? 'polls' : 'only writes', ...cell, ...shares);
      }
    }
  }
}
