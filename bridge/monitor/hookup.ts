/** Decides how a trace is wired to the chip: the bus, the signal of each pin, and the level of each pin that has none. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip, InputPin } from '../../models/chip.js';
import { E, RESET_N, RS, RW } from '../../models/pins.js';
import { streamUntil, type Trace } from '../formats/trace/trace.js';
import type { Coding } from '../pins/coding.js';
import { mappedPins, oscillatorNames, pinsByName, usualNames } from '../pins/names.js';
import { describeNet, type Wire } from '../pins/nets.js';
import { givenPins, type PortRequest, tiedOrClocked } from '../pins/port-map.js';
import { Finder, listed } from '../pins/trace-finder.js';
import { type DbWires, type PanelWires, Wires } from '../pins/trace-wiring.js';
import { Levels } from './levels.js';
import { settleGuesses } from './polarity.js';

export interface HookupRequest {
  readonly chip: Chip;
  /** The buses that it could be. */
  readonly buses: readonly Bus[];
  /** Straps held at a level, whatever the trace has. */
  readonly pins: Readonly<Record<string, number>>;
  /** The config of the design that was recorded, and the signals that overrule its ports, by pin. */
  readonly config?: PortRequest;
  readonly map?: Readonly<Record<string, string>>;
  readonly scope?: string;
  readonly coding?: Coding;
  /** The user has given the clock's frequency, so no signal is guessed for it. */
  readonly clockGiven?: boolean;
}

export interface Input {
  readonly pin: Pick<InputPin, 'name' | 'mask'>;
  readonly wire: Wire;
}

export interface Hookup {
  readonly bus: Bus;
  readonly inputs: readonly Input[];
  /** The levels that the straps start at, where they are not at rest. */
  readonly straps: Readonly<Record<string, number>>;
  /** The chip's one clock or its oscillator, and the external clock where the trace has both. */
  readonly clock?: Wire;
  readonly external?: Wire;
  readonly db: DbWires;
  readonly panel?: PanelWires;
  /** The device has one clock input. */
  readonly singleClock: boolean;
  /** Whether it shows when the device lets go of DB, and whether one enable serves all of DB. */
  readonly showsRelease: boolean;
  readonly sharedEnable: boolean;
  readonly showsM: boolean;
  readonly notes: readonly string[];
}

/** The signals that a bus would have, and the pins that it cannot do without but has no signal for. */
interface Trial {
  readonly bus: Bus;
  readonly inputs: readonly Input[];
  readonly db: DbWires;
  readonly missing: readonly string[];
}

function tryBus(chip: Chip, wires: Wires, bus: Bus): Trial {
  const found = chip.inputs
    .filter(({ strap }) => !strap)
    .map((pin) => ({ pin, wire: wires.serialPort(pin.mask, bus) ?? wires.input(pin.name, usualNames(pin.mask, bus)) }));
  const db = wires.db(bus);
  const needed = { '6800': RS | E, '8080': RS | RW, framed: RW | E, spi: usualNames(RS, bus).length > 0 ? RS : 0 }[
    bus.kind
  ];
  const dbPins = isParallel(bus) ? bus.width : bus.kind === 'spi' ? 2 : 0;
  const absent = [7, 6, 5, 4, 3, 2, 1, 0].slice(0, dbPins).filter((bit) => !db.host?.bits[bit]);
  const missing = [
    ...found.filter(({ pin, wire }) => !wire && pin.mask & needed).map(({ pin }) => pin.name),
    ...(isParallel(bus) && !db.host ? ['db'] : absent.map((bit) => `db${bit}`)),
  ];
  return { bus, inputs: found.flatMap(({ pin, wire }) => (wire ? { pin, wire } : [])), db, missing };
}

function chooseBus(trials: readonly Trial[], finder: Finder): Trial {
  const whole = trials.filter(({ missing }) => missing.length === 0);
  if (whole.length === 0) {
    const lack = ({ missing, inputs }: Trial): number => missing.length - inputs.length;
    const { bus, missing } = trials.toSorted((a, b) => lack(a) - lack(b))[0];
    const signals = finder.nearby(({ width }) => width <= 32).map(describeNet);
    finder.refuse(
      `no signal was found for ${missing.join(', ')}, which the ${bus.name} bus needs. Name each, as in --map ${missing[0]}=SIGNAL` +
        `${trials.length > 1 ? ', or choose another bus with --bus' : ''}. Candidates:${listed(signals) || ' none'}`,
    );
  }
  // Any DB has the two pins that SPI needs, so they say nothing where the strobes are there too.
  const parallel = whole.find(({ bus }) => isParallel(bus));
  const likely = whole.filter(
    ({ bus, db }) => bus.kind !== 'spi' || !parallel || db.host?.text !== parallel.db.host?.text,
  );
  // Of one kind, the chip lists the bus with the most pins first.
  if (likely.every(({ bus }) => bus.kind === likely[0].bus.kind)) return likely[0];
  return finder.refuse(
    `the signals would suit several buses. Choose one with --bus:${listed(whole.map(({ bus }) => bus.name))}`,
  );
}

