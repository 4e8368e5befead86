/** What a run says about how much of the design's own source it reached. */
import { join, resolve } from 'node:path';
import { formatCount } from '../base/limits.js';
import { writeFileAtomic } from '../base/output.js';
import { type RtlPoint, toLcov } from '../formats/rtl-coverage.js';
import type { RtlCoverage } from './result.js';

export const LCOV_NAME = 'rtl-coverage.info';

/** A place in the source, and what of it was never reached. */
export interface BlindSpot {
  readonly file: string;
  readonly line: number;
  readonly what: string;
}

/** Such as `112 of 120 blocks and branches, 300 of 412 toggles`. */
export function rtlShares({ points }: RtlCoverage): string {
  const share = (some: readonly RtlPoint[], noun: string): string =>
    `${formatCount(some.filter(({ count }) => count > 0).length)} of ${formatCount(some.length)} ${noun}`;
  const toggles = points.filter(({ kind }) => kind === 'toggle');
  const code = points.filter(({ kind }) => kind !== 'toggle');
  return `${share(code, 'blocks and branches')}, ${share(toggles, 'toggles')}`;
}

/** Code that never ran comes first. The bits of one line that never toggled are listed together. */
export function blindSpots({ points }: RtlCoverage): BlindSpot[] {
  const missed = points.filter(({ count }) => count === 0);
  const still = new Map<string, { file: string; line: number; names: string[] }>();
  for (const { file, line, name } of missed.filter(({ kind }) => kind === 'toggle')) {
    const entry = still.get(`${file}:${line}`) ?? { file, line, names: [] };
    still.set(`${file}:${line}`, entry);
    entry.names.push(name);
  }
  return [
    ...missed
      .filter(({ kind }) => kind !== 'toggle')
      .map(({ file, line, name }) => ({ file, line, what: `this ${name} never ran` })),
    ...[...still.values()].map(({ file, line, names }) => ({ file, line, what: `never toggled: ${names.join(', ')}` })),
  ];
}

/** Returns the path of the file. */
export function writeLcov({ folder, points }: RtlCoverage, out: string): string {
  const path = join(out, LCOV_NAME);
  writeFileAtomic(
    path,
    toLcov(points, (file) => resolve(folder, file)),
  );
  return path;
}
