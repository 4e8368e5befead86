/** Puts the guesses about ports together, and works out from them the buses, the fixed straps and the ties. */
import { type Bus, isParallel } from '../../../models/bus/spec.js';
import type { Chip, InputPin } from '../../../models/chip.js';
import { RESET_N } from '../../../models/pins.js';
import { InputError } from '../../base/errors.js';
import type { InnerClock } from '../../formats/verilog-clocks.js';
import { type Clue, matchNumbered, matchStems, namesOf, type Pool } from '../../pins/clues.js';
import { cannotConnect } from '../../pins/design-ports.js';
import { JOBS } from '../../pins/names.js';
import { carriesBus, NO_PORT } from '../../pins/port-map.js';
import { isNeeded } from '../../pins/wiring.js';
import { type Entry, guessed, unguessed, yamlList } from './draft.js';
import { guessClocks } from './guess-clocks.js';
import { type DbGuess, guessDb } from './guess-db.js';
import { guessInputs, type InputGuess } from './guess-inputs.js';
import { guessPanel } from './guess-panel.js';

/** `VDD`, `vccd1` and `AVSS` are supplies. */
function supplyLevel({ core }: Clue): 0 | 1 | undefined {
  if (core.some((word) => /^[ad]?(?:vdd|vcc|vpwr|vpb)/.test(word))) return 1;
  return core.some((word) => /^[ad]?(?:vss|gnd|vgnd|vnb)/.test(word)) ? 0 : undefined;
}

/** The level at which an input of the design's own most likely does nothing. */
function idleLevel(clue: Clue): string | undefined {
  const ones = clue.width === 1 ? '1' : `${clue.width}'b${'1'.repeat(clue.width)}`;
  const [, level] = /\btied? (?:it )?(?:to )?(high|low|0|1)\b/.exec(clue.comment.toLowerCase()) ?? [];
  if (level) return level === 'high' || level === '1' ? ones : '0';
  const test = matchStems(clue, 'test scan debug dbg bist dft bypass');
  if (test) return test.active === 'low' ? ones : '0';
  const supply = supplyLevel(clue);
  if (supply !== undefined) return supply ? ones : '0';
  return matchStems(clue, 'ena locked') && ones;
}

/** The most buses that the ports can serve together: where a strap has no port, they must all agree on its level. */
function possibleBuses(chip: Chip, inputs: ReadonlyMap<InputPin, InputGuess>, db: DbGuess, hopeful: boolean): Bus[] {
  const absent = chip.inputs.filter((pin) => !inputs.has(pin) && pin.mask !== RESET_N);
  const needs = (buses: readonly Bus[], strap: boolean): boolean =>
    absent.some((pin) => Boolean(pin.strap) === strap && isNeeded(pin, buses, {}));
  const carried = chip.buses.filter((bus) => carriesBus(bus, db.inWidth, db.outWidth));
  const served = carried.filter((bus) => hopeful || !needs([bus], false));
  const hints = [...inputs.values()].flatMap(({ buses }) => buses);
  const likelihood = (bus: Bus): number =>
    hints.filter((kind) => kind === bus.kind).length + (isParallel(bus) ? 0.5 : 0);
  const chosen: Bus[] = [];
  for (const bus of ([served, carried].find((buses) => buses.length > 0) ?? chip.buses).toSorted(
    (a, b) => likelihood(b) - likelihood(a),
  )) {
    if (!needs([...chosen, bus], true)) chosen.push(bus);
  }
  return chip.buses.filter((bus) => chosen.includes(bus));
}

function busesEntry(chip: Chip, buses: readonly Bus[]): Entry {
  const value = yamlList(buses.map(({ name }) => name));
  const others = chip.buses.filter((bus) => !buses.includes(bus)).map(({ name }) => name);
  const rest = others.length > 0 ? `. These will not be checked: ${others.join(', ')}` : '';
  return guessed('buses', value, `what the ports allow; keep those that the design implements${rest}`);
}

