import { describe, expect, it } from 'vitest';
import { findChip } from '../../../bridge/base/names.js';
import { comMatches } from '../../../bridge/scoreboard/compare.js';
import { Expected } from '../../../bridge/scoreboard/expected.js';
import { Row, Rows } from '../../../bridge/scoreboard/rows.js';
import { Sample } from '../../../bridge/scoreboard/sample.js';
import { ScanLock } from '../../../bridge/scoreboard/scan-lock.js';
import { type Layout, Screen } from '../../../models/lcd/screen.js';

const chip = findChip('s6a0093');
const LINES = 5;
const EDGES = 2 * 8;
const LAYOUT: Layout = {
  ...{ lines: LINES, minClocks: 8, maxClocks: 8, referenceClocks: 8 },
  ...{ iconLine: false, inversion: 0, com: [0, 1, 2, 3, 4], secondIconCom: -1 },
};

/** A COM pin (or -1 for none) is selected with this M for so many edges. */
type Line = [com: number, m: number, edges: number];

// S6B0728, Table 7: with M = 1, COM is 5 when selected and 1 when not. With M = 0 it is 0 and 4.
function sampleOf(com: number, m: number) {
  const levels = new Uint8Array(chip.com.length + chip.seg.length).fill(m ? 1 : 4);
  if (com >= 0) levels[com] = m ? 5 : 0;
  return new Sample(levels, chip);
}

/** Four frames from the top line. `mOf` is given the count of lines so far. */
function scan(mOf = (count: number) => Math.floor(count / LINES), edges = EDGES): Line[] {
  return Array.from({ length: 4 * LINES }, (_, count) => [count % LINES, mOf(count) % 2, edges]);
}

/** Shows the lines from the scan-start deadline on, and returns the indexes of those that were refused. */
function refused(lines: Line[], changes: Partial<Layout> = {}, { waived = false, eventAt = -1 } = {}) {
  const layout = { ...LAYOUT, ...changes };
  const state = { layout, on: true, clocked: true, asleep: false, outputsUnknown: false };
  const screen = new Screen(layout);
  screen.reset(state, 0);
  screen.release(state, 0);
  const rows = new Rows(chip.create({ startReset: true }), chip.seg.length, true);
  const lock = new ScanLock(screen, rows, () => waived);
  const expected = new Expected(Row.dark(chip.seg.length));
  const wrong = new Set<number>();
  let edge = screen.from;
  for (const [index, [com, m, edges]] of lines.entries()) {
    if (index === eventAt) screen.update(state, edge, 0, 'may-restart');
    const sample = sampleOf(com, m);
    for (const end = edge + edges; edge < end; ) {
      const count = lock.expect(expected, edge, end - edge, sample);
      if (expected.kind === 'any-line' || (expected.kind === 'line' && !comMatches(expected, sample))) {
        wrong.add(index);
        lock.slipped();
      }
      lock.passed(edge, count);
      edge += count;
    }
  }
  return [...wrong];
}

describe('rule scan-start', () => {
  it('accepts a scan that is at any line, on either clock edge, with either M', () => {
    for (let start = 0; start < 2 * LINES; start++) {
      for (const left of [1, 2, EDGES - 1, EDGES]) {
        const lines = scan().slice(start);
        lines[0][2] = left;
        expect(refused(lines)).toEqual([]);
      }
    }
  });

  it('refuses a scan that selects no line, or one outside the duty, at the deadline', () => {
    for (const com of [-1, LINES]) expect(refused([[com, 0, EDGES], ...scan()])).toEqual([0]);
  });

  it('refuses a skipped line once, and goes on to find the next fault', () => {
    expect(refused(scan().filter((_, count) => count !== 7 && count !== 17))).toEqual([7, 16]);
  });

  it('lets the scan start anew within two frames and two lines of a scan event, and no later', () => {
    const pausing = (edges: number): Line[] => [...scan().slice(0, 7), [-1, 0, edges], ...scan().slice(3)];
    const allowed = (2 * LINES + 2) * EDGES;
    expect(refused(pausing(allowed), {}, { eventAt: 7 })).toEqual([]);
    expect(refused(pausing(allowed + 4), {}, { eventAt: 7 })).toEqual([7]);
  });
});

describe('rule line-length', () => {
  const OPEN = { minClocks: 6, maxClocks: 10 };

  it('refuses a line that is one edge too long or too short', () => {
    expect(refused(scan().with(7, [2, 1, EDGES + 1]))).toEqual([7]);
    expect(refused(scan().with(7, [2, 1, EDGES - 1]))).toEqual([8]);
  });

  it.each([6, 7, 10])('accepts %d clocks where 6 to 10 are allowed', (clocks) => {
    expect(refused(scan(undefined, 2 * clocks), OPEN)).toEqual([]);
  });

  it.each([5, 7.5, 11])('refuses %d clocks where 6 to 10 are allowed', (clocks) => {
    expect(refused(scan(undefined, 2 * clocks), OPEN)).not.toEqual([]);
  });

  it('holds a clone to the length that it chose', () => {
    expect(refused(scan().with(7, [2, 1, EDGES + 2]), OPEN)).toEqual([7]);
  });
});

describe('rules ac-drive and n-line', () => {
  const beforeLast = (count: number) => Math.floor((count + 1) / LINES);

  it('requires M to flip in each frame, unless that is waived', () => {
    const still = scan(() => 1);
    expect(refused(still)).toEqual([5, 10, 15]);
    expect(refused(still, {}, { waived: true })).toEqual([]);
  });

  it('lets M flip on either side of an icon line, but always on the same side', () => {
    const icons = { iconLine: true };
    expect(refused(scan(), icons)).toEqual([]);
    expect(refused(scan(beforeLast), icons)).toEqual([]);
    expect(refused([...scan().slice(0, 12), ...scan(beforeLast).slice(12)], icons)).toEqual([14]);
  });

  it('requires the flip on entering the top line where there is no icon line', () => {
    expect(refused(scan(beforeLast))[0]).toBe(4);
  });

  it('accepts a flip every N lines from any phase, and no other period', () => {
    const every = (lines: number, phase = 0) => scan((count) => Math.floor((count + phase) / lines));
    for (const phase of [0, 1, 2]) expect(refused(every(3, phase), { inversion: 3 })).toEqual([]);
    for (const lines of [2, 4]) expect(refused(every(lines), { inversion: 3 })).not.toEqual([]);
  });
});
