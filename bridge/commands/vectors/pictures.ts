/** The two ways to decide what a vector file requires of COM and SEG. */
import type { Chip } from '../../../models/chip.js';
import { COM_IDLE, COM_SELECTED, SEG_DARK, SEG_LIT } from '../../../models/lcd/levels.js';
import type { Screen } from '../../../models/lcd/screen.js';
import {
  ANY,
  EITHER_DARK,
  NOT_LIT,
  type Picture,
  UNWRITTEN,
  UNWRITTEN_EITHER_DARK,
} from '../../formats/vectors/format.js';
import type { Span } from '../../scoreboard/probe.js';
import { Need } from '../../scoreboard/rows.js';
import { freeLevels, spareComs } from '../../scoreboard/waived-levels.js';

export type Pictures = (span: Span, screen: Screen) => Picture;

const ZERO = '0'.charCodeAt(0);
const codeOf = (character: string): number => character.charCodeAt(0);
const [ANY_CODE, DARK_CODE, NOT_LIT_CODE] = [ANY, EITHER_DARK, NOT_LIT].map(codeOf);

/** What a run requires of a SEG pin whose dot has no known value. */
function unknownDot(need: number, quarterBias: boolean): number {
  if (need === Need.nothing) return ANY_CODE;
  return codeOf(quarterBias ? UNWRITTEN_EITHER_DARK : UNWRITTEN);
}

function split(chip: Chip, characters: Buffer, screen: Screen): Picture {
  const coms = chip.com.length;
  return { com: characters.toString('latin1', 0, coms), seg: characters.toString('latin1', coms), on: screen.state.on };
}

/** What `--exact` requires. */
export function referencePictures(chip: Chip): Pictures {
  const coms = chip.com.length;
  const characters = Buffer.alloc(coms + chip.seg.length);
  return ({ expected, edge }, screen) => {
    const { kind, row, m, first, second, blinkState } = expected;
    if (kind === 'dark') return split(chip, characters.fill(NOT_LIT_CODE), screen);
    if (kind !== 'line')
      return split(chip, characters.fill(kind === 'parked' ? ZERO + chip.parkedLevel : ANY_CODE), screen);
    characters.fill(ZERO + COM_IDLE[m], 0, coms);
    for (const pin of [first, second]) if (pin >= 0) characters[pin] = ZERO + COM_SELECTED[m];
    const quarterBias = edge < screen.quarterBiasUntil;
    const dark = quarterBias ? DARK_CODE : ZERO + SEG_DARK[m];
    for (let seg = 0; seg < chip.seg.length; seg++) {
      const level = row.isLit(seg, blinkState) ? ZERO + SEG_LIT[m] : dark;
      characters[coms + seg] = row.need(seg) === Need.value ? level : unknownDot(row.need(seg), quarterBias);
    }
    return split(chip, characters, screen);
  };
}

/**
 * What a design did in a run that passes, wherever that cannot come from unwritten RAM or from its state at power-up.
 * X is no guide to that: Verilator has none, and an `if` hides it on Icarus. So this goes by the model alone.
 */
export function designPictures(chip: Chip): Pictures {
  const coms = chip.com.length;
  const characters = Buffer.alloc(coms + chip.seg.length);
  let hasScanned = false;
  return ({ expected: { kind, row }, sample, edge }, screen) => {
    characters.fill(kind === 'dark' ? NOT_LIT_CODE : ANY_CODE);
    if (!sample || screen.mode === 'open' || (sample.mUnknown && !sample.parked))
      return split(chip, characters, screen);
    const { levels } = sample;
    const keep = (pins: number): void => {
      for (let pin = 0; pin < pins; pin++) characters[pin] = ZERO + levels[pin];
    };
    if (kind === 'line') {
      hasScanned = true;
      keep(levels.length);
      for (let seg = 0; seg < chip.seg.length; seg++) {
        const need = row.need(seg);
        if (need > Need.litOrDark) characters[coms + seg] = unknownDot(need, edge < screen.quarterBiasUntil);
      }
    } else if (kind === 'parked' || kind === 'dark') {
      // With every COM pin idle the glass is dark whatever SEG shows, and that may be unwritten RAM.
      keep(sample.regular && sample.first < 0 && !sample.parked ? coms : levels.length);
    } else if (kind === 'held' && (sample.regular || sample.parked)) keep(coms);
    else if (hasScanned && sample.regular && sample.first >= 0) keep(coms);
    return split(chip, characters, screen);
  };
}

/** The same pictures, without what a waiver of `spare-com` or `drive-levels` frees. */
export function withWaivedLevels(pictures: Pictures, chip: Chip, waive: readonly string[]): Pictures {
  const free = freeLevels(waive);
  if (!free) return pictures;
  const loosen = (pins: string): string =>
    free.innerLevels ? pins.replace(/[1-4d]/g, NOT_LIT).replace(/[uq]/g, ANY) : pins;
  return (span, screen) => {
    const { com, seg, on } = pictures(span, screen);
    const spare = free.spareCom && span.expected.kind !== 'parked' ? spareComs(chip, screen.state.layout) : [];
    const coms = [...loosen(com)].map((character, pin) => (spare.includes(pin) ? ANY : character));
    return { com: coms.join(''), seg: loosen(seg), on };
  };
}