function findClocks(
  { chip, clockGiven }: HookupRequest,
  wires: Wires,
  panel: boolean,
): Pick<Hookup, 'clock' | 'external'> {
  // A module's oscillator has no pin, so a clock with a likely name is the host's.
  const find = (pin: string | undefined, usual: string[]): Wire | undefined =>
    pin === undefined || ((clockGiven || chip.hostOnly) && !wires.isGiven(pin)) ? undefined : wires.input(pin, usual);
  const oscillator = find(chip.oscillator, oscillatorNames(chip));
  const external = find(chip.externalClock, []);
  const [a, b] = [oscillator?.bits[0], external?.bits[0]];
  if (a && b && (a.signal.id !== b.signal.id || a.at !== b.at)) return { clock: oscillator, external };
  const clock = oscillator ?? external;
  const others = wires.finder.nearby(
    ({ name, width }) => width === 1 && /cl(oc)?k|tick/i.test(name) && !/sclk/i.test(name),
  );
  if (clock || !panel || clockGiven || wires.isGiven(chip.oscillator) || others.length === 0) return { clock };
  return wires.finder.refuse(
    `COM and SEG are sampled on the chip's clock. Name it with --map ${chip.oscillator}=SIGNAL, or give its frequency with --clock. ` +
      `Candidates:${listed(others.map(describeNet))}`,
  );
}

const onModule = ({ inputs }: Chip, pin: string): boolean =>
  /^db(\.out)?$/.test(pin) || inputs.some(({ name }) => name === pin);

function wiresOf(trace: Trace, file: string, { chip, config, map = {}, scope }: HookupRequest): Wires {
  const names = pinsByName(chip);
  const given = { ...(config && givenPins(config, [...names.values()])), ...mappedPins(chip, map) };
  const finder = new Finder(trace.signals, file, {
    usual: new Set([...names].flatMap(([name, pin]) => (chip.hostOnly && !onModule(chip, pin) ? [] : name))),
    favoursDisplay: chip.hostOnly,
    given: Object.values(given).flat(),
    scope,
    config: config && { tiedOrClocked: tiedOrClocked(config) },
  });
  return new Wires(chip, finder, given);
}

export async function findHookup(trace: Trace, file: string, request: HookupRequest): Promise<Hookup> {
  const { chip, pins } = request;
  const wires = wiresOf(trace, file, request);
  const { finder } = wires;
  const straps = chip.inputs.flatMap((pin) => {
    const wire = pin.strap && !(pin.name in pins) ? wires.input(pin.name) : undefined;
    return wire ? { pin, wire } : [];
  });
  const trials = request.buses.map((bus) => tryBus(chip, wires, bus));
  const levels = await strapLevels(trace, straps, trials[0].inputs);
  const allowed = trials.filter(({ bus }) =>
    Object.entries(bus.straps).every(([name, level]) => (levels[name] ?? level) === level),
  );
  if (allowed.length === 0) {
    const said = straps
      .filter(({ pin }) => pin.name in levels)
      .map(({ pin, wire }) => `${pin.name} (${wire.text}) is ${levels[pin.name]}`);
    const names = request.buses.map(({ name }) => name).join(' or ');
    finder.refuse(
      `the straps do not choose ${names}: ${said.join(', ')}. Choose their bus, or overrule one with --pin`,
    );
  }
  const chosen = chooseBus(allowed, finder);
  const { bus, db } = chosen;
  const panel = chip.hostOnly ? undefined : wires.panel(request.coding);
  const guessed = request.config ? [] : chosen.inputs.filter(({ pin }) => !wires.isGiven(pin.name));
  const hostAlone = !panel && (db.device === undefined || db.device === db.host);
  const { inputs, notes: guesses } = await settleGuesses(trace, chip, chosen, guessed, hostAlone);
  const clocks = findClocks(request, wires, panel !== undefined);
  const enables = new Set(db.enable?.bits.filter(Boolean));
  const notes = [...wires.ascending].map(
    ([pin, net]) =>
      `The rightmost bit of ${describeNet(net)} was taken as the first pin. For the other order: --map '${pin}=${net.name}[${net.right}:${net.left}]'`,
  );
  notes.push(...wires.notes, ...guesses);
  if (allowed.length > 1)
    notes.push(`The bus was taken to be ${bus.name}, from the signals present. --bus overrules that.`);
  return {
    bus,
    inputs: [...inputs, ...straps],
    straps: { ...levels, ...pins, ...bus.straps },
    ...clocks,
    db,
    panel,
    singleClock: chip.externalClock !== undefined && !clocks.external,
    showsRelease: db.enable !== undefined,
    sharedEnable: enables.size === 1,
    showsM: panel?.coding.levels !== undefined || panel?.m !== undefined,
    notes,
  };
}

/** With no reset to wait for, the straps are read after this many changes of the other inputs. */
const PATIENCE = 64;

/** The levels that the straps have when reset first ends. It reads only the start of the trace. */
export async function strapLevels(
  trace: Trace,
  straps: readonly Input[],
  others: readonly Input[],
): Promise<Record<string, number>> {
  if (straps.length === 0) return {};
  const levels = new Levels(1);
  for (const { pin, wire } of [...straps, ...others]) levels.connect(wire, 0, 31 - Math.clz32(pin.mask));
  const mask = straps.reduce((all, { pin }) => all | pin.mask, 0);
  const hasReset = others.some(({ pin }) => pin.mask === RESET_N);
  let wasLow = false;
  let steps = 0;
  const settled = (): boolean => {
    const low = hasReset && (levels.value[0] & RESET_N) === 0;
    wasLow ||= low;
    return !low && (levels.unknown[0] & mask) === 0 && (wasLow || ++steps > PATIENCE);
  };
  await streamUntil(
    trace,
    levels.signals,
    { change: (slot, bits) => levels.change(slot, bits), step: () => undefined },
    settled,
  );
  const known = straps.filter(({ pin }) => (levels.unknown[0] & pin.mask) === 0);
  return Object.fromEntries(known.map(({ pin }) => [pin.name, levels.value[0] & pin.mask ? 1 : 0]));
}
