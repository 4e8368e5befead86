/** Finds the signal of each pin. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { type Coding, LEVEL_CODING, LOGIC_CODING } from './coding.js';
import { type Finder, listed } from './finder.js';
import { OTHER_NAMES, plain } from './names.js';
import { describeNet, type Net, type Wire, wireOf } from './nets.js';
import type { PinMap } from './pin-map.js';

/** The DB pins that a narrower signal stands for: the 4-bit bus, SCL and SI, or SOD. */
const DB_LOW: Readonly<Record<number, number>> = { 8: 0, 4: 4, 2: 6, 1: 0 };

/** Each has a place for all eight pins. Where `host` and `device` are one wire, only the strobes tell who drives it. */
export interface DbWires {
  readonly host?: Wire;
  readonly device?: Wire;
  readonly enable?: Wire;
}

export interface PanelWires {
  readonly coding: Coding;
  readonly com: Wire;
  readonly seg?: Wire;
  readonly m?: Wire;
}

const isBit = ({ width }: Net): boolean => width === 1;

export class Wires {
  /** The nets that were guessed and are declared as `[0:7]`, where it is a matter of habit which end is first. */
  readonly ascending = new Map<string, Net>();
  private readonly given = new Map<string, Wire | undefined>();

  constructor(
    private readonly chip: Chip,
    readonly finder: Finder,
    map: PinMap,
  ) {
    for (const [pin, texts] of Object.entries(map)) {
      const parts = texts.map((text) => finder.named(pin, text));
      const wire = { text: parts.map(({ text }) => text).join(', '), bits: parts.flatMap(({ bits }) => bits) };
      this.given.set(pin, parts.length > 0 ? wire : undefined);
    }
  }

  isGiven(pin: string): boolean {
    return this.given.has(pin);
  }

  /** The wire of a one-bit pin. */
  single(pin: string, usual: readonly string[] = []): Wire | undefined {
    const wire = this.find(pin, usual, isBit);
    if (!wire || wire.bits.length === 1) return wire;
    return this.finder.fail(
      `${pin} is 1 bit, but ${wire.text} has ${wire.bits.length}. Name one of them, as in --map ${pin}=NAME[0]`,
    );
  }

  db(bus: Bus): DbWires {
    const whole = this.dbPart('db');
    const [into, out] = [this.dbPart('db.in'), this.dbPart('db.out')];
    const told = this.isGiven('db.in') || this.given.get('db.out') !== undefined;
    const scopeOf = (wire: Wire | undefined): string | undefined => wire?.bits.findLast(Boolean)?.signal.scope;
    // Beside an inout port, `db_in` and `db_out` may as well be the host's.
    const port = bus.kind === 'framed' ? out : into;
    const split = told || (!this.isGiven('db') && port !== undefined && scopeOf(whole) !== scopeOf(port));
    // A trace of a host alone may have only its output.
    const host = this.withPins(split ? (into ?? whole) : (whole ?? (this.isGiven('db') ? undefined : out)), bus);
    const sod = bus.kind === 'framed' ? this.single('sod', OTHER_NAMES.sod) : undefined;
    if (this.isGiven('db.out') && !out) return { host };
    if (sod) return { host, device: sod };
    if (split) return { host, device: out, enable: out && this.enable(out) };
    const shared = (whole !== undefined || host !== out) && bus.kind !== 'spi';
    return { host, device: shared ? host : undefined };
  }

