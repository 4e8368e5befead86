import { describe, expect, it } from 'vitest';
import { findChip } from '../../../bridge/base/names.js';
import { LEVEL_CODING, LOGIC_CODING } from '../../../bridge/pins/coding.js';
import { BlinkLock } from '../../../bridge/scoreboard/blink.js';
import { SampleDecoder } from '../../../bridge/scoreboard/sample.js';
import { DcBalance } from '../../../bridge/scoreboard/scan-lock.js';

describe('the blink lock', () => {
  const FRAME = 544;
  const BOUNDS = { min: 20 * FRAME, max: 70 * FRAME, frame: FRAME };

  /** Shows phases of these lengths in frames, on the first 7 of 17 lines, and returns the first complaint. */
  function show(lengths: number[], hidden = (_frame: number) => false) {
    const lock = new BlinkLock();
    const phases = lengths.flatMap((length, index) => Array<number>(length).fill(index % 2));
    for (const [frame, phase] of phases.entries()) {
      const fault = hidden(frame) ? undefined : lock.observe(phase, frame * FRAME, 7 * 32, BOUNDS);
      if (fault) return fault;
    }
    return undefined;
  }

  it.each([[[3, 20, 20, 20, 20]], [[70, 70, 70, 70]], [[1, 25, 60, 25, 60, 25]]])('accepts %j', (lengths) => {
    expect(show(lengths)).toBeUndefined();
  });

  it.each([
    [[5, 19, 19], /least allowed/],
    [[71], /most allowed/],
    [[5, 30, 30, 40, 30], /not steady/],
    [[5, 40, 30, 30, 30], /not steady/],
  ])('refuses %j', (lengths, complaint) => {
    expect(show(lengths)).toMatch(complaint);
  });

  it('does not take flips that it could not see for one long phase', () => {
    expect(show([40, 40, 40, 40], (frame) => frame >= 38 && frame < 82)).toBeUndefined();
  });
});

describe('a waived M', () => {
  function drive(mOf: (line: number) => number, lines: number) {
    const balance = new DcBalance();
    for (let line = 0; line < 200 * lines; line++) {
      const fault = balance.observe(line % lines, mOf(line), 32, 32, lines);
      if (fault) return fault;
    }
    return undefined;
  }

  it('may flip every line, every 13 lines, or every other frame', () => {
    for (const period of [1, 13, 34]) expect(drive((line) => Math.floor(line / period) % 2, 17)).toBeUndefined();
  });

  it('may not stand still, nor be the same on a line in every frame', () => {
    expect(drive(() => 1, 17)).toMatch(/DC/);
    expect(drive((line) => line % 2, 16)).toMatch(/DC/);
  });
});

describe('output codings', () => {
  const chip = findChip('s6a0093');

  /** Packs codes, first pin lowest, into the words of COM, SEG and M. */
  function words(bits: number, com: number[], seg: number[], m: number) {
    const pack = (codes: number[]) => {
      const all = codes.reduce((sum, code, pin) => sum | (BigInt(code) << BigInt(bits * pin)), 0n);
      return Array.from({ length: Math.ceil((codes.length * bits) / 32) }, (_, word) =>
        Number((all >> BigInt(32 * word)) & 0xffffffffn),
      );
    };
    return [...pack(com), ...pack(seg), m];
  }

  const one = (count: number, pin: number, on: number, off: number) =>
    Array.from({ length: count }, (_, index) => (index === pin ? on : off));

  // S6B0728, Table 7: with M = 1, COM is 5 when selected and 1 when not, and SEG is 0 when lit and 2 when dark.
  it.each([
    ['level', LEVEL_CODING, [5, 1, 0, 2]],
    ['logic', LOGIC_CODING, [1, 0, 1, 0]],
    ['a table', { bits: 2, levels: { com: [0, 1, 4, 5], seg: [0, 2, 3, 5] } }, [3, 1, 0, 1]],
  ])('%s gives the same levels, across word boundaries', (_, coding, [selected, idle, lit, dark]) => {
    const value = words(coding.bits, one(26, 10, selected, idle), one(80, 42, lit, dark), 1);
    const sample = new SampleDecoder(chip, coding, true).decode(
      value,
      value.map(() => 0),
    );
    expect([...sample.levels]).toEqual([...one(26, 10, 5, 1), ...one(80, 42, 0, 2)]);
    expect(sample).toMatchObject({ m: 1, first: 10, regular: true, clean: true, dark: false, lit: [0, 1 << 10, 0] });
  });

  it('takes one X bit as neither lit nor dark', () => {
    const value = words(3, one(26, 0, 5, 1), one(80, -1, 0, 2), 0);
    const unknown = words(3, one(26, -1, 0, 0), one(80, 79, 4, 0), 0);
    expect(new SampleDecoder(chip, LEVEL_CODING, true).decode(value, unknown)).toMatchObject({
      clean: false,
      dark: false,
    });
  });
});
