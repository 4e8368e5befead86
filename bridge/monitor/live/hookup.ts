/** How a module of hdl/attach is wired to the chip. Its ports are the chip's pins, so only their use is left to learn. */
import { type Bus, isParallel } from '../../../models/bus/spec.js';
import type { Chip } from '../../../models/chip.js';
import { RESET_N } from '../../../models/pins.js';
import type { Coding } from '../../pins/coding.js';
import { netsOf, type Wire, wireOf } from '../../pins/nets.js';
import type { Hookup } from '../hookup.js';
import type { LiveSignal, PinHistory } from './records.js';

function strapsOf(chip: Chip, { known, levels }: PinHistory): Record<string, number> {
  const straps = chip.inputs.filter(({ strap }) => strap);
  return Object.fromEntries(
    straps.map(({ name, mask, rest }) => [name, known & mask ? Number((levels & mask) !== 0) : rest]),
  );
}

/** The buses that the straps allow, the widest first. */
function busesOf(chip: Chip, history: PinHistory): Bus[] {
  const straps = strapsOf(chip, history);
  return chip.buses.filter((bus) => Object.entries(bus.straps).every(([name, level]) => straps[name] === level));
}

/** The bus to name in the report. Where an instruction chooses the width, a host that never moves DB3 to DB0 has four bits. */
export function busUsed(chip: Chip, history: PinHistory): Bus {
  const buses = busesOf(chip, history);
  const narrow = history.moved & 0x0f ? undefined : buses.find((bus) => isParallel(bus) && bus.width === 4);
  return narrow ?? buses[0];
}

/** `coding` is missing for the model as the chip. */
export function liveHookup(
  chip: Chip,
  signals: readonly LiveSignal[],
  history: PinHistory,
  coding: Coding | undefined,
): Hookup {
  const wire = (signal: LiveSignal): Wire => wireOf(netsOf([signal])[0]);
  const named = (name: string): Wire => wire(signals.find((signal) => signal.name === name) as LiveSignal);
  const [clock, external] = [chip.oscillator, chip.externalClock].flatMap((pin) =>
    signals.filter(({ name, at }) => name === pin && history.connected & (1 << at)).map(wire),
  );
  const [bus] = busesOf(chip, history);
  const db = named('db');
  const m = coding && !coding.levels && history.connectedM ? named('m') : undefined;
  // A clone with no reset pin is taken to start as if just reset.
  const pins = chip.inputs.filter(({ mask }) => !coding || mask !== RESET_N || history.connected & RESET_N);
  return {
    ...{ bus, clock, external },
    inputs: pins.map((pin) => ({ pin, wire: named(pin.name) })),
    straps: strapsOf(chip, history),
    db: { host: db, device: db },
    panel: coding && { coding, com: named('com'), seg: named('seg'), m },
    singleClock: chip.externalClock !== undefined && !external,
    showsRelease: false,
    sharedEnable: false,
    showsM: coding?.levels !== undefined || m !== undefined,
    notes: [],
  };
}
