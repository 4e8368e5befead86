import type { Chip } from '../../models/chip.js';
import { LEVEL_X, SEG_DARK, SEG_LIT } from '../../models/lcd/levels.js';
import { allows, NOT_LIT } from '../formats/vectors/format.js';
import type { Expected, Pattern } from './expected.js';
import { Need } from './rows.js';
import type { Sample } from './sample.js';

export function comMatches(expected: Expected, sample: Sample): boolean {
  const { first, second, m } = expected;
  return sample.first === first && sample.second === second && sample.m === m && sample.regular && !sample.mUnknown;
}

/** The common case, in a few word operations. False means only that the pins need a closer look. */
export function plainlyMatches({ row }: Expected, sample: Sample): boolean {
  const { lit, required } = row;
  let wrong = 0;
  for (let word = 0; word < lit.length; word++) wrong |= (sample.lit[word] ^ lit[word]) & required[word];
  return wrong === 0 && sample.clean && !row.blinks;
}

/** Whether a SEG pin meets a `line` expectation in a blink state. At 1/4 bias the two dark levels are one. */
function segMatches(expected: Expected, seg: number, level: number, blinkState: number, quarterBias: boolean): boolean {
  const { row, m } = expected;
  const lit = level === SEG_LIT[m];
  const dark = level === SEG_DARK[m] || (quarterBias && level === SEG_DARK[1 - m]);
  const need = row.need(seg);
  if (need === Need.value) return row.isLit(seg, blinkState) ? lit : dark;
  return lit || dark || need === Need.nothing || (need === Need.litDarkOrX && level >= LEVEL_X);
}

export function countWrongSegs(
  chip: Chip,
  expected: Expected,
  sample: Sample,
  blinkState: number,
  quarterBias: boolean,
): number {
  const coms = chip.com.length;
  let wrong = 0;
  if (sample.clean) {
    const { required } = expected.row;
    const lit = expected.row.litIn(blinkState);
    for (let word = 0; word < lit.length; word++)
      for (let bits = (sample.lit[word] ^ lit[word]) & required[word]; bits !== 0; bits &= bits - 1) wrong++;
    return wrong;
  }
  for (let seg = 0; seg < chip.seg.length; seg++) {
    if (!segMatches(expected, seg, sample.levels[coms + seg], blinkState, quarterBias)) wrong++;
  }
  return wrong;
}

/** The level of a pin, as it is held against a pattern. */
export function levelAgainst({ inverted }: Pattern, sample: Sample, pin: number): number {
  const level = sample.levels[pin];
  if (sample.parked || level >= LEVEL_X) return level;
  if (sample.mUnknown) return LEVEL_X;
  return inverted ? 5 - level : level;
}

/** The pins, counting COM and then SEG, that break an expectation. */
export function wrongPins(chip: Chip, expected: Expected, sample: Sample, quarterBias: boolean): number[] {
  const { levels } = sample;
  const { pattern } = expected;
  const coms = chip.com.length;
  const comLevels = levels.subarray(0, coms);
  const lights = (level: number): boolean => level % 5 === 0 && comLevels.includes(5 - level);
  const isDark = (pin: number): boolean => levels[pin] <= 5 && !(pin >= coms && lights(levels[pin]));
  const isWrong = (pin: number): boolean => {
    if (pattern) {
      const character = pin < coms ? pattern.com[pin] : pattern.seg[pin - coms];
      return character === NOT_LIT ? !isDark(pin) : !allows(character, levelAgainst(pattern, sample, pin), expected.m);
    }
    if (expected.kind === 'dark') return !isDark(pin);
    if (expected.kind !== 'line' || pin < coms) return levels[pin] !== expected.level(chip, pin);
    return !segMatches(expected, pin - coms, levels[pin], expected.blinkState, quarterBias);
  };
  const wrong: number[] = [];
  for (let pin = 0; pin < levels.length; pin++) if (isWrong(pin)) wrong.push(pin);
  return wrong;
}
