/** `comseg check` on dense VCDs. */
import { existsSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeTrace } from './dump.js';
import { buildCell, compare, comseg, type Plan } from './plan.js';
import { all, heading, row, spread, typical } from './table.js';

/** The words that check a trace of dump.ts. */
export const checkWords = (path: string): string[] => [
  'check',
  path,
  ...['--chip', 's6a0093', '--strict', '--transfers', '200', '--json'],
];

/** Writing a trace takes longer than checking it, so one that is already there is used again. */
export async function traceFile({ traceFolder }: Plan, name: string, megabytes: number): Promise<string> {
  const path = join(traceFolder, `${name}-${megabytes}.vcd`);
  if (!existsSync(path)) {
    await writeTrace(`${path}.part`, name, megabytes * 1e6);
    renameSync(`${path}.part`, path);
  }
  return path;
}

export async function checkSpeed(plan: Plan): Promise<void> {
  const figures = ['MB', 'Transfers', 'Edges', 'MB/s', 'MB/s by CPU time', 'Peak MB'];
  heading('`check` on a VCD', 'Trace', ...buildCell(plan), ...figures);
  for (const name of plan.traces) {
    const path = await traceFile(plan, name, plan.megabytes);
    const size = statSync(path).size / 1e6;
    for (const { cell, runs } of (await compare(plan, (build) => [comseg(build, checkWords(path))])).builds) {
      const { transferCount, edges } = JSON.parse(runs[0][0].stdout);
      const counts = [size, transferCount, edges].map((count) => Math.round(count).toLocaleString('en'));
      const speeds = (['seconds', 'cpuSeconds'] as const).map((field) => all(runs[0], field).map((s) => size / s));
      row(name, ...cell, ...counts, ...speeds.map((speed) => spread(speed, 0)), typical(runs[0], 'megabytes', 0));
    }
  }
}
