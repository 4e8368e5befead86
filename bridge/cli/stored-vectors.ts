import { existsSync } from 'node:fs';
import { CONFIG_NAME, type Config } from '../config/config.js';
import { InputError } from '../files/errors.js';
import { checkAlike, choosePlayable } from '../vectors/fit.js';
import { findStored, type Stored } from '../vectors/stored.js';
import { chooseConfig, type DesignFlags, scopeOf } from './options.js';

export interface StoredChoice {
  /** The config as it is written, and as the vectors need it: at their clock, and with nothing waived or learnt. */
  readonly written: Config;
  readonly config: Config;
  readonly playable: readonly Stored[];
  readonly notes: readonly string[];
}

/** Reads stored vectors, and chooses the design and the files that it can play. */
export function chooseStored(vectors: string, path: string | undefined, flags: DesignFlags): StoredChoice {
  const stored = findStored(vectors);
  checkAlike(stored);
  const [{ chip, halves, file }] = stored;
  const ownReference = path === undefined && flags.chip === undefined && !existsSync(CONFIG_NAME);
  const written = chooseConfig(path, ownReference ? { ...flags, chip: chip.name } : flags);
  if (written.chip !== chip) {
    const other = flags.chip === undefined ? written.file : '--chip';
    const fix = `Name a config for the ${chip.name}, or give --chip ${chip.name}`;
    throw new InputError(`the vectors are for the ${chip.name}, but ${other} says ${written.chip.name}. ${fix}`, {
      file,
    });
  }
  const config = { ...written, halves, waive: [], font: written.font === 'learn' ? undefined : written.font };
  return { written, config, ...choosePlayable(stored, scopeOf(config, flags)) };
}
