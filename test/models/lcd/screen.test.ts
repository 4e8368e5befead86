import { describe, expect, it } from 'vitest';
import { type Layout, Screen, type Situation } from '../../../models/lcd/screen.js';

// The figures are those of docs/rules.md. Screen counts edges, two to a clock, and allows one clock more than each
// rule, since an event falls between two edges.
const LINE = 2 * 16;
const FRAME = 17 * LINE;
const LONG_FRAME = 25 * LINE;
const ONE_CLOCK = 2;
const EXECUTION = 5;
const LATER = 100_000;
const endOf = (edge: number) => edge + 2 * EXECUTION + ONE_CLOCK;

function layoutOf(lines: number, minClocks = 16): Layout {
  const com = Array.from({ length: lines }, (_, line) => line);
  return {
    lines,
    minClocks,
    maxClocks: 16,
    referenceClocks: 16,
    iconLine: false,
    inversion: 0,
    com,
    secondIconCom: -1,
  };
}

const STOPPED: Situation = { layout: layoutOf(17), on: false, clocked: false, asleep: false, outputsUnknown: false };

function change(screen: Screen, edge: number, changes: Partial<Situation>, event?: 'restart' | 'may-restart') {
  screen.update({ ...screen.state, ...changes }, edge, EXECUTION, event);
  return [screen.mode, screen.from];
}

function justReset(layout = STOPPED.layout) {
  const screen = new Screen(layout);
  screen.reset({ ...STOPPED, layout }, 0);
  screen.release({ ...STOPPED, layout }, 100);
  return screen;
}

/** A display whose scan is regular long before `LATER`. */
function showing(layout = STOPPED.layout) {
  const screen = justReset(layout);
  change(screen, 10_000, { on: true, clocked: true }, 'restart');
  return screen;
}

describe('rule dark', () => {
  it('requires nothing before the first reset', () => {
    expect(change(new Screen(STOPPED.layout), 0, { on: true, clocked: true }, 'restart')[0]).toBe('open');
  });

  it('gives reset 16 clocks, and ignores changes during it', () => {
    const screen = showing();
    screen.reset(STOPPED, LATER);
    expect(change(screen, LATER + 1, { on: true, clocked: true })).toEqual(['dark', LATER + 2 * 16 + ONE_CLOCK]);
  });

  it('keeps a display that is on dark until its first scan clock', () => {
    expect(change(justReset(), 1000, { on: true }, 'may-restart')).toEqual(['dark', 2 * 16 + ONE_CLOCK]);
  });

  it('gives display-off one frame and two lines', () => {
    expect(change(showing(), LATER, { on: false })).toEqual(['dark', endOf(LATER) + FRAME + 2 * LINE]);
  });

  it('waits for a scan that restarts before the glass is dark, but not for one that restarts after', () => {
    const [early, late] = [showing(), showing()];
    for (const screen of [early, late]) change(screen, LATER, { on: false });
    expect(change(early, LATER + LINE, {}, 'restart')).toEqual(['dark', endOf(LATER + LINE) + 2 * FRAME + 2 * LINE]);
    expect(change(late, 2 * LATER, {}, 'restart')).toEqual(['dark', endOf(LATER) + FRAME + 2 * LINE]);
  });

  it('cannot require dark of a scan that stopped too soon, until it has run again', () => {
    const screen = showing();
    change(screen, LATER, { on: false });
    expect(change(screen, LATER + LINE, { clocked: false })[0]).toBe('held');
    const restart = 2 * LATER;
    expect(change(screen, restart, { clocked: true }, 'restart')).toEqual([
      'dark',
      endOf(restart) + 2 * FRAME + 2 * LINE,
    ]);
  });
});

describe('rule scan-start', () => {
  it('gives a scan event two frames and two lines, and another change nothing', () => {
    const screen = showing();
    const required = ['scanning', endOf(LATER) + 2 * FRAME + 2 * LINE];
    expect(change(screen, LATER, {}, 'may-restart')).toEqual(required);
    expect(change(screen, LATER + LINE, {})).toEqual(required);
  });

  it('counts in the longest frame while events overlap, and in the present one afterwards', () => {
    const screen = showing(layoutOf(25));
    const fromAfter = (edge: number, changes = {}) => Number(change(screen, edge, changes, 'restart')[1]) - endOf(edge);
    expect(fromAfter(LATER, { layout: layoutOf(17) })).toBe(2 * LONG_FRAME + 2 * LINE);
    expect(fromAfter(LATER + FRAME)).toBe(2 * LONG_FRAME + 2 * LINE);
    expect(fromAfter(2 * LATER)).toBe(2 * FRAME + 2 * LINE);
  });

  it('remembers the longer frame for as long as the scan stands still', () => {
    const screen = showing(layoutOf(25));
    change(screen, LATER, { layout: layoutOf(17), on: false }, 'restart');
    expect(change(screen, 2 * LATER, { on: true }, 'may-restart')[1]).toBe(
      endOf(2 * LATER) + 2 * LONG_FRAME + 2 * LINE,
    );
  });
});

describe('rule update-delay', () => {
  it('frees the dots for one frame and two lines after the execution time', () => {
    const screen = showing();
    screen.freeAll(LATER, 0, EXECUTION);
    expect(screen.freeUntil).toBe(endOf(LATER) + FRAME + 2 * LINE);
  });

  it('counts in the longer frame that a clone may still be in', () => {
    const screen = showing(layoutOf(25));
    change(screen, LATER, { layout: layoutOf(17) }, 'restart');
    expect(screen.deadline(LATER, EXECUTION)).toBe(endOf(LATER) + LONG_FRAME + 2 * LINE);
  });

  it("counts in the clone's own lines once their length has been seen", () => {
    const screen = showing(layoutOf(17, 8));
    screen.adoptLineLength(10);
    expect(screen.deadline(LATER, EXECUTION)).toBe(endOf(LATER) + (17 + 2) * 2 * 10);
  });
});

describe('a scan at rest', () => {
  it('is parked one line after power save, and has a whole scan-start on waking', () => {
    const screen = showing();
    expect(change(screen, LATER, { asleep: true })).toEqual(['parked', endOf(LATER) + LINE]);
    expect(change(screen, LATER + FRAME, {}, 'restart')).toEqual(['parked', endOf(LATER) + LINE]);
    const wake = 2 * LATER;
    expect(change(screen, wake, { asleep: false }, 'restart')).toEqual([
      'scanning',
      endOf(wake) + 2 * FRAME + 2 * LINE,
    ]);
  });

  it('is held once the clock has stopped, and a later instruction does not put that off', () => {
    const screen = showing();
    const held = change(screen, LATER, { clocked: false });
    expect(held[0]).toBe('held');
    expect(change(screen, LATER + FRAME, {})).toEqual(held);
  });
});

describe('rule undefined-code', () => {
  it('requires nothing until the next reset', () => {
    const screen = showing();
    screen.lose();
    expect(change(screen, LATER, { asleep: true }, 'restart')[0]).toBe('open');
    screen.reset(STOPPED, 2 * LATER);
    expect(screen.mode).toBe('dark');
  });
});
