/** From an edit of the RTL to a verdict on Verilator, against a plain `verilator --build` and the bare simulation. */
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { packagePath } from '../../bridge/base/paths.js';
import { findTool } from '../../bridge/base/processes.js';
import { type Config, type Rtl, readConfig } from '../../bridge/config/config.js';
import { buildDesign } from '../../bridge/sim/design.js';
import { includeFolders } from '../../bridge/sim/simulator.js';
import { verilator } from '../../bridge/sim/verilator/verilator.js';
import { activityOf } from './activity.js';
import { buildBare } from './bare.js';
import { type Measure, measure, scratch, type Timed } from './measure.js';
import { buildCell, type Clone, compare, type Plan, runsOn, scriptFlag, warmed } from './plan.js';
import { all, heading, ratios, row, spread } from './table.js';
import { scriptOf, workload } from './workloads.js';

/** The folders of the clones that are edited, which name each other's files by relative paths. */
const COPIED = ['hdl', join('test', 'clones')];

const isOurs = ({ config }: Clone): boolean => COPIED.some((name) => config.file.startsWith(`${packagePath(name)}/`));

function copyOf({ file }: Config): Config {
  const root = mkdtempSync(join(scratch, 'edit-'));
  for (const name of COPIED) cpSync(packagePath(name), join(root, name), { recursive: true });
  return readConfig(join(root, relative(packagePath(), file)));
}

/** Each call changes the top module in a way that no cache has seen, and that reaches the C++. */
function editor({ top, sources }: Rtl): () => void {
  const module = new RegExp(`\\bmodule\\s+${top}\\b[^]*?(?=\\bendmodule\\b)`);
  const file = sources.find((source) => module.test(readFileSync(source, 'utf8')));
  if (file === undefined) throw new Error(`no source has the module ${top}`);
  const text = readFileSync(file, 'utf8');
  return () => {
    const line = `initial if ($test$plusargs("${crypto.randomUUID()}")) $display("edited");\n`;
    writeFileSync(
      file,
      text.replace(module, (body) => body + line),
    );
  };
}

/** With Verilator's own optimisation, in a folder that stays from one edit to the next. */
function plainBuild(rtl: Rtl): string[] {
  return [
    ...['verilator', '--cc', '--exe', '--main', '--build', '-j', '0', '--timing', '-Wno-fatal', '-Wno-lint'],
    ...['--Mdir', mkdtempSync(join(scratch, 'plain-')), '--top-module', rtl.top],
    ...includeFolders(rtl).map((folder) => `-I${folder}`),
    ...Object.entries(rtl.defines).map(([name, value]) => `-D${name}=${value || '1'}`),
    ...Object.entries(rtl.parameters).map(([name, value]) => `-G${name}=${value}`),
    ...rtl.sources,
  ];
}

async function timeEdits(plan: Plan, clone: Clone): Promise<void> {
  const load = workload(clone.config.chip, 'steady');
  const design = await buildDesign(clone.config, verilator);
  const bare = await buildBare(design, await activityOf(clone.config, load), scratch);
  const { file, rtl } = copyOf(clone.config);
  const edit = editor(rtl);
  // The bare bench counts the first round as part of its start.
  const run = ['run', file, '--sim', 'verilator', ...scriptFlag(scriptOf(load, 1))];
  for (const launcher of findTool('ccache') ? ['ccache', ''] : ['']) {
    const afterEdit =
      (words: readonly string[]): Timed =>
      () => {
        edit();
        return measure(['env', `OBJCACHE=${launcher}`, ...words]);
      };
    const { shared, builds } = await compare(plan, ({ cli }) => warmed(afterEdit([process.execPath, cli, ...run])), [
      ...warmed(afterEdit(plainBuild(rtl))),
      () => measure(bare(0), clone.config.rtl.folder),
    ]);
    const cells = (runs: Measure[], field: 'seconds' | 'cpuSeconds'): string[] => {
      const plain = shared[0].map((build, turn) => build[field] + shared[1][turn][field]);
      return [plain, all(runs, field), ratios(all(runs, field), plain)].map((values) => spread(values));
    };
    for (const { cell, runs } of builds)
      row(clone.name, launcher ? 'yes' : 'no', ...cell, ...cells(runs[0], 'seconds'), ...cells(runs[0], 'cpuSeconds'));
  }
}

/** Times one reference clone and one of the tests' own, on copies. */
export async function editToVerdict(plan: Plan): Promise<void> {
  if (!plan.simulators.includes('verilator')) return;
  const figures = ['Plain, s', 'comseg, s', 'Ratio', 'Plain, CPU s', 'comseg, CPU s', 'Ratio by CPU'];
  heading('From an edit to a verdict on Verilator', 'Clone', 'ccache', ...buildCell(plan), ...figures);
  for (const clones of [plan.clones, plan.otherClones])
    for (const clone of runsOn(clones, 'verilator').filter(isOurs).slice(0, 1)) await timeEdits(plan, clone);
}
