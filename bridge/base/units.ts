import { InputError, quoted } from './errors.js';
import { formatCount } from './limits.js';

export { formatTime } from '../../models/format.js';

const TIME_UNITS: Readonly<Record<string, number>> = { ps: 1, ns: 1e3, us: 1e6, µs: 1e6, μs: 1e6, ms: 1e9, s: 1e12 };
const FREQUENCY_UNITS: Readonly<Record<string, number>> = { '': 1, hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9 };

function quantity(text: string, units: Readonly<Record<string, number>>): number | undefined {
  const [, number, unit] = /^(\d+\.?\d*|\.\d+)\s*(\p{L}*)$/u.exec(text.trim().toLowerCase()) ?? [];
  return number !== undefined && Object.hasOwn(units, unit) ? Number(number) * units[unit] : undefined;
}

/** Picoseconds from text such as `20ms` or `1.5 us`. */
export function parseTime(text: string): number | undefined {
  const time = quantity(text, TIME_UNITS);
  return time === undefined ? undefined : Math.round(time);
}

/** Hertz from text such as `2.5MHz`. */
export function parseFrequency(text: string): number | undefined {
  return quantity(text, FREQUENCY_UNITS);
}

/** Picoseconds in the largest unit that loses nothing: `20ms`. */
export function exactTime(picoseconds: number): string {
  const unit = ['s', 'ms', 'us', 'ns'].find((name) => picoseconds % TIME_UNITS[name] === 0) ?? 'ps';
  return `${picoseconds / TIME_UNITS[unit]}${unit}`;
}

export const percent = (share: number): string => `${Math.floor(share * 1000) / 10}%`;

export const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Words as a shell would need them typed. */
export function shellWords(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(' ');
}

/** `label` is what the user knows the number as. */
export function wholeNumber(label: string, text: string, min: number, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new InputError(`${label} takes a whole number from ${min} to ${formatCount(max)}, not ${quoted(text)}`);
}
