/** Verilator's line and toggle coverage. The shim writes two files for each simulation, as hdl/shim/verilator.cpp says. */
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ToolError } from '../../base/errors.js';
import { isFile } from '../../base/paths.js';
import { addPoints, pointKey, type RtlPoint } from '../../formats/rtl-coverage.js';
import type { RtlCoverageTool } from '../simulator.js';

export const COVERAGE_FLAGS = ['--coverage-line', '--coverage-toggle'];

const KINDS: Readonly<Record<string, RtlPoint['kind']>> = { v_line: 'line', v_branch: 'branch', v_toggle: 'toggle' };

/** `12-14,16` as its numbers. */
function numbersIn(list: string): number[] {
  return (list.match(/\d+(?:-\d+)?/g) ?? []).flatMap((part) => {
    const [first, last = first] = part.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** Each point is a line `C 'FIELDS' COUNT`, in which the byte 1 starts a field's name and the byte 2 its value. */
export function parseCoverage(text: string): RtlPoint[] {
  const [heading, ...rows] = text.trimEnd().split('\n');
  const points = rows.map((row): RtlPoint | undefined => {
    const [, pairs, count] = /^C '(.*)' (\d+)$/.exec(row) ?? [];
    const fields = Object.fromEntries((pairs ?? '').split('\x01').map((pair) => pair.split('\x02')));
    if (!fields.f || !fields.l || !fields.page)
      throw new ToolError(`cannot read Verilator's coverage line ${JSON.stringify(row)}`);
    const kind = KINDS[fields.page.split('/')[0]];
    const place = { file: fields.f, line: Number(fields.l), column: Number(fields.n ?? 0) };
    // Newer versions count a bit's rises and falls apart. Under one name they add up to what older ones count.
    const name = (fields.o ?? '').replace(/:[01]->[01]$/, '');
    return kind && { ...place, kind, name, lines: numbersIn(fields.S ?? ''), count: Number(count) };
  });
  if (!heading.startsWith('# SystemC::Coverage')) throw new ToolError("cannot read Verilator's coverage file");
  return addPoints(points.filter((point) => point !== undefined));
}

/** A bit that leaves its random first value has not been exercised, so toggles count only from the end of reset. */
function withoutEarlyToggles(points: readonly RtlPoint[], early: readonly RtlPoint[]): RtlPoint[] {
  const before = new Map(early.filter(({ kind }) => kind === 'toggle').map((point) => [pointKey(point), point.count]));
  return points.map((point) => ({ ...point, count: point.count - (before.get(pointKey(point)) ?? 0) }));
}

function takeFile(path: string): RtlPoint[] {
  const points = parseCoverage(readFileSync(path, 'utf8'));
  rmSync(path);
  return points;
}

export const rtlCoverage: RtlCoverageTool = {
  arguments: (folder) => [`+comseg_coverage=${folder}`],
  take: (folder) =>
    readdirSync(folder)
      .filter((name) => name.endsWith('.end'))
      .map((name) => {
        const early = join(folder, name.replace(/end$/, 'reset'));
        return withoutEarlyToggles(takeFile(join(folder, name)), isFile(early) ? takeFile(early) : []);
      }),
};
