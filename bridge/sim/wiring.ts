import { type Bus, canRead, isParallel } from '../../models/bus/spec.js';
import type { InputPin } from '../../models/chip.js';
import { E, RESET_N, RS, RW } from '../../models/pins.js';
import type { Config } from '../config/config.js';
import type { KeyPath } from '../config/document.js';
import { InputError, quoted } from '../files/errors.js';
import { unknownName } from '../files/suggest.js';
import { type Port, widthOf } from './simulator.js';

/** Some bits of a port, from `left` to `right` as declared. */
export interface Slice extends Port {
  readonly inverted: boolean;
}

/** Slices that carry neighbouring DB pins, the first of them on DB`low`. */
export interface DbPins {
  readonly slices: readonly Slice[];
  readonly low: number;
  readonly width: number;
}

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
  readonly db: {
    readonly inout?: DbPins;
    readonly in?: DbPins;
    readonly out?: DbPins;
    readonly enable?: readonly Slice[];
  };
  readonly com: readonly Slice[];
  readonly seg: readonly Slice[];
  readonly m?: Slice;
}

/** The DB pins that a narrower port stands for: the 4-bit bus, SCL and SI, or SOD. */
const DB_LOW: Readonly<Record<number, number>> = { 8: 0, 4: 4, 2: 6, 1: 0 };

export const totalWidth = (slices: readonly Slice[]): number => slices.reduce((sum, slice) => sum + widthOf(slice), 0);

