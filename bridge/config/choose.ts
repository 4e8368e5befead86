import { existsSync } from 'node:fs';
import type { Bus } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { InputError } from '../base/errors.js';
import { findBus, findChip } from '../base/names.js';
import { type DesignFlags, pairs, strapFlags } from '../cli/values.js';
import { CONFIG_NAME, type Config, readConfig, referenceConfig, withDefines } from './config.js';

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

/** What a clone can do, and what the user has asked for. */
export interface Scope {
  readonly chip: Chip;
  readonly buses: readonly Bus[];
  /** Every bus that the clone has, where `buses` is only those to use. */
  readonly allBuses?: readonly Bus[];
  /** Straps that the clone has fixed. */
  readonly fixed: Readonly<Record<string, number>>;
  /** Straps that the user has chosen for this run. */
  readonly pins?: Readonly<Record<string, number>>;
}
