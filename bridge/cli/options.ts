/** Turns the flags that several commands share into checked values. */
import { existsSync } from 'node:fs';
import type { Chip } from '../../models/chip.js';
import { CONFIG_NAME, type Config, readConfig, referenceConfig, withDefines } from '../config/config.js';
import { checkStrap, findBus, findChip } from '../config/names.js';
import { InputError, quoted } from '../files/errors.js';
import { formatCount } from '../files/limits.js';
import { unknownName } from '../files/suggest.js';
import type { Scope } from '../run/scenarios.js';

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

/** The config that was named; or with `--chip` alone, the reference clone; or else the one in this folder. */
export function chooseConfig(path: string | undefined, flags: Pick<DesignFlags, 'chip' | 'define'>): Config {
  const chip = flags.chip === undefined ? undefined : findChip(flags.chip);
  if (path === undefined && !chip && !existsSync(CONFIG_NAME)) {
    throw new InputError(
      `there is no ${CONFIG_NAME} here. Name a config, write one with \`comseg init\`, or try a reference clone with --chip`,
    );
  }
  const config = path === undefined && chip ? referenceConfig(chip) : readConfig(path ?? CONFIG_NAME, chip);
  return withDefines(config, pairs('--define', flags.define, ''));
}

/** The buses and straps that a run may use. */
export function scopeOf(
  config: Pick<Config, 'chip' | 'buses' | 'pins'>,
  flags: Pick<DesignFlags, 'bus' | 'pin'>,
): Scope {
  const { chip } = config;
  const bus = flags.bus === undefined ? undefined : findBus(chip, flags.bus);
  if (bus && !config.buses.includes(bus)) {
    throw new InputError(
      `the config has no ${bus.name} bus. It has ${config.buses.map(({ name }) => name).join(', ')}`,
    );
  }
  const pins = strapFlags(chip, flags.pin);
  for (const [name, level] of Object.entries(pins)) {
    if ((config.pins[name] ?? level) !== level)
      throw new InputError(`the config fixes ${name} at ${1 - level}. Drop --pin ${name}`);
  }
  const buses = (bus ? [bus] : config.buses).filter(({ straps }) =>
    Object.keys(pins).every((name) => (straps[name] ?? pins[name]) === pins[name]),
  );
  if (buses.length === 0)
    throw new InputError('no bus is left with those levels of --pin. Choose the bus with --bus instead');
  return { chip, buses, allBuses: config.buses, fixed: config.pins, pins };
}

/** The words of `comseg run` that run one script as this command ran it. */
export function againWords(
  config: Config,
  flags: DesignFlags,
  { script, bus, pins }: { script: string; bus: { name: string }; pins: Readonly<Record<string, number>> },
): string[] {
  return [
    ...['comseg', 'run'],
    ...(config.reference ? [] : [config.file]),
    ...(flags.chip === undefined ? [] : ['--chip', config.chip.name]),
    ...['--script', script, '--bus', bus.name],
    ...Object.entries(pins).flatMap(([name, level]) => ['--pin', `${name}=${level}`]),
    ...(flags.sim === 'icarus' ? [] : ['--sim', flags.sim]),
    ...(flags.define ?? []).flatMap((define) => ['--define', define]),
    ...(flags.exact ? ['--exact'] : []),
  ];
}
