/** Wires a design to the chip: every pin that its buses need gets a port, and every input gets one driver. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { InputPin } from '../../models/chip.js';
import { E, RESET_N, RS, RW } from '../../models/pins.js';
import type { Coding } from './coding.js';
import { DesignPorts, type DesignRequest } from './design-ports.js';
import { inDeclaredOrder, isReversed, type Part, type Port, widthOf } from './port.js';
import { carriesBus, clockPins, type DbParts, directionsOf, givenPins, PortMap } from './port-map.js';

export { totalWidth } from './port.js';

/** The keys of a config that say how its design is wired. */
export interface WiringRequest extends DesignRequest {
  readonly buses: readonly Bus[];
  /** The straps that the design has fixed. */
  readonly pins: Readonly<Record<string, number>>;
  readonly coding: Coding;
}

/** Some bits of a port. They run in its declared order, since Verilog can select in no other. */
export interface Slice extends Port {
  readonly inverted: boolean;
}

/** Slices that carry neighbouring DB pins, the first of them on DB`low`. */
export interface DbPins {
  readonly slices: readonly Slice[];
  readonly low: number;
  readonly width: number;
}

/** One shared port, or separate ones for each direction. */
interface DbWiring {
  readonly inout?: DbPins;
  readonly in?: DbPins;
  readonly out?: DbPins;
  readonly enable?: readonly Slice[];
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

function slicesOf(parts: readonly Part<Port>[], pinBits = 1): Slice[] {
  const ordered = parts.flatMap((part) => inDeclaredOrder(part, pinBits));
  return ordered.map(({ net, left, right, inverted }) => ({ ...net, left, right, inverted }));
}

function dbPinsOf(db: DbParts<Port> | undefined): DbPins | undefined {
  return db && { slices: slicesOf(db.parts), low: db.low, width: db.width };
}

class WiringResolver {
  private readonly design: DesignPorts;
  private readonly map: PortMap<Port>;

  constructor(
    private readonly request: WiringRequest,
    private readonly ports: readonly Port[],
  ) {
    const given = givenPins(request);
    this.design = new DesignPorts(request, ports, given);
    this.map = new PortMap(given, this.design);
  }

  resolve(): Wiring {
    const { chip, clocks, tie, coding } = this.request;
    const wiring = {
      ports: this.ports,
      ...this.chipClock(),
      inputs: chip.inputs.map((pin) => ({ pin, slices: this.input(pin) })).filter(({ slices }) => slices.length > 0),
      otherClocks: Object.keys(clocks).flatMap((text) => this.otherClock(text)),
      ties: Object.entries(tie).flatMap(([text, value]) => this.tie(text, value)),
      db: this.db(),
      com: this.panel('com'),
      seg: this.panel('seg'),
      m: coding.levels ? undefined : slicesOf(this.map.oneBit('m')).at(0),
    };
    this.design.checkAllDriven();
    return wiring;
  }

  private chipClock(): Pick<Wiring, 'clock' | 'gatedClock' | 'singleClock'> {
    const { chip } = this.request;
    const [oscillator, second = []] = clockPins(chip).map((pin) => this.map.input(pin));
    // One port that is given as both clocks is the design's only clock.
    const external = JSON.stringify(second) === JSON.stringify(oscillator) ? [] : second;
    const all = [...oscillator, ...external];
    if (all.length === 0) this.design.failMissing('the chip clock', chip.oscillator);
    this.design.drive(chip.oscillator, all, 'the chip clock');
    if (oscillator.length > 0 && external.length > 0)
      return { clock: slicesOf(oscillator), gatedClock: slicesOf(external), singleClock: false };
    return { clock: slicesOf(all), gatedClock: [], singleClock: chip.externalClock !== undefined };
  }

  private input(pin: InputPin): Slice[] {
    const parts = this.map.input(pin.name);
    if (parts.length === 0) this.checkNotNeeded(pin);
    this.design.drive(pin.name, parts);
    return slicesOf(parts);
  }

