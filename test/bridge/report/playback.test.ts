import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findChip } from '../../../bridge/base/names.js';
import type { Moment, Playback } from '../../../bridge/report/playback/data.js';
import { Listing } from '../../../bridge/report/playback/listing.js';
import { PlaybackRecorder } from '../../../bridge/report/playback/recorder.js';
import { Ends, Sieve } from '../../../bridge/report/playback/thinning.js';
import { readScript } from '../../../bridge/stimulus/script.js';
import { scriptFile } from '../../support/cli.js';
import { onModel } from '../../support/model.js';

async function record(chip: string, script: string, mismatchTime?: number) {
  const probe = new PlaybackRecorder(findChip(chip), { seesGlass: false, mismatchTime });
  const outcome = await onModel(chip, script, { probe });
  const packed = probe.packed(outcome) ?? '';
  const playback: Playback = JSON.parse(gunzipSync(Buffer.from(packed, 'base64')).toString());
  const registersAt = ({ values }: Moment) =>
    Object.fromEntries(
      playback.registers.map(({ name, words }, place) => [name, words?.[values[place] ?? -1] ?? values[place]]),
    );
  return { ...playback, packed, outcome, registersAt };
}

describe("a playback's registers", () => {
  it.each([
    [
      's6a0093',
      'cmd 15 1A 09 2E 4F\ndata 00',
      { N: 1, S: 0, CG: 1, LS: 2, DH: 1, C: 1, B: 1, D: 0, RAM: 'ICONRAM', AC: 0 },
    ],
    ['s6a0093', 'cmd 1A 50\ndata 07\nreset', { LS: 0, EV: 0, RAM: 'DDRAM', AC: 0 }],
    ['s6a0074', 'cmd 05 3C 0B 85 4A', { 'I/D': 0, S: 1, RE: 1, FW: 0, 'B/W': 1, NW: 1, SQ: 5, RAM: 'SEGRAM', AC: 10 }],
    ['s6b0728', 'cmd B3 12 05 48 40 A1 81 11\ndata 00', { page: 3, column: 0x26, duty: 64, ADC: 1, EV: 0x11, D: 0 }],
  ])('of the %s follow its instruction table (%#)', async (chip, script, registers) => {
    const { moments, registersAt } = await record(chip, `reset\n${script}\n`);
    expect(registersAt(moments[moments.length - 1])).toMatchObject(registers);
  });

  it('are unknown after an undefined code', async () => {
    const { moments } = await record('s6a0093', 'reset\ncmd 3F\n');
    expect(new Set(moments.at(-1)?.values)).toEqual(new Set([null]));
  });

  it("show busy for Clear Display's 1.53 ms", async () => {
    const { moments } = await record('s6a0074', 'reset\ncmd 01\nwait 1.5ms\nwait 0.1ms\nwait 1us\n');
    expect(moments.filter(({ event }) => event === 'step').map(({ busy }) => busy)).toEqual([true, true, false]);
  });
});

describe('a long playback', () => {
  const script = 'reset\ncmd 38 0C\nrepeat 1500\ncmd 80\ntext "Hello"\nend\n';

  it('keeps its start and its end whole, and some of every part between', async () => {
    const { moments, transfers, thinned, outcome } = await record('s6a0074', script);
    const counts = moments.filter(({ event }) => event === 'transfer').map((moment) => moment.transfers);
    expect([thinned, counts.slice(0, 90)]).toEqual([true, Array.from({ length: 90 }, (_, index) => index + 1)]);
    expect(moments.length).toBeLessThan(1200);
    expect(Math.max(...counts.slice(1).map((count, index) => count - counts[index]))).toBeLessThan(50);
    expect([moments.at(-1)?.time, transfers.at(-1)?.number]).toEqual([outcome.time, 9002]);
  });

  it('keeps every transfer within eight frames of the mismatch', async () => {
    const { moments } = await record('s6a0074', script.replace('end', 'wait 2ms\nend'), 2e12);
    const near = moments.filter(({ event, time }) => event === 'transfer' && Math.abs(time - 2e12) < 90e9);
    expect(near.length).toBeGreaterThan(400);
    expect(near.map(({ transfers }) => transfers - near[0].transfers)).toEqual([...near.keys()]);
  });

  it('stays within its size when every picture is noise', async () => {
    const pages = fc.sample(fc.uint8Array({ minLength: 132, maxLength: 132 }), { seed: 1, numRuns: 64 });
    const lines = pages.map(
      (bytes, index) =>
        `cmd B${(index % 16).toString(16)} 10 00\ndata ${Buffer.from(bytes).toString('hex').replace(/../g, '$& ')}`,
    );
    const { packed, moments } = await record('s6b0728', `reset\ncmd AB AF\n${lines.join('\n')}\n`, 20e9);
    expect(packed.length).toBeLessThanOrEqual(500_000);
    expect(moments.length).toBeGreaterThan(200);
  });
});

describe('thinning', () => {
  it('keeps evenly spaced items, and at least half as many as there is room for', () => {
    const property = fc.property(fc.integer({ min: 1, max: 500 }), (count) => {
      const sieve = new Sieve<number>(10);
      for (let item = 0; item < count; item++) if (sieve.wantsNext()) sieve.add(item);
      const { kept } = sieve;
      expect(kept).toEqual(kept.map((_, index) => index * (kept[1] ?? 0)));
      expect([kept.length <= 10, kept.length >= Math.min(count, 5)]).toEqual([true, true]);
    });
    fc.assert(property, { seed: 2, numRuns: 50 });
  });

  it('keeps the first items, and those on both sides of a freeze', () => {
    const ends = new Ends<number>({ first: 2, before: 3, after: 1 });
    for (let item = 0; item < 100; item++) {
      if (item === 50) ends.freeze();
      ends.add(item);
    }
    expect(ends.kept.sort((a, b) => a - b)).toEqual([0, 1, 47, 48, 49, 50]);
  });
});

describe("a script's listing", () => {
  it('has the lines of its file, comments and all', () => {
    const { steps } = readScript(scriptFile('# Why\nreset\n\ncmd 0x0e # on\n'));
    const listing = new Listing(steps, new Set(steps));
    expect(listing.lines.map(({ text }) => text)).toEqual(['# Why', 'reset', '', 'cmd 0x0e # on']);
    expect(listing.lineOf(steps[1])).toBe(3);
  });

  it('is written from the steps where there is no file', () => {
    const steps = [{ op: 'reset' }, { op: 'cmd', bytes: [0x0e], where: { file: 'generated', line: 2 } }] as const;
    expect(new Listing(steps, new Set(steps)).lines.map(({ text }) => text)).toEqual(['reset', 'cmd 0E']);
  });

  it('of a long file has only the lines around the steps that are shown', () => {
    const { steps } = readScript(scriptFile('reset\n'.repeat(5000)));
    expect(new Listing(steps, new Set([steps[2999]])).lines.map(({ number }) => number)).toEqual([
      2998, 2999, 3000, 3001, 3002,
    ]);
  });
});
