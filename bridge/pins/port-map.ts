/** What the `ports` of a config mean. The ports of a design and the nets of a trace both become pins here. */
import { type Bus, canRead, isParallel } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { InputError, quoted, type Where } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import {
  type Declared,
  holds,
  isReversed,
  type Part,
  type Port,
  parseSelection,
  type Selection,
  totalWidth,
  widthOf,
} from './port.js';
import { serialPins } from './serial-wiring.js';

type Texts = string | readonly string[];

/** The keys of a config that name ports. */
export interface PortRequest {
  readonly chip: Chip;
  readonly ports: Readonly<Record<string, Texts | Partial<Record<'in' | 'out' | 'enable', Texts>>>>;
  /** By port: its level as a Verilog literal, and its half period. */
  readonly tie: Readonly<Record<string, string>>;
  readonly clocks: Readonly<Record<string, number>>;
  /** The board's resets, and the level at which each acts. */
  readonly resets?: Readonly<Record<string, number>>;
  /** The line of a key in the config. */
  readonly locate: (...path: readonly PropertyKey[]) => Where;
}

/** What was written for each pin. A split DB is the pins `db.in`, `db.out` and `db.enable`. An empty list means none. */
export type GivenPins = Readonly<Record<string, readonly string[]>>;

/** A design or a trace. Each words its own refusals, because a config is mended in one way and a flag in another. */
export interface NetSource<Net extends Declared> {
  /** The net that a selection names. It fails where there is none. */
  select(pin: string, selection: Selection): { net: Net; selection: Selection };
  /** The nets that a pin may take by its default name. */
  unnamed(pin: string): readonly Net[];
  /** Refuses a net that is not made of bits. */
  checkConnectable?(pin: string, net: Net): void;
  fail(pin: string, message: string): never;
  failOutside(pin: string, text: string, net: Net): never;
  failNotOneBit(pin: string, parts: readonly Part<Net>[]): never;
  failPanelWidth(pin: string, parts: readonly Part<Net>[], pins: number, pinBits: number): never;
}

/** Neighbouring DB pins, the first of them DB`low`. */
export interface DbParts<Net extends Declared> {
  readonly parts: readonly Part<Net>[];
  readonly low: number;
  readonly width: number;
}

/** Finds a net for a pin that is neither given nor found by its default name. */
export type Guess<Net> = () => Net | undefined;

/** The first DB pin that a port of each width stands for: all of DB, the 4-bit bus, SCL and SI, or SOD. */
const DB_LOW: Readonly<Record<number, number>> = { 8: 0, 4: 4, 2: 6, 1: 0 };

/** Any other pin has only its own name. */
const DEFAULT_NAMES: Readonly<Record<string, readonly string[]>> = {
  'db.in': ['db', 'db_in'],
  'db.out': ['db', 'db_out'],
  'db.enable': ['db_oe', 'db_en'],
  ifsel: ['ifsel', 'if'],
};

export const isDbWidth = (width: number): boolean => width in DB_LOW;

/** Whether a design that takes in and puts out this many DB pins has all that a bus uses. */
export function carriesBus(bus: Bus, inWidth: number, outWidth: number): boolean {
  const mask = (width: number): number => ((1 << width) - 1) << (DB_LOW[width] ?? 0);
  const written = isParallel(bus) ? mask(bus.width) : bus.kind === 'spi' ? mask(2) : 0;
  const read = canRead(bus) ? written || mask(1) : 0;
  return (written & ~mask(inWidth)) === 0 && (read & ~mask(outWidth)) === 0;
}

/** The directions of the ports that can carry a pin, the usual one first. */
export function directionsOf(pin: string): Port['direction'][] {
  if (pin === 'db') return ['inout', 'input', 'output'];
  if (pin === 'db.out') return ['output'];
  return ['com', 'seg', 'm', 'sod', 'db.enable'].includes(pin) ? ['output', 'inout'] : ['input', 'inout'];
}

export function clockPins({ oscillator, externalClock }: Chip): string[] {
  return externalClock ? [oscillator, externalClock] : [oscillator];
}

/** The chip's inputs, by the name that a config gives them. */
const inputNames = (chip: Chip): string[] => chip.inputs.map(({ name }) => name);

/** What `ports` says of an input that the design does not have. */
export const NO_PORT = 'none';

const isTexts = (value: unknown): value is Texts => typeof value === 'string' || Array.isArray(value);

