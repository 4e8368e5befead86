/** Turns the flags that several commands share into checked values. */
import type { Chip } from '../../models/chip.js';
import { InputError, quoted } from '../base/errors.js';
import { formatCount } from '../base/limits.js';
import { checkStrap, unknownName } from '../base/names.js';

export interface DesignFlags {
  readonly chip?: string;
  readonly sim: string;
  readonly bus?: string;
  readonly define?: readonly string[];
  readonly pin?: readonly string[];
  readonly exact?: boolean;
}

/** `NAME=VALUE` flags as a record. With `bare`, a name alone is allowed and has that value. */
export function pairs(flag: string, items: readonly string[] = [], bare?: string): Record<string, string> {
  return Object.fromEntries(
    items.map((item) => {
      const [, name, value = bare] = /^([^=]+)(?:=(.*))?$/s.exec(item) ?? [];
      if (name === undefined || value === undefined)
        throw new InputError(`${flag} takes NAME=VALUE, not ${quoted(item)}`);
      return [name, value];
    }),
  );
}

export function wholeNumber(flag: string, text: string, min: number, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new InputError(`${flag} takes a whole number from ${min} to ${formatCount(max)}, not ${quoted(text)}`);
}

export function oneOf<Choice extends string>(flag: string, text: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((known) => known === text.toLowerCase());
  if (choice === undefined) throw new InputError(unknownName(`${flag} value`, text, choices));
  return choice;
}

/** The straps of `--pin NAME=LEVEL`. */
export function strapFlags(chip: Chip, items: readonly string[] | undefined): Record<string, number> {
  const entries = Object.entries(pairs('--pin', items)).map(([name, level]) => {
    checkStrap(chip, name.toLowerCase());
    return [name.toLowerCase(), wholeNumber(`--pin ${name}`, level, 0, 1)];
  });
  return Object.fromEntries(entries);
}
