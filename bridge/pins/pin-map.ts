/** What the user says about a trace's signals, from `--map` and from the `ports` of a config. */
import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { InputError } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { RawPorts } from '../config/schema.js';
import { OTHER_NAMES, oscillatorNames, plain, usualNames } from './names.js';

/** For each pin, its signals with the first pin first. An empty list says that the pin is not in the trace. */
export type PinMap = Readonly<Record<string, readonly string[]>>;

/** Every name that a pin may go by, with the pin. A pin's own name wins. */
export function pinsByName(chip: Chip): Map<string, string> {
  const own = [...chip.inputs.map(({ name }) => name), chip.oscillator, ...[chip.externalClock ?? []].flat()];
  const usual: (readonly [string, readonly string[]])[] = [
    ...Object.entries(OTHER_NAMES),
    ...range(8).map((bit) => [`db${bit}`, [`db${bit}`, `d${bit}`]] as const),
    [chip.oscillator, oscillatorNames(chip)],
    ...chip.inputs.map(({ name, mask }) => [name, chip.buses.flatMap((bus) => usualNames(mask, bus))] as const),
    ...own.map((name) => [name, [plain(name)]] as const),
  ];
  return new Map(usual.flatMap(([pin, names]) => names.map((name) => [name, pin] as const)));
}

export function mapFromFlags(chip: Chip, flags: Readonly<Record<string, string>>): PinMap {
  const pins = pinsByName(chip);
  const entries = Object.entries(flags).map(([name, text]) => {
    const pin = pins.get(plain(name));
    if (pin === undefined)
      throw new InputError(`--map: ${unknownName(`${chip.name} pin`, name, [...new Set(pins.values())].sort())}`);
    if (text.trim() === '')
      throw new InputError(`--map ${name}= names no signal. For a pin that is not in the trace, write ${name}=none`);
    return [pin, text.toLowerCase() === 'none' ? [] : text.split(',')];
  });
  return Object.fromEntries(entries);
}

export function mapFromPorts(ports: RawPorts): PinMap {
  const entries = Object.entries(ports).flatMap(([pin, value]): [string, string | string[]][] =>
    typeof value === 'string' || Array.isArray(value)
      ? [[pin, value]]
      : Object.entries(value).map(([part, texts]) => [`${pin}.${part}`, texts]),
  );
  return Object.fromEntries(entries.map(([pin, texts]) => [pin, [texts].flat()]));
}
