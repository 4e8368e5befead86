import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { InputPin } from '../../models/chip.js';
import { E, RESET_N, RS, RW } from '../../models/pins.js';
import { InputError } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { Config } from '../config/config.js';
import { type DbWiring, resolveDb } from './db-wiring.js';
import { type Port, widthOf } from './port.js';
import { IN, OUT, PortResolver, type Slice, totalWidth } from './port-resolver.js';

export type { DbPins } from './db-wiring.js';
export { type Slice, totalWidth };

/** Which port of the design is which pin of the chip. Lists of slices have the first pin first. */
export interface Wiring {
  readonly ports: readonly Port[];
  readonly inputs: readonly { readonly pin: InputPin; readonly slices: readonly Slice[] }[];
  /** The ports that always get the chip clock, and those that get it only while the external clock runs. */
  readonly clock: readonly Slice[];
  readonly gatedClock: readonly Slice[];
  /** Of the chip's two clock inputs, the design has one. */
  readonly singleClock: boolean;
  readonly otherClocks: readonly Slice[];
  readonly ties: readonly { readonly slice: Slice; readonly value: string }[];
  readonly db: DbWiring;
  readonly com: readonly Slice[];
  readonly seg: readonly Slice[];
  readonly m?: Slice;
}

/** Whether a clone with these buses needs a port for a pin. */
export function isNeeded(pin: InputPin, buses: readonly Bus[], fixed: Readonly<Record<string, number>>): boolean {
  if (pin.strap) {
    const levels = new Set(buses.flatMap((bus) => bus.straps[pin.name] ?? []));
    return !(pin.name in fixed) && levels.size > 1;
  }
  const used = (bus: Bus): number => (isParallel(bus) || bus.kind === 'framed' ? RS | RW | E : bus.dataLength ? 0 : RS);
  return buses.some((bus) => (RESET_N | bus.selectMask | used(bus)) & pin.mask);
}

function resolvePanel(resolver: PortResolver, { chip, coding }: Config, name: 'com' | 'seg'): Slice[] {
  const slices = resolver.pin(name, OUT, coding.bits);
  const pins = chip[name].length;
  const width = totalWidth(slices);
  if (width === pins * coding.bits) return slices;
  if (width === 0) resolver.fail(`the design has no port for ${name}. Add \`${name}: PORT\` under ports.`, ['ports']);
  const fix =
    width === pins
      ? 'For one bit a pin write `outputs: logic`'
      : 'Check `outputs`, or list several ports, first pin first';
  return resolver.fail(
    `${name} needs ${pins} pins of ${coding.bits} bits, ${pins * coding.bits} in all, but has ${width}. ${fix}.`,
    ['ports', name],
  );
}

/** Matches the chip's pins to the design's ports. Every mistake lists the ports. */
export function resolveWiring(config: Config, ports: readonly Port[]): Wiring {
  const { chip, buses } = config;
  const resolver: PortResolver = new PortResolver(config, ports);
  const clockNames = [chip.oscillator, chip.externalClock ?? []].flat();
  const known = [...clockNames, ...chip.inputs.map(({ name }) => name), 'db', 'com', 'seg', 'm'];
  for (const name of Object.keys(config.ports)) {
    if (!known.includes(name))
      throw new InputError(unknownName(`${chip.name} pin`, name, known), config.locate('ports', name));
  }

  const [oscillator, found = []] = clockNames.map((name) => resolver.pin(name, IN));
  const external = JSON.stringify(found) === JSON.stringify(oscillator) ? [] : found;
  if (oscillator.length + external.length === 0) {
    resolver.fail(`the design has no port for the chip clock. Add \`${chip.oscillator}: PORT\` under ports.`, [
      'ports',
    ]);
  }
  resolver.drive([...oscillator, ...external], 'the chip clock', ['ports', chip.oscillator]);
  const both = oscillator.length > 0 && external.length > 0;

  const inputs = chip.inputs.map((pin) => {
    const slices = resolver.pin(pin.name, IN);
    const byBus = !pin.strap || chip.buses.some((bus) => pin.name in bus.straps);
    if (slices.length === 0 && (byBus ? isNeeded(pin, buses, config.pins) : !(pin.name in config.pins))) {
      const other = byBus ? 'list fewer `buses`' : `fix it with \`pins: {${pin.name}: ${pin.rest}}\``;
      resolver.fail(`the design has no port for ${pin.name}. Add \`${pin.name}: PORT\` under ports, or ${other}.`, [
        'ports',
      ]);
    }
    resolver.drive(slices, pin.name, ['ports', pin.name]);
    return { pin, slices };
  });
  const driven = (key: 'clocks' | 'tie', name: string): Slice => {
    const [slice] = resolver.find(name, [], IN, [key, name]);
    resolver.drive([slice], key, [key, name], key === 'tie');
    return slice;
  };
  const tie = (name: string, value: string): Wiring['ties'][number] => {
    const slice = driven('tie', name);
    if (Number(value) >= 2 ** widthOf(slice))
      resolver.fail(`${value} does not fit in the ${widthOf(slice)}-bit ${name}.`, ['tie', name]);
    return { slice, value };
  };
  const m = config.coding.levels ? [] : resolver.pin('m', OUT);
  if (totalWidth(m) > 1) resolver.fail(`m is 1 bit, but ${m[0].name} gives ${totalWidth(m)}.`, ['ports', 'm']);
  const wiring = {
    ports,
    inputs: inputs.filter(({ slices }) => slices.length > 0),
    clock: both ? oscillator : [...oscillator, ...external],
    gatedClock: both ? external : [],
    singleClock: chip.externalClock !== undefined && !both,
    otherClocks: Object.keys(config.clocks).map((name) => driven('clocks', name)),
    ties: Object.entries(config.tie).map(([name, value]) => tie(name, value)),
    db: resolveDb(resolver, config),
    com: resolvePanel(resolver, config, 'com'),
    seg: resolvePanel(resolver, config, 'seg'),
    m: m[0],
  };
  resolver.checkAllDriven();
  return wiring;
}
