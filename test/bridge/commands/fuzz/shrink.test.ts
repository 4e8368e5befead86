import { describe, expect, it } from 'vitest';
import { search } from '../../../../bridge/commands/fuzz/search.js';
import type { ScenarioResult } from '../../../../bridge/report/result.js';
import { formatStep, parseScript } from '../../../../bridge/stimulus/script.js';
import { shrink } from '../../../../bridge/stimulus/shrink.js';
import { range } from '../../../../models/format.js';
import type { Step } from '../../../../models/steps.js';

const NOISE = 'cmd 00\ndata 01 02 03\nread 2\nwait 3us\n'.repeat(20);
const SCRIPT = `reset\n${NOISE}cmd 18 19\n${NOISE}cmd 29\ndata 05 06 41 07 42 08\n${NOISE}frames 40\n${NOISE}`;
const { steps } = parseScript(SCRIPT, 'test.lcd');

/** A fault that takes a reset, two instructions, two bytes and three frames, in that order. */
async function fails(candidate: readonly Step[]): Promise<boolean> {
  const text = candidate.map(formatStep).join(';');
  return Number(/^reset.*cmd[^;]* 19.* 29.*data[^;]* 41.* 42.*frames (\d+)/.exec(text)?.[1]) >= 3;
}

describe('shrinking', () => {
  it('drops steps and bytes, lowers counts and joins instructions', async () => {
    const shrunk = await shrink(steps, fails, () => false);
    expect(shrunk.steps.map(formatStep)).toEqual(['reset', 'cmd 19 29', 'data 41 42', 'frames 3']);
    expect(shrunk.timedOut).toBe(false);
  });

  it('stops when time is up, with a script that still fails', async () => {
    let trials = 0;
    const counted = (candidate: readonly Step[]): Promise<boolean> => {
      trials++;
      return fails(candidate);
    };
    const shrunk = await shrink(steps, counted, () => trials >= 12);
    expect([trials, shrunk.timedOut, await fails(shrunk.steps)]).toEqual([12, true, true]);
    expect(shrunk.steps.length).toBeLessThan(steps.length);
  });
});

describe('the search', () => {
  /** Later runs finish sooner, so that failures come to light in the wrong order. */
  async function searchWith(jobs: number, shard = { index: 1, count: 1 }, expired = false) {
    const passed: string[] = [];
    const found = await search({
      runs: 12,
      jobs,
      shard,
      expired: () => expired,
      simulate: async (index) => {
        for (const _ of range(12 - index)) await new Promise(setImmediate);
        return { id: String(index), verdict: index === 5 || index === 7 ? 'fail' : 'pass' } as ScenarioResult;
      },
      onPass: ({ id }) => passed.push(id),
    });
    return { passed: passed.join(' '), failed: found?.index };
  }

  it.each([1, 3, 12])('reports the lowest failure with %i jobs', async (jobs) => {
    expect(await searchWith(jobs)).toEqual({ passed: '1 2 3 4', failed: 5 });
  });

  it('gives a shard every Nth run', async () => {
    expect(await searchWith(2, { index: 3, count: 3 })).toEqual({ passed: '3 6 9 12', failed: undefined });
  });

  it('does one run even with no time', async () => {
    expect(await searchWith(4, undefined, true)).toEqual({ passed: '1', failed: undefined });
  });
});