/** A port's name without its letter case or direction suffix. */
export function bareName(name: string): string {
  return name.toLowerCase().replace(/_(i|o|ni|io)$/, '');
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

class Resolver {
  /** For each input port, who drives each of its bits. */
  private readonly drivers = new Map<string, Map<number, string>>();
  /** Ports that the config names, and so that no pin takes by default. */
  private readonly named: Set<string>;

  constructor(
    private readonly config: Config,
    private readonly ports: readonly Port[],
  ) {
    const texts = [
      ...Object.values(config.ports).flatMap((value) =>
        typeof value === 'string' ? value : Object.values(value).flat(),
      ),
    ];
    this.named = new Set(
      [...texts, ...Object.keys(config.tie), ...Object.keys(config.clocks)].map((text) =>
        text.replace(/^[!~ ]+| *\[.*/g, ''),
      ),
    );
  }

  fail(message: string, path: KeyPath): never {
    const { rtl, locate } = this.config;
    const range = (port: Port): string => (widthOf(port) > 1 ? `[${port.left}:${port.right}] ` : '');
    const list = this.ports.map((port) => `\n  ${port.direction.padEnd(6)} ${range(port)}${port.name}`).join('');
    throw new InputError(`${message}\nThe ports of ${rtl.top} are:${list || ' none'}`, locate(...path));
  }

  slice(text: string, path: KeyPath): Slice {
    const [, invert, name, from, to] =
      /^\s*([!~]?)\s*([^\s[]+)\s*(?:\[\s*(\d+)\s*(?::\s*(\d+)\s*)?\])?\s*$/.exec(text) ?? [];
    if (!name) this.fail(`${quoted(text)} is not a port. Write name, "!name" or "name[7:4]".`, path);
    const port =
      this.ports.find((p) => p.name === name) ?? this.ports.find((p) => p.name.toLowerCase() === name.toLowerCase());
    if (!port)
      this.fail(
        unknownName(
          'port',
          name,
          this.ports.map((p) => p.name),
        ).replace(/ Known:.*/, ''),
        path,
      );
    const [left, right] = from === undefined ? [port.left, port.right] : [Number(from), Number(to ?? from)];
    const outside = [left, right].some((bit) => (bit - port.left) * (bit - port.right) > 0);
    if (outside || (left - right) * (port.left - port.right) < 0) {
      this.fail(`${quoted(text)} is not a slice of ${port.name}[${port.left}:${port.right}].`, path);
    }
    return { ...port, left, right, inverted: invert !== '' };
  }

  /** The slices that the config gives, or else the port with one of these names. */
  find(
    given: string | string[] | undefined,
    names: readonly string[],
    directions: readonly string[],
    path: KeyPath,
  ): Slice[] {
    if (given === undefined) {
      const free = this.ports.filter((port) => !this.named.has(port.name) && directions.includes(port.direction));
      const port =
        free.find(({ name }) => names.includes(name.toLowerCase())) ??
        free.find(({ name }) => names.includes(bareName(name)));
      return port ? [{ ...port, inverted: false }] : [];
    }
    const slices = [given].flat().map((text) => this.slice(text, path));
    const wrong = slices.find(({ direction }) => !directions.includes(direction));
    if (wrong)
      this.fail(
        `${path.slice(1).join('.')} needs an ${directions[0]} port, but ${wrong.name} is an ${wrong.direction}.`,
        path,
      );
    return slices;
  }

  pin(name: string, directions: readonly string[]): Slice[] {
    const given = this.config.ports[name];
    if (typeof given === 'object' && !Array.isArray(given))
      this.fail(`only db takes in, out and enable.`, ['ports', name]);
    return this.find(given, [name], directions, ['ports', name]);
  }

  /** Records who drives these bits. Each slice must be one bit, unless `wide`. */
  drive(slices: readonly Slice[], who: string, path: KeyPath, wide = false): void {
    for (const slice of slices) {
      if (!wide && widthOf(slice) !== 1) this.fail(`${who} is 1 bit, but ${slice.name} is ${widthOf(slice)}.`, path);
      const bits = this.drivers.get(slice.name) ?? new Map<number, string>();
      this.drivers.set(slice.name, bits);
      for (let bit = Math.min(slice.left, slice.right); bit <= Math.max(slice.left, slice.right); bit++) {
        if (bits.has(bit)) this.fail(`${slice.name} is given to both ${bits.get(bit)} and ${who}. Keep one.`, path);
        bits.set(bit, who);
      }
    }
  }

  checkAllDriven(): void {
    const loose = this.ports.find(
      (port) => port.direction === 'input' && this.drivers.get(port.name)?.size !== widthOf(port),
    );
    if (!loose) return;
    const fix = `Map it under ports, or add \`tie: {${loose.name}: 0}\` or \`clocks: {${loose.name}: 50MHz}\``;
    this.fail(`nothing drives the input ${loose.name}. ${fix}.`, ['tie']);
  }
}

const IN = ['input', 'inout'];
const OUT = ['output', 'inout'];

function resolveDb(resolver: Resolver, { ports, buses }: Config): Wiring['db'] {
  const path = ['ports', 'db'];
  const pinsOf = (slices: Slice[]): DbPins | undefined => {
    const width = totalWidth(slices);
    if (width > 0 && !(width in DB_LOW))
      resolver.fail(`db is 8 bits, or 4, 2 or 1 for a part of it, but ${slices[0].name} gives ${width}.`, path);
    return width > 0 ? { slices, low: DB_LOW[width], width } : undefined;
  };
  const split = typeof ports.db === 'object' && !Array.isArray(ports.db) ? ports.db : undefined;
  const whole = split ? [] : resolver.pin('db', ['inout', 'input', 'output']);
  let db: Wiring['db'];
  if (whole.length > 0 && whole.every(({ direction }) => direction === 'inout')) {
    const partial = whole.find(
      (slice) => slice.inverted || widthOf(slice) !== widthOf(resolver.slice(slice.name, path)),
    );
    if (partial) resolver.fail(`the inout ${partial.name} must be used whole, and cannot be inverted.`, path);
    db = { inout: pinsOf(whole) };
  } else {
    const given = split ?? (ports.db === undefined ? {} : { in: ports.db as string | string[] });
    const enable = resolver.find(given.enable, ['db_oe', 'db_en'], OUT, [...path, 'enable']);
    db = {
      in: pinsOf(resolver.find(given.in, ['db', 'db_in'], IN, [...path, 'in'])),
      out: pinsOf(resolver.find(given.out, ['db', 'db_out'], ['output'], [...path, 'out'])),
      enable: enable.length > 0 ? enable : undefined,
    };
    resolver.drive(db.in?.slices ?? [], 'db', path, true);
    if (db.enable && ![1, db.out?.width].includes(totalWidth(db.enable)))
      resolver.fail('db.enable must be 1 bit, or as wide as db.out.', path);
  }
  const mask = (pins: DbPins | undefined): number => (pins ? ((1 << pins.width) - 1) << pins.low : 0);
  for (const bus of buses) {
    const written = isParallel(bus) ? (bus.width === 8 ? 0xff : 0xf0) : bus.kind === 'spi' ? 0xc0 : 0;
    const read = canRead(bus) ? written || 0x01 : 0;
    if (written & ~mask(db.inout ?? db.in) || read & ~mask(db.inout ?? db.out)) {
      const fix = 'Give `db: port` or `db: {in: port, out: port, enable: port}` under ports, or list fewer `buses`';
      resolver.fail(`the design lacks DB pins that the ${bus.name} bus needs. ${fix}.`, path);
    }
  }
  return db;
}

function resolvePanel(resolver: Resolver, { chip, coding }: Config, name: 'com' | 'seg'): Slice[] {
  const slices = resolver.pin(name, OUT);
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
  const resolver: Resolver = new Resolver(config, ports);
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
  const m = config.coding.levels ? [] : resolver.pin('m', OUT);
  if (totalWidth(m) > 1) resolver.fail(`m is 1 bit, but ${m[0].name} gives ${totalWidth(m)}.`, ['ports', 'm']);
  const wiring = {
    ports,
    inputs: inputs.filter(({ slices }) => slices.length > 0),
    clock: both ? oscillator : [...oscillator, ...external],
    gatedClock: both ? external : [],
    singleClock: chip.externalClock !== undefined && !both,
    otherClocks: Object.keys(config.clocks).map((name) => driven('clocks', name)),
    ties: Object.entries(config.tie).map(([name, value]) => ({ slice: driven('tie', name), value })),
    db: resolveDb(resolver, config),
    com: resolvePanel(resolver, config, 'com'),
    seg: resolvePanel(resolver, config, 'seg'),
    m: m[0],
  };
  resolver.checkAllDriven();
  return wiring;
}