  private checkNotNeeded(pin: InputPin): void {
    const { chip, buses, pins } = this.request;
    const { name } = pin;
    const followsBus = !pin.strap || chip.buses.some((bus) => name in bus.straps);
    if (followsBus && isNeeded(pin, buses, pins)) this.design.failMissing(name, name, 'list fewer `buses`');
    if (!followsBus && !(name in pins))
      this.design.failMissing(name, name, `fix it with \`pins: {${name}: ${pin.rest}}\``);
  }

  private otherClock(text: string): Slice[] {
    const key = `clocks.${text}`;
    const part = this.map.part(key, text);
    if (widthOf(part) > 1) this.design.failNotOneBit(key, [part]);
    this.design.drive(key, [part]);
    return slicesOf([part]);
  }

  private tie(text: string, value: string): Wiring['ties'] {
    const key = `tie.${text}`;
    const part = this.map.part(key, text);
    if (isReversed(part)) this.design.fail(key, `${text} runs against the declared order. Turn its range round.`);
    if (Number(value) >= 2 ** widthOf(part))
      this.design.fail(key, `${value} does not fit in the ${widthOf(part)}-bit ${text}.`);
    this.design.drive(key, [part]);
    return slicesOf([part]).map((slice) => ({ slice, value }));
  }

  private db(): DbWiring {
    const db = this.findDb();
    const [inWidth, outWidth] = [db.in, db.out].map((side) => (db.inout ?? side)?.width ?? 0);
    const lacking = this.request.buses.find((bus) => !carriesBus(bus, inWidth, outWidth));
    if (!lacking) return db;
    const fix = 'Give `db: port` or `db: {in: port, out: port, enable: port}` under ports, or list fewer `buses`';
    return this.design.fail('db', `the design lacks DB pins that the ${lacking.name} bus needs. ${fix}.`);
  }

  /** A plain `db` is shared if it is an inout, and otherwise the side of a split DB that its direction says. */
  private findDb(): DbWiring {
    const { map } = this;
    const isSplit = ['db.in', 'db.out', 'db.enable'].some((pin) => map.isGiven(pin));
    const plain = isSplit ? undefined : map.db('db');
    const isAll = (direction: string): boolean => plain?.parts.every(({ net }) => net.direction === direction) ?? false;
    if (plain && isAll('inout')) return this.sharedDb(plain);
    if (!map.isGiven('db')) return this.splitDb(map.db('db.in'), map.db('db.out'));
    return isAll('output') ? this.splitDb(map.db('db.in'), plain) : this.splitDb(plain, map.db('db.out'));
  }

  private sharedDb(db: DbParts<Port>): DbWiring {
    const partial = db.parts.find((part) => part.inverted || isReversed(part) || widthOf(part) !== widthOf(part.net));
    if (partial) this.design.fail('db', `the inout ${partial.net.name} must be used whole, and cannot be inverted.`);
    return { inout: dbPinsOf(db) };
  }

  private splitDb(into: DbParts<Port> | undefined, out: DbParts<Port> | undefined): DbWiring {
    const inputs = into?.parts ?? [];
    for (const { net } of inputs) this.design.checkDirection('db.in', net, directionsOf('db.in'));
    this.design.drive('db', inputs);
    const enable = slicesOf(this.map.enable(out?.width ?? 0));
    return { in: dbPinsOf(into), out: dbPinsOf(out), enable: enable.length > 0 ? enable : undefined };
  }

  private panel(pin: 'com' | 'seg'): Slice[] {
    const { chip, coding } = this.request;
    const parts = this.map.find(pin);
    this.map.checkPanel(pin, parts, chip[pin].length, coding.bits);
    return slicesOf(parts, coding.bits);
  }
}

/** Matches the chip's pins to the design's ports. */
export function resolveWiring(request: WiringRequest, ports: readonly Port[]): Wiring {
  return new WiringResolver(request, ports).resolve();
}
