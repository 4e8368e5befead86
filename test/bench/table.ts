/** Figures with their spread, in Markdown tables. */
import type { Measure } from './measure.js';

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median, then the least and the greatest: `0.83 (0.80–0.85)`. */
export function spread(values: readonly number[], digits = 2): string {
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((value) =>
    value.toFixed(digits),
  );
  return least === most ? middle : `${middle} (${least}–${most})`;
}

type Field = Exclude<keyof Measure, 'stdout'>;

export const all = (runs: readonly Measure[], field: Field): number[] => runs.map((run) => run[field]);

export const typical = (runs: readonly Measure[], field: Field, digits = 2): string =>
  median(all(runs, field)).toFixed(digits);

/** Divides turn by turn: two runs of one turn met much the same machine. */
export const ratios = (over: readonly number[], under: readonly number[]): number[] =>
  over.map((value, turn) => value / under[turn]);

/** The times of runs, less that of the same command with next to nothing to do. */
export const onceStarted = (runs: readonly Measure[], least: readonly Measure[], field: Field): number[] =>
  all(runs, field).map((value) => value - median(all(least, field)));

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function heading(title: string, ...cells: string[]): void {
  console.log(`\n### ${title}\n`);
  row(...cells);
  console.log(`|${'---|'.repeat(cells.length)}`);
}

export const SHARE_HEADINGS = [
  'Bare, s',
  'CPU s: simulator + comseg',
  'Share by wall clock',
  'Once started',
  'Share by CPU',
];

/** The runs of a command, and of the same with next to nothing to do. */
export type Runs = readonly [full: readonly Measure[], least: readonly Measure[]];

/** How much of the bare simulator's speed is kept. */
export function shareCells([bare, bareLeast]: Runs, [checked, least]: Runs): string[] {
  return [
    typical(bare, 'seconds'),
    `${typical(checked, 'simulatorSeconds')} + ${typical(checked, 'ownSeconds')}`,
    spread(ratios(all(bare, 'seconds'), all(checked, 'seconds'))),
    spread(ratios(onceStarted(bare, bareLeast, 'seconds'), onceStarted(checked, least, 'seconds'))),
    spread(ratios(all(bare, 'cpuSeconds'), all(checked, 'cpuSeconds'))),
  ];
}
