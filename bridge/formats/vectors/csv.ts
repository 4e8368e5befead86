import type { Chip } from '../../../models/chip.js';
import { range } from '../../../models/format.js';
import { ClockLine } from '../../base/clock.js';
import { OutputFile } from '../../base/output.js';
import { ANY_DB, hostPattern, inputsOf, openPicture, type Picture } from './format.js';
import { readVectors } from './reader.js';

const cells = (pattern: string): string => [...pattern].join(',');

/** About how many bytes the rows of this many edges take. */
export function csvBytes(chip: Chip, edges: number): number {
  return edges * (24 + 2 * (inputsOf(chip).length + 16 + chip.com.length + chip.seg.length));
}

/**
 * Writes `STEM.csv`, with a row for each clock edge, and `STEM.bus.csv`, with a row for each change on the bus: a whole
 * transfer can fall between two edges.
 */
export function writeCsv(file: string, stem: string): void {
  const { header, changes } = readVectors(file);
  const { chip } = header;
  const inputs = inputsOf(chip);
  const db = range(8).map((index) => `db${7 - index}`);
  const busColumns = [...inputs.map(({ name }) => name), ...db, ...db.map((name) => `expect_${name}`)];
  const edges = new OutputFile(`${stem}.csv`);
  const bus = new OutputFile(`${stem}.bus.csv`);
  edges.write(`${['edge', 'time_ps', 'clock', ...busColumns, ...chip.com, ...chip.seg].join(',')}\n`);
  bus.write(`${['time_ps', ...busColumns].join(',')}\n`);

  const clock = new ClockLine(header.halves);
  const panelCells = ({ com, seg }: Picture): string => cells(com + seg);
  let panel = panelCells(openPicture(chip));
  let driven = '';
  let expected = cells(ANY_DB);
  let unwritten: number | undefined;
  for (const change of changes) {
    if (unwritten !== undefined && (change.time > unwritten || change.kind === 'end')) {
      bus.write(`${unwritten},${driven},${expected}\n`);
      unwritten = undefined;
    }
    while (clock.next < change.time) {
      const time = clock.next;
      clock.advance(time + 1);
      edges.write(`${clock.edges},${time},${clock.edges % 2},${driven},${expected},${panel}\n`);
    }
    if (change.kind === 'show') panel = panelCells(change);
    else unwritten = change.time;
    if (change.kind === 'db') expected = cells(change.pattern);
    if (change.kind !== 'in') continue;
    clock.inputs(change.pins);
    driven = cells(inputs.map(({ mask }) => (change.pins & mask ? 1 : 0)).join('') + hostPattern(change.pins));
  }
  edges.commit();
  bus.commit();
}