/** Reads `ports`. `further` are pins that the caller knows beside those of every design. */
export function givenPins({ chip, ports, locate }: PortRequest, further: readonly string[] = []): GivenPins {
  const known = [...clockPins(chip), ...inputNames(chip), 'db', 'com', 'seg', 'm', ...serialPins(chip)];
  const given: Record<string, string[]> = {};
  for (const [pin, value] of Object.entries(ports)) {
    if (!known.includes(pin) && !further.includes(pin))
      throw new InputError(unknownName(`${chip.name} pin`, pin, known), locate('ports', pin));
    if (isTexts(value)) {
      given[pin] = String(value).toLowerCase() === NO_PORT ? [] : [value].flat();
      continue;
    }
    if (pin !== 'db') throw new InputError('only db takes in, out and enable.', locate('ports', pin));
    for (const [side, texts] of Object.entries(value)) given[`db.${side}`] = [texts].flat();
  }
  return given;
}

/** The names of the ports that get a level, a clock or a reset of their own, and so are no pin of the chip. */
export function tiedOrClocked({ tie, clocks, resets = {} }: PortRequest): string[] {
  return [tie, clocks, resets].flatMap(Object.keys).map((text) => parseSelection(text).name);
}

/** A default name goes with any letter case, and failing that with a direction suffix too. */
export function byDefaultName<Net extends Declared>(pin: string, nets: readonly Net[]): Net | undefined {
  const names = DEFAULT_NAMES[pin] ?? [pin];
  const exact = nets.find(({ name }) => names.includes(name.toLowerCase()));
  return exact ?? nets.find(({ name }) => names.includes(name.toLowerCase().replace(/_(i|o|ni|io)$/, '')));
}

/** The parts of nets that each pin has, first pin first. A pin with none has an empty list. */
export class PortMap<Net extends Declared> {
  constructor(
    private readonly given: GivenPins,
    private readonly source: NetSource<Net>,
  ) {}

  isGiven(pin: string): boolean {
    return Object.hasOwn(this.given, pin);
  }

  /** The bits that one text stands for. */
  part(pin: string, text: string): Part<Net> {
    const { net, selection } = this.source.select(pin, parseSelection(text));
    this.source.checkConnectable?.(pin, net);
    const range = selection.range ?? net;
    if (!holds(net, range)) this.source.failOutside(pin, selection.text, net);
    return { net, left: range.left, right: range.right, inverted: selection.inverted };
  }

  /** Whatever a pin has, of any width. */
  find(pin: string, guess?: Guess<Net>): Part<Net>[] {
    if (this.isGiven(pin)) return this.given[pin].map((text) => this.part(pin, text));
    const net = byDefaultName(pin, this.source.unnamed(pin)) ?? guess?.();
    if (!net) return [];
    this.source.checkConnectable?.(pin, net);
    return [{ net, left: net.left, right: net.right, inverted: false }];
  }

  /** An input of the chip, which goes to each of these bits. */
  input(pin: string, guess?: Guess<Net>): Part<Net>[] {
    const parts = this.find(pin, guess);
    const wide = parts.find((part) => widthOf(part) > 1);
    if (wide) this.source.failNotOneBit(pin, [wide]);
    return parts;
  }

  /** A pin that is one bit in all, such as M. */
  oneBit(pin: string, guess?: Guess<Net>): Part<Net>[] {
    const parts = this.find(pin, guess);
    if (totalWidth(parts) > 1) this.source.failNotOneBit(pin, parts);
    return parts;
  }

  /** `db`, `db.in` or `db.out`. */
  db(pin: string, guess?: Guess<Net>): DbParts<Net> | undefined {
    const parts = this.find(pin, guess);
    const width = totalWidth(parts);
    if (width === 0) return undefined;
    if (!isDbWidth(width))
      this.source.fail(pin, `${pin} is 8 bits, or 4, 2 or 1 for a part of it, but ${namesIn(parts)} has ${width}.`);
    return { parts, low: DB_LOW[width], width };
  }

  /** One enable for all of `db.out`, or one for each of its pins. */
  enable(outWidth: number, guess?: Guess<Net>): Part<Net>[] {
    const parts = this.find('db.enable', guess);
    if (![0, 1, outWidth].includes(totalWidth(parts)))
      this.source.fail('db.enable', 'db.enable must be 1 bit, or as wide as db.out.');
    return parts;
  }

  /** Refuses parts that are not this many pins of COM or SEG. */
  checkPanel(pin: 'com' | 'seg', parts: readonly Part<Net>[], pins: number, pinBits: number): void {
    const broken = parts.findIndex((part) => isReversed(part) && widthOf(part) % pinBits !== 0);
    if (broken >= 0) {
      const text = quoted(this.given[pin][broken]);
      this.source.fail(pin, `${text} is reversed, so it must be whole pins of ${pinBits} bits.`);
    }
    if (totalWidth(parts) !== pins * pinBits) this.source.failPanelWidth(pin, parts, pins, pinBits);
  }
}

function namesIn(parts: readonly Part<Declared>[]): string {
  return parts.map(({ net }) => quoted(net.name)).join(' with ');
}
