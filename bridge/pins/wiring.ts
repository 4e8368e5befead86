/** Wires a design to the chip: every pin that its buses need gets a port, and every input gets one driver. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { InputPin } from '../../models/chip.js';
import { DB6, DB7, E, RESET_N, RS, RW } from '../../models/pins.js';
import type { Coding } from './coding.js';
import { DesignPorts, type DesignRequest } from './design-ports.js';
import { type InnerNet, innerNet } from './inner-net.js';
import { inDeclaredOrder, isReversed, type Part, type Port, type Slice, widthOf } from './port.js';
import { carriesBus, clockPins, type DbParts, directionsOf, givenPins, PortMap } from './port-map.js';
import { type SerialWiring, serialInputs, serialPins, serialWiring } from './serial-wiring.js';

export { type Slice, totalWidth } from './port.js';

/** The keys of a config that say how its design is wired. */
export interface WiringRequest extends DesignRequest {
  readonly buses: readonly Bus[];
  /** The straps that the design has fixed. */
  readonly pins: Readonly<Record<string, number>>;
  readonly coding: Coding;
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
  /** The design's own clock, which stands for the oscillator. */
  readonly followed?: InnerNet;
  readonly otherClocks: readonly Slice[];
  /** The board's resets, and the level at which each acts. */
  readonly resets: readonly { readonly slice: Slice; readonly level: number }[];
  readonly ties: readonly { readonly slice: Slice; readonly value: string }[];
  readonly db: DbWiring;
  readonly serial?: SerialWiring;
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

const OWN_CLOCK = 'name the net inside the design that carries it, such as u_osc.clk';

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
  private readonly followed: InnerNet | undefined;
  /** What was written for the external clock names the same net as the oscillator. */
  private readonly followsBoth: boolean;

  constructor(
    private readonly request: WiringRequest,
    private readonly ports: readonly Port[],
  ) {
    const given = givenPins(request);
    this.design = new DesignPorts(request, ports, given);
    this.map = new PortMap(this.design.withPads(), this.design);
    const [oscillator, external] = clockPins(request.chip).map((pin) => given[pin]);
    this.followed = oscillator?.length === 1 ? innerNet(oscillator[0], request.rtl, ports) : undefined;
    this.followsBoth = this.followed !== undefined && `${external}` === `${oscillator}`;
  }

  resolve(): Wiring {
    const { chip, clocks, resets = {}, tie, coding } = this.request;
    const serial = this.serial();
    const inputs = chip.inputs.map((pin) => ({ pin, slices: this.input(pin, serial) }));
    const wiring = {
      ports: this.ports,
      ...(this.followed ? this.ownClock() : this.chipClock()),
      inputs: inputs.filter(({ slices }) => slices.length > 0),
      otherClocks: Object.keys(clocks).map((text) => this.ownBit('clocks', text)),
      resets: Object.entries(resets).map(([text, level]) => ({ slice: this.ownBit('resets', text), level })),
      ties: Object.entries(tie).flatMap(([text, value]) => this.tie(text, value)),
      db: this.db(serial),
      serial,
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
    if (all.length === 0) this.design.failMissing('the chip clock', chip.oscillator, OWN_CLOCK);
    this.design.drive(chip.oscillator, all, 'the chip clock');
    if (oscillator.length > 0 && external.length > 0)
      return { clock: slicesOf(oscillator), gatedClock: slicesOf(external), singleClock: false };
    return { clock: slicesOf(all), gatedClock: [], singleClock: chip.externalClock !== undefined };
  }

  private ownClock(): Pick<Wiring, 'clock' | 'gatedClock' | 'singleClock' | 'followed'> {
    const { externalClock } = this.request.chip;
    const external = externalClock === undefined || this.followsBoth ? [] : this.map.input(externalClock);
    this.design.drive(externalClock ?? '', external);
    const singleClock = externalClock !== undefined && external.length === 0;
    return { clock: [], gatedClock: slicesOf(external), singleClock, followed: this.followed };
  }

  private serial(): SerialWiring | undefined {
    const { chip, buses } = this.request;
    // With no serial bus, a port that merely has one of these names is the design's own business.
    const isWanted = (pin: string): boolean => this.map.isGiven(pin) || !buses.every(isParallel);
    const inputs = Object.entries(serialInputs(chip)).flatMap(([pin, mask]) => {
      const parts = isWanted(pin) ? this.map.input(pin) : [];
      this.design.drive(pin, parts);
      return parts.length > 0 ? { mask, slices: slicesOf(parts) } : [];
    });
    const [out] = serialPins(chip).includes('sod') && isWanted('sod') ? slicesOf(this.map.oneBit('sod')) : [];
    return inputs.length > 0 || out ? serialWiring(chip, inputs, out) : undefined;
  }

  private input(pin: InputPin, serial: SerialWiring | undefined): Slice[] {
    const { buses } = this.request;
    const parts = this.map.input(pin.name);
    const hasSerialPort = ((serial?.quiet ?? 0) & pin.mask) !== 0;
    if (parts.length === 0 && pin.mask === RESET_N) this.checkResetsItself(pin);
    else if (parts.length === 0) this.checkNotNeeded(pin, hasSerialPort ? buses.filter(isParallel) : buses);
    this.design.drive(pin.name, parts);
    return slicesOf(parts);
  }

  private checkResetsItself({ name }: InputPin): void {
    const { chip } = this.request;
    if (chip.resetsItself) return;
    const needed = `The ${chip.name} does not reset itself at power-on, so a reset port is required`;
    this.design.fail(name, `the design has no port for ${name}. ${needed}. Add \`${name}: PORT\` under ports.`);
  }

  private checkNotNeeded(pin: InputPin, buses: readonly Bus[]): void {
    const { chip, pins } = this.request;
    const { name } = pin;
    const followsBus = !pin.strap || chip.buses.some((bus) => name in bus.straps);
    if (followsBus && isNeeded(pin, buses, pins)) this.design.failMissing(name, name, 'list fewer `buses`');
    if (!followsBus && !(name in pins))
      this.design.failMissing(name, name, `fix it with \`pins: {${name}: ${pin.rest}}\``);
  }

  /** An input that is no pin of the chip, and gets a clock or a reset of its own. */
  private ownBit(kind: 'clocks' | 'resets', text: string): Slice {
    const key = `${kind}.${text}`;
    const part = this.map.part(key, text);
    if (widthOf(part) > 1) this.design.failNotOneBit(key, [part]);
    this.design.drive(key, [part]);
    return slicesOf([part])[0];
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

  private db(serial: SerialWiring | undefined): DbWiring {
    const db = this.findDb();
    const [inWidth, outWidth] = [db.in, db.out].map((side) => (db.inout ?? side)?.width ?? 0);
    const hasOwnPorts = ({ kind }: Bus): boolean =>
      kind === 'spi' ? serial?.quiet === (DB6 | DB7) : kind === 'framed' && serial?.out !== undefined;
    const lacking = this.request.buses.find((bus) => !hasOwnPorts(bus) && !carriesBus(bus, inWidth, outWidth));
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
    const partial = db.parts.find((part) => part.inverted || widthOf(part) !== widthOf(part.net));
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
