/** Looks up the names that users give on the command line and in configs. */
import type { Bus } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { CHIPS } from '../../models/registry.js';
import { InputError, type Where } from '../files/errors.js';
import { unknownName } from '../files/suggest.js';

export function findChip(name: string, where?: Where): Chip {
  const wanted = name.toLowerCase();
  const chip = CHIPS.find((known) => known.name === wanted || known.aliases.includes(wanted));
  if (chip) return chip;
  throw new InputError(
    unknownName(
      'chip',
      name,
      CHIPS.flatMap((known) => [known.name, ...known.aliases]),
    ),
    where,
  );
}

export function findBus(chip: Chip, name: string, where?: Where): Bus {
  const bus = chip.buses.find((known) => known.name === name.toLowerCase());
  if (bus) return bus;
  throw new InputError(
    unknownName(
      `${chip.name} bus`,
      name,
      chip.buses.map((known) => known.name),
    ),
    where,
  );
}

export function checkStrap(chip: Chip, name: string, where?: Where): void {
  const straps = chip.inputs.filter((pin) => pin.strap).map((pin) => pin.name);
  if (!straps.includes(name)) throw new InputError(unknownName(`${chip.name} strap`, name, straps), where);
}

export function checkWaiver(chip: Chip, rule: string, where?: Where): void {
  const waivable = Object.keys(chip.rules).filter((name) => chip.rules[name].kind === 'ruled');
  if (waivable.includes(rule)) return;
  if (!Object.hasOwn(chip.rules, rule)) throw new InputError(unknownName('rule', rule, waivable), where);
  const why =
    chip.rules[rule].kind === 'stated' ? 'the datasheet states it' : 'it is open, so every legal choice passes already';
  throw new InputError(`${rule} cannot be waived: ${why}. These can: ${waivable.join(', ')}`, where);
}
