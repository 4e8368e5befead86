/** Whether stored vectors suit a design, and what to say where they do not. */

import { existsSync } from 'node:fs';
import { EXTERNAL_CLOCK } from '../../../models/pins.js';
import { InputError } from '../../base/errors.js';
import { plural } from '../../base/units.js';
import { chooseConfig, type Scope, scopeOf } from '../../config/choose.js';
import { CONFIG_NAME, type Config } from '../../config/config.js';
import { fontDigest } from '../../formats/vectors/format.js';
import type { Wiring } from '../../pins/wiring.js';
import type { RunResult } from '../../report/result.js';
import type { Design } from '../../sim/design.js';
import type { DesignOptions } from '../scenario/batch.js';
import { findStored, type Stored } from './stored.js';

/** One simulation is built for the whole replay, so its files must agree on these. */
export function checkAlike([first, ...others]: readonly Stored[]): void {
  for (const { file, chip, halves } of others) {
    const what = chip !== first.chip ? 'chip' : `${halves}` !== `${first.halves}` ? 'clock' : undefined;
    if (what) throw new InputError(`this is for another ${what} than ${first.file}. Replay them separately`, { file });
  }
}

/** Vectors give the time of every edge, so only a design that takes its clock from outside can keep to them. */
export function checkTakesClock({ chip, locate }: Config, { followed }: Wiring): void {
  if (!followed) return;
  const fix = 'Check it with `comseg run`, or bring the clock in through a port';
  throw new InputError(
    `vectors fix the time of each clock edge, but this design makes its own clock, ${followed.path.join('.')}. ${fix}`,
    locate('ports', chip.oscillator),
  );
}

/** Why a file cannot be played within a scope, if it cannot. */
function obstacle({ chip, bus, levels }: Stored, { buses, fixed, pins }: Scope): string | undefined {
  if (!buses.includes(bus)) return `the ${bus.name} bus`;
  const held = { ...pins, ...fixed };
  const strap = chip.inputs.find(({ name, mask }) => name in held && levels[1 - held[name]] & mask);
  return strap && `${strap.name} = ${1 - held[strap.name]}`;
}

/** The files that can be played, and a note on each kind of those that cannot. */
export function choosePlayable(stored: readonly Stored[], scope: Scope): { playable: Stored[]; notes: string[] } {
  const obstacles = stored.map((vectors) => obstacle(vectors, scope));
  const playable = stored.filter((_, index) => obstacles[index] === undefined);
  if (playable.length === 0) {
    const fix = 'Make vectors for this design with `comseg vectors CONFIG`';
    throw new InputError(`the vectors need ${obstacles[0]}, which the config or a flag rules out. ${fix}`, {
      file: stored[0].file,
    });
  }
  const notes = [...new Set(obstacles)].flatMap((need) => {
    const count = obstacles.filter((other) => other === need).length;
    return need ? [`Left out ${plural(count, 'file')} with ${need}, which the config or a flag rules out.`] : [];
  });
  return { playable, notes };
}

/** What a replay did otherwise than the config says, and likely reasons for a failure that is no fault of the design. */
export function fitNotes(stored: readonly Stored[], config: Config, { wiring }: Design, result: RunResult): string[] {
  const { chip, font, halves, waive, reference } = config;
  const failed = result.scenarios.some(({ verdict }) => verdict === 'fail');
  const digest = fontDigest(chip, font);
  const fromModel = stored.filter(({ design }) => design === undefined);
  const notes = [
    `${halves}` !== `${stored[0].halves}` &&
      `The chip clock ran at the vectors' ${Math.round(1e12 / (2 * stored[0].halves[0]))} Hz, not at the config's.`,
    waive.length > 0 && 'A waiver does not change stored values. It counts only when vectors are made.',
    failed &&
      stored.some((vectors) => vectors.font !== undefined && vectors.font !== digest) &&
      "The vectors were made with another font than the config's, so ROM glyphs may differ.",
    failed &&
      wiring.singleClock &&
      fromModel.some(({ levels }) => levels[1] & EXTERNAL_CLOCK) &&
      'The design has one clock port, so it cannot follow vectors that were made for a chip with two.',
    failed &&
      !reference &&
      fromModel.length > 0 &&
      'Vectors from the model hold the reference choices, which a correct clone need not share. ' +
        'Check it with `comseg run`, and record its own set with `comseg run --vectors DIR`.',
  ];
  return notes.filter((note) => typeof note === 'string');
}

export interface StoredChoice {
  /** The config as it is written, and as the vectors need it: at their clock, and with nothing waived or learnt. */
  readonly written: Config;
  readonly config: Config;
  readonly playable: readonly Stored[];
  readonly notes: readonly string[];
}

/** Reads stored vectors, and chooses the design and the files that it can play. */
export function chooseStored(vectors: string, options: DesignOptions): StoredChoice {
  const stored = findStored(vectors);
  checkAlike(stored);
  const [{ chip, halves, file }] = stored;
  const ownReference = options.config === undefined && options.chip === undefined && !existsSync(CONFIG_NAME);
  const written = chooseConfig(ownReference ? { ...options, chip: chip.name } : options);
  if (written.chip !== chip) {
    const other = options.chip === undefined ? written.file : '--chip';
    const fix = `Name a config for the ${chip.name}, or give --chip ${chip.name}`;
    throw new InputError(`the vectors are for the ${chip.name}, but ${other} says ${written.chip.name}. ${fix}`, {
      file,
    });
  }
  const config = { ...written, halves, waive: [], font: written.font === 'learn' ? undefined : written.font };
  return { written, config, ...choosePlayable(stored, scopeOf(config, options)) };
}
