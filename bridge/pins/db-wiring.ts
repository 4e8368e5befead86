import { type Bus, canRead, isParallel } from '../../models/bus/spec.js';
import type { Config } from '../config/config.js';
import { type Port, widthOf } from './port.js';
import { IN, OUT, type PortResolver, type Slice, totalWidth } from './port-resolver.js';

/** Slices that carry neighbouring DB pins, the first of them on DB`low`. */
export interface DbPins {
  readonly slices: readonly Slice[];
  readonly low: number;
  readonly width: number;
}

/** One shared port, or separate ones for each direction. */
export interface DbWiring {
  readonly inout?: DbPins;
  readonly in?: DbPins;
  readonly out?: DbPins;
  readonly enable?: readonly Slice[];
}

/** The DB pins that a narrower port stands for: the 4-bit bus, SCL and SI, or SOD. */
const DB_LOW: Readonly<Record<number, number>> = { 8: 0, 4: 4, 2: 6, 1: 0 };
const PATH = ['ports', 'db'];

/** Whether a design that takes in and puts out this many DB pins has all that a bus uses. */
export function carriesBus(bus: Bus, inWidth: number, outWidth: number): boolean {
  const mask = (width: number): number => ((1 << width) - 1) << (DB_LOW[width] ?? 0);
  const written = isParallel(bus) ? mask(bus.width) : bus.kind === 'spi' ? mask(2) : 0;
  const read = canRead(bus) ? written || mask(1) : 0;
  return (written & ~mask(inWidth)) === 0 && (read & ~mask(outWidth)) === 0;
}

function pinsOf(resolver: PortResolver, slices: Slice[]): DbPins | undefined {
  const width = totalWidth(slices);
  if (width > 0 && !(width in DB_LOW))
    resolver.fail(`db is 8 bits, or 4, 2 or 1 for a part of it, but ${slices[0].name} gives ${width}.`, PATH);
  return width > 0 ? { slices, low: DB_LOW[width], width } : undefined;
}

function sharedDb(resolver: PortResolver, slices: Slice[]): DbWiring {
  const partial = slices.find(
    (slice) => slice.inverted || widthOf(slice) !== widthOf(resolver.port(slice.name) as Port),
  );
  if (partial) resolver.fail(`the inout ${partial.name} must be used whole, and cannot be inverted.`, PATH);
  return { inout: pinsOf(resolver, slices) };
}

function splitDb(resolver: PortResolver, given: Partial<Record<'in' | 'out' | 'enable', string | string[]>>): DbWiring {
  const enable = resolver.find(given.enable, ['db_oe', 'db_en'], OUT, [...PATH, 'enable']);
  const db = {
    in: pinsOf(resolver, resolver.find(given.in, ['db', 'db_in'], IN, [...PATH, 'in'])),
    out: pinsOf(resolver, resolver.find(given.out, ['db', 'db_out'], ['output'], [...PATH, 'out'])),
    enable: enable.length > 0 ? enable : undefined,
  };
  resolver.drive(db.in?.slices ?? [], 'db', PATH, true);
  if (db.enable && ![1, db.out?.width].includes(totalWidth(db.enable)))
    resolver.fail('db.enable must be 1 bit, or as wide as db.out.', PATH);
  return db;
}

function findDb(resolver: PortResolver, given: Config['ports'][string] | undefined): DbWiring {
  if (typeof given === 'object' && !Array.isArray(given)) return splitDb(resolver, given);
  const slices = resolver.pin('db', ['inout', 'input', 'output']);
  const all = (wanted: string): boolean => slices.length > 0 && slices.every(({ direction }) => direction === wanted);
  return all('inout') ? sharedDb(resolver, slices) : splitDb(resolver, all('output') ? { out: given } : { in: given });
}

export function resolveDb(resolver: PortResolver, { ports, buses }: Config): DbWiring {
  const db = findDb(resolver, ports.db);
  const lacking = buses.find(
    (bus) => !carriesBus(bus, (db.inout ?? db.in)?.width ?? 0, (db.inout ?? db.out)?.width ?? 0),
  );
  if (!lacking) return db;
  const fix = 'Give `db: port` or `db: {in: port, out: port, enable: port}` under ports, or list fewer `buses`';
  return resolver.fail(`the design lacks DB pins that the ${lacking.name} bus needs. ${fix}.`, PATH);
}
