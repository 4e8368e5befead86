/** What a vector file holds. docs/vector-format.md is the definition. */
import { createHash } from 'node:crypto';
import type { Bus } from '../../../models/bus/spec.js';
import type { Chip } from '../../../models/chip.js';
import { range } from '../../../models/format.js';
import { COM_IDLE, LEVEL_X, SEG_DARK, SEG_LIT } from '../../../models/lcd/levels.js';
import { EXTERNAL_CLOCK, hostDriven, SECOND_RATE } from '../../../models/pins.js';
import type { HalfPeriods } from '../../base/clock.js';

export const MAGIC = 'comseg-vectors';
export const VERSION = 2;
export const EXTENSION = '.vec';

/** Limits that are part of the format, so that any reader can work in bounded memory. */
export const MOST_NAMES = 65_536;
export const LONGEST_CYCLE = 65_536;
export const MOST_COPIES = 1_000_000;

/** Picoseconds. A bench samples just before an edge, and must have the `show` of that edge by then. */
export const SHOW_LEAD = 2;

/** In a pattern: a pin with no required value, and a SEG pin at either dark level. */
export const ANY = 'x';
export const EITHER_DARK = 'd';
/** A pin at any level that lights no dot. */
export const NOT_LIT = 'n';
/** A SEG pin that shows unwritten RAM: lit, dark, X or Z. The second is for 1/4 bias, where either dark level will do. */
export const UNWRITTEN = 'u';
export const UNWRITTEN_EITHER_DARK = 'q';

/** The characters of a COM or SEG pattern in each version of the format. */
export const PATTERN_CHARACTERS: Readonly<Record<number, string>> = { 1: '012345dx', 2: '012345dxnuq' };

export interface Header {
  readonly chip: Chip;
  readonly bus: Bus;
  readonly halves: HalfPeriods;
  /** The `fontDigest` of the character ROM, where it is known. */
  readonly font?: string;
  /** The top module that was recorded; missing for the model. */
  readonly design?: string;
}

/** What COM and SEG must show. A pattern has one character for each pin, first pin first. */
export interface Picture {
  readonly com: string;
  readonly seg: string;
  /** The display is on. */
  readonly on: boolean;
}

/** Something that holds from `time`, in picoseconds, until the next change of its kind. */
export type Change = { readonly time: number } & (
  | { readonly kind: 'in'; readonly pins: number }
  | { readonly kind: 'db'; readonly pattern: string }
  | ({ readonly kind: 'show' } & Picture)
  | { readonly kind: 'end' }
);

export const ANY_DB = ANY.repeat(8);

/** What holds before a file's first `show`. */
export function openPicture(chip: Chip): Picture {
  return { com: ANY.repeat(chip.com.length), seg: ANY.repeat(chip.seg.length), on: false };
}

/** The one-bit inputs: the chip's pins, and the switches of its clock. */
export function inputsOf(chip: Chip): { readonly name: string; readonly mask: number }[] {
  return [
    ...chip.inputs,
    ...(chip.externalClock ? [{ name: 'external_clock', mask: EXTERNAL_CLOCK }] : []),
    ...(chip.hertz[0] === chip.hertz[1] ? [] : [{ name: 'second_rate', mask: SECOND_RATE }]),
  ];
}

const DB_BITS = range(8).map((index) => 0x80 >> index);

const patterns = new Map<number, string>();

/** One character for each DB pin, DB7 first: its level if it is in `driven`, else x if it is in `unknown`, else z. */
export function dbPattern(value: number, driven: number, unknown = 0): string {
  const key = (value & driven) | (driven << 8) | ((unknown & ~driven) << 16);
  let pattern = patterns.get(key);
  if (pattern === undefined) {
    pattern = DB_BITS.map((mask) => (driven & mask ? (value & mask ? '1' : '0') : unknown & mask ? ANY : 'z')).join('');
    patterns.set(key, pattern);
  }
  return pattern;
}

/** The DB pins that have one of these characters. */
export function dbMask(pattern: string, characters: string): number {
  return DB_BITS.reduce((all, mask, index) => (characters.includes(pattern[index]) ? all | mask : all), 0);
}

/** What the host puts on DB. */
export function hostPattern(pins: number): string {
  return dbPattern(pins, hostDriven(pins));
}

/** Whether a character of a pattern requires one level, and so counts toward the share that was compared. */
export const fixesLevel = (character: string): boolean => character <= '5' || character === EITHER_DARK;

/** Whether a level meets a character, with M as `phaseOf` gives it. `NOT_LIT` depends on other pins, so it is not judged here. */
export function allows(character: string, level: number, m: number): boolean {
  if (character === ANY) return true;
  if (character === EITHER_DARK) return SEG_DARK.includes(level);
  if (character === UNWRITTEN) return level === SEG_LIT[m] || level === SEG_DARK[m] || level >= LEVEL_X;
  if (character === UNWRITTEN_EITHER_DARK) return allows(UNWRITTEN, level, m) || SEG_DARK.includes(level);
  return Number(character) === level;
}

/** M, as the idle pins of a COM pattern show it. */
export function phaseOf(com: string): number {
  return com.includes(`${COM_IDLE[0]}`) ? 0 : 1;
}

/** Tells one character ROM from another. `font` is missing for comseg's own. */
export function fontDigest(chip: Chip, font: Uint8Array | 'learn' | undefined): string | undefined {
  if (!chip.charset || font === 'learn') return undefined;
  return createHash('sha256')
    .update(font ?? chip.charset.font())
    .digest('hex')
    .slice(0, 8);
}
