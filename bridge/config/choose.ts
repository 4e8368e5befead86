/** Chooses the config, the buses and the straps of a run. The commands and the API share it, so it names no flag. */

import { existsSync } from 'node:fs';
import type { Bus } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import type { HalfPeriods } from '../base/clock.js';
import { InputError } from '../base/errors.js';
import { checkStrap, findBus, findChip } from '../base/names.js';
import { wholeNumber } from '../base/units.js';
import { CONFIG_NAME, type Config, readConfig, referenceConfig, withDefines, withParameters } from './config.js';

export interface ConfigChoice {
  /** A config, or its folder. */
  readonly config?: string;
  readonly chip?: string;
  /** Macros on top of the config's. An empty value defines one with none. */
  readonly defines?: Readonly<Record<string, string>>;
  /** Parameters or generics on top of the config's, as they are written on the command line. */
  readonly parameters?: Readonly<Record<string, string>>;
}

export interface ScopeChoice {
  readonly bus?: string;
  /** The levels at which to hold straps, by name. */
  readonly pins?: Readonly<Record<string, number>>;
}

/** What a clone can do, and what the user has asked for. */
export interface Scope {
  readonly chip: Chip;
  readonly buses: readonly Bus[];
  /** Every bus that the clone has, where `buses` is only those to use. */
  readonly allBuses?: readonly Bus[];
  /** Straps that the clone has fixed. */
  readonly fixed: Readonly<Record<string, number>>;
  /** The chip clock, where it is known. */
  readonly halves?: HalfPeriods;
  /** The design has a clock of its own, besides the chip's. */
  readonly systemClock?: boolean;
  readonly waive?: readonly string[];
  /** Missing for a chip that only its pin resets. */
  readonly resetBy?: Config['resetBy'];
  /** Straps that the user has chosen for this run. */
  readonly pins?: Readonly<Record<string, number>>;
}

/** The least and the most of each number that a user can set. */
const RANGES = {
  seed: [0, 2 ** 32 - 1],
  timeout: [1, 86_400],
  jobs: [1, 1024],
  runs: [1, 1_000_000_000],
  transfers: [0, 1_000_000],
} as const;

export type Setting = keyof typeof RANGES;

/** `given` is a number or its digits. `label` is what the user knows the setting as. */
export function checkSetting(setting: Setting, given: number | string, label: string = setting): number {
  const [min, max] = RANGES[setting];
  return wholeNumber(label, String(given), min, max);
}

/** The config that was named; or with a chip alone, its reference clone; or else the one in this folder. */
export function chooseConfig({ config: path, chip: chipName, defines = {}, parameters = {} }: ConfigChoice): Config {
  const chip = chipName === undefined ? undefined : findChip(chipName);
  if (path === undefined && !chip && !existsSync(CONFIG_NAME)) {
    throw new InputError(
      `there is no ${CONFIG_NAME} here. Name a config, write one with \`comseg init\`, or name a chip to try its reference clone`,
    );
  }
  const config = path === undefined && chip ? referenceConfig(chip) : readConfig(path ?? CONFIG_NAME, chip);
  return withParameters(withDefines(config, defines), parameters);
}

function chosenStraps(
  { chip, pins: fixed }: Pick<Config, 'chip' | 'pins'>,
  choice: ScopeChoice,
): Record<string, number> {
  const entries = Object.entries(choice.pins ?? {}).map(([given, level]) => {
    const name = given.toLowerCase();
    checkStrap(chip, name);
    if (level !== 0 && level !== 1) throw new InputError(`the strap ${name} takes 0 or 1, not ${level}`);
    if ((fixed[name] ?? level) !== level)
      throw new InputError(`the config fixes ${name} at ${1 - level}, so it cannot be held at ${level}. Leave it out`);
    return [name, level];
  });
  return Object.fromEntries(entries);
}

/** The buses and straps that a run may use. */
export function scopeOf(
  config: Pick<Config, 'chip' | 'buses' | 'pins'> &
    Pick<Scope, 'halves' | 'waive' | 'resetBy'> &
    Partial<Pick<Config, 'clocks'>>,
  choice: ScopeChoice,
): Scope {
  const { chip } = config;
  const bus = choice.bus === undefined ? undefined : findBus(chip, choice.bus);
  if (bus && !config.buses.includes(bus)) {
    throw new InputError(
      `the config has no ${bus.name} bus. It has ${config.buses.map(({ name }) => name).join(', ')}`,
    );
  }
  const pins = chosenStraps(config, choice);
  const buses = (bus ? [bus] : config.buses).filter(({ straps }) =>
    Object.keys(pins).every((name) => (straps[name] ?? pins[name]) === pins[name]),
  );
  if (buses.length === 0)
    throw new InputError('no bus is left with the straps at those levels. Choose the bus by its name instead');
  return {
    chip,
    buses,
    allBuses: config.buses,
    halves: config.halves,
    systemClock: Object.keys(config.clocks ?? {}).length > 0,
    waive: config.waive,
    resetBy: config.resetBy,
    fixed: config.pins,
    pins,
  };
}