/** Takes out the ports that are not bits. One that must be driven, or that is plainly a pin, is refused. */
function dropUnconnectable(pool: Pool): void {
  for (const clue of [...pool.list('input'), ...pool.list('inout'), ...pool.list('output')]) {
    if (clue.type === undefined) continue;
    pool.take(clue);
    const isPin = (job: typeof JOBS.com): boolean =>
      matchNumbered(clue, job) !== undefined &&
      !pool.list('output').some((other) => other.type === undefined && matchNumbered(other, job));
    if (clue.direction === 'input' || [JOBS.com, JOBS.seg].some(isPin))
      throw new InputError(cannotConnect(clue.name, clue.type));
  }
}

/** Any reset that is not the chip's is the board's. */
function boardResets(pool: Pool): Entry[] {
  return pool.list('input', 1).flatMap((clue) => {
    const match = matchStems(clue, JOBS.reset);
    if (!match) return [];
    const level = match.active === 'low' ? 0 : 1;
    return guessed(
      pool.take(clue).name,
      `${level}`,
      `taken to be a reset of the board's, active at ${level} and only at power-up`,
    );
  });
}

/** The keys from `buses` to `tie`. `inner` are the nets inside the design that look like clocks. */
export function guessWiring(chip: Chip, pool: Pool, inner: readonly InnerClock[] = []): Entry[] {
  dropUnconnectable(pool);
  const db = guessDb(chip, pool);
  const inputs = guessInputs(chip, pool);
  const resets = boardResets(pool);
  const clocks = guessClocks(chip, pool, inner);
  const panel = guessPanel(chip, pool);
  // An input whose job is unknown may well be a pin that has not been found.
  const unknown = pool.list('input', 1).filter((clue) => idleLevel(clue) === undefined);
  const buses = possibleBuses(chip, inputs, db, unknown.length > 0);
  const isFree = (pin: InputPin): boolean =>
    pin.strap !== undefined && !chip.buses.some(({ straps }) => pin.name in straps);

  const ports = chip.inputs.flatMap((pin) => {
    const found = inputs.get(pin);
    if (found) return [found.entry];
    const choices = `its port, with ! before it if inverted (spare: ${namesOf(unknown)})`;
    if (pin.mask === RESET_N && chip.resetsItself)
      return [guessed(pin.name, NO_PORT, 'no port was found, so the design is taken to reset itself at power-on')];
    if (isNeeded(pin, buses, {})) return [unguessed(pin.name, choices)];
    return unknown.length > 0 ? [unguessed(pin.name, `${choices}. If it has none, delete this line`)] : [];
  });
  const fixed = chip.inputs
    .filter((pin) => isFree(pin) && !inputs.has(pin))
    .map(({ name, rest }) =>
      guessed(name, `${rest}`, 'no port was found, so only this level is checked. If it has a port, delete this line'),
    );
  const supplies = pool.list('inout').filter((clue) => supplyLevel(clue) !== undefined);
  const ties = [...pool.list('input'), ...supplies].map((clue) => {
    const level = idleLevel(clue);
    if (level !== undefined) return guessed(clue.name, level, 'taken to be no pin of the chip, and idle at this level');
    return unguessed(
      clue.name,
      'the level to hold it at. If it is a pin of the chip, name it under ports and delete this line',
    );
  });
  return [
    busesEntry(chip, buses),
    { key: 'pins', value: fixed, comment: 'straps that the design has fixed' },
    ...clocks.rates,
    { key: 'resets', value: resets },
    panel.outputs,
    {
      key: 'ports',
      value: [...clocks.ports, ...ports, db.entry, ...(db.serial ?? []), ...panel.ports],
      comment: 'pin of the chip: port of the design. "!port" inverts',
    },
    { key: 'tie', value: ties, comment: 'other inputs of the design' },
  ];
}
