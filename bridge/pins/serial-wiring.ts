/** Serial ports of their own beside a parallel bus. On the chip they share pads with it, and a strap chooses the job. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { DB6, DB7, E, RW } from '../../models/pins.js';
import type { Slice } from './port.js';

/** It holds while these bits of the input word have this value. */
export interface Condition {
  readonly mask: number;
  readonly value: number;
}

export interface SerialWiring {
  /** The straps choose a serial bus. */
  readonly when: Condition;
  readonly selected: Condition;
  /** Ports that get a bit of the input word while the bus is serial, and 0 otherwise. */
  readonly inputs: readonly { readonly mask: number; readonly slices: readonly Slice[] }[];
  /** The bits that are kept off their usual ports meanwhile. */
  readonly quiet: number;
  /** The port that stands for DB0 while the bus is serial and the chip is selected. */
  readonly out?: Slice;
}

const serialBuses = ({ buses }: Chip): Bus[] => buses.filter((bus) => !isParallel(bus));

/** The bit of the input word behind each serial input. */
export function serialInputs(chip: Chip): Record<string, number> {
  return chip.buses.some(({ kind }) => kind === 'framed') ? { scl: E, si: RW } : { scl: DB6, si: DB7 };
}

/** The names that `ports` has for a chip's separate serial ports. Only a framed bus can be read. */
export function serialPins(chip: Chip): string[] {
  return chip.buses.some(({ kind }) => kind === 'framed') ? ['scl', 'si', 'sod'] : ['scl', 'si'];
}

export function serialWiring(chip: Chip, inputs: SerialWiring['inputs'], out: Slice | undefined): SerialWiring {
  const [first, ...others] = serialBuses(chip);
  const when = { mask: 0, value: 0 };
  for (const { name, mask } of chip.inputs) {
    const level = first.straps[name];
    if (level === undefined || others.some(({ straps }) => straps[name] !== level)) continue;
    when.mask |= mask;
    when.value |= level ? mask : 0;
  }
  const quiet = inputs.reduce((all, { mask }) => all | mask, 0);
  return { when, selected: { mask: first.selectMask, value: first.selectValue }, inputs, quiet, out };
}