  panel(stated: Coding | undefined): PanelWires | undefined {
    const { chip, finder } = this;
    if (['com', 'seg'].every((pin) => !this.given.get(pin)) && this.isGiven('com')) return undefined;
    const widths = (pin: 'com' | 'seg'): number[] =>
      (stated ? [stated.bits] : [1, 2, 3]).map((bits) => bits * chip[pin].length);
    const [com, seg] = (['com', 'seg'] as const).map((pin) => {
      const fits = ({ width }: Net): boolean => widths(pin).includes(width);
      // A misfit with the pin's own name is taken, so that its width is refused rather than the panel left unchecked.
      return this.find(pin, OTHER_NAMES[pin], fits) ?? this.find(pin, [], ({ width }) => width > 8);
    });
    const ask = (pin: 'com' | 'seg', why: string, otherwise: string): never => {
      const fitting = finder.nets.filter(({ width }) => widths(pin).includes(width)).map(describeNet);
      const candidates = fitting.length > 0 ? ` These have its width:${listed(fitting)}` : '';
      return finder.fail(
        `${why}. Name it with --map ${pin}=SIGNAL, or ${otherwise} with --map ${pin}=none.${candidates}`,
      );
    };
    if (!com) {
      if (seg)
        ask('com', `${seg.text} cannot be checked without COM, which was not found`, 'leave the panel unchecked');
      if (!this.isGiven('seg') && finder.nets.some(({ width }) => widths('seg').includes(width))) {
        ask('seg', 'the trace seems to hold SEG under another name', 'leave the panel unchecked');
      }
      return undefined;
    }
    if (!seg && !this.isGiven('seg')) ask('seg', `${com.text} is COM, but SEG was not found`, 'check the scan alone');
    const coding = stated ?? (com.bits.length === chip.com.length ? LOGIC_CODING : LEVEL_CODING);
    this.checkWidth('com', com, coding);
    if (seg) this.checkWidth('seg', seg, coding);
    return { coding, com, seg, m: coding.levels ? undefined : this.single('m') };
  }

  private checkWidth(pin: 'com' | 'seg', { text, bits }: Wire, coding: Coding): void {
    const pins = this.chip[pin].length;
    if (bits.length === pins * coding.bits) return;
    this.finder.fail(
      `${pin} needs ${pins} pins of ${coding.bits} bits, but ${text} has ${bits.length} bits. ` +
        `Give the coding with --outputs, or list several signals, first pin first, with --map ${pin}=A,B`,
    );
  }

  private find(pin: string, usual: readonly string[], fits: (net: Net) => boolean): Wire | undefined {
    if (this.isGiven(pin)) return this.given.get(pin);
    const net = this.finder.guess(pin, plain(pin), usual, fits);
    if (net && net.left < net.right) this.ascending.set(pin, net);
    return net && wireOf(net);
  }

  private dbPart(pin: string): Wire | undefined {
    const fits = ({ width, right }: Net): boolean => width === 8 || width === 4 || (width === 2 && right === 6);
    const wire = this.find(pin, OTHER_NAMES[pin], fits);
    if (!wire) return undefined;
    const low = DB_LOW[wire.bits.length];
    if (low === undefined)
      this.finder.fail(`${pin} is 8 bits, or 4, 2 or 1 for a part of it, but ${wire.text} has ${wire.bits.length}`);
    return { text: wire.text, bits: range(8).map((bit) => wire.bits[bit - low]) };
  }

  /** Adds the DB pins that are named one by one. */
  private withPins(wire: Wire | undefined, bus: Bus): Wire | undefined {
    const pins = range(8).map((bit) => {
      const pin = `db${bit}`;
      const serial = !isParallel(bus) && bus.kind === 'spi' && pin in OTHER_NAMES;
      return serial || this.isGiven(pin) ? this.single(pin, OTHER_NAMES[pin]) : undefined;
    });
    if (!pins.some(Boolean)) return wire;
    const bits = pins.map((pin, bit) => pin?.bits[0] ?? wire?.bits[bit]);
    const texts = pins.flatMap((pin, bit) => (pin ? `DB${bit} ${pin.text}` : []));
    const rest = pins.some((pin, bit) => !pin && bits[bit]) ? [wire?.text] : [];
    return { text: [...rest, ...texts].join(', '), bits };
  }

  /** One enable for each pin of `out`. */
  private enable(out: Wire): Wire | undefined {
    const low = out.bits.findIndex(Boolean);
    const widths = [1, out.bits.filter(Boolean).length];
    const wire = this.find('db.enable', OTHER_NAMES['db.enable'], ({ width }) => widths.includes(width));
    if (wire && !widths.includes(wire.bits.length)) this.finder.fail('db.enable must be 1 bit, or as wide as db.out');
    return (
      wire && { text: wire.text, bits: out.bits.map((bit, pin) => bit && wire.bits[(pin - low) % wire.bits.length]) }
    );
  }
}
