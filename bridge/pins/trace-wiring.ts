/** Wires a trace to the chip. Any pin may be missing, and one that the port map does not find is guessed by name. */
import { type Bus, isParallel } from '../../models/bus/spec.js';
import type { Chip } from '../../models/chip.js';
import { range } from '../../models/format.js';
import { type Coding, LEVEL_CODING, LOGIC_CODING } from './coding.js';
import { namesDisplay, OTHER_NAMES, plain, readings } from './names.js';
import { checkNotHuge, describeNet, describeParts, type Net, type Wire, wireAlong } from './nets.js';
import { padsOf } from './pads.js';
import { type Part, totalWidth } from './port.js';
import { type GivenPins, type Guess, PortMap } from './port-map.js';
import { serialInputs } from './serial-wiring.js';
import { type Finder, listed } from './trace-finder.js';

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

/** Further names of a module's DB. The last is that of Xilinx's starter boards. */
const BOARD_DB = ['databus', 'sfd'];

const isDataIn = ({ name }: Net): boolean => OTHER_NAMES['db.in'].some((usual) => readings(name).has(usual));
const couldBeDb = ({ width, right }: Net): boolean => width === 8 || width === 4 || (width === 2 && right === 6);
const isBit = ({ width }: Net): boolean => width === 1;

function wireIfAny(parts: readonly Part<Net>[], pinBits = 1): Wire | undefined {
  return parts.length > 0 ? wireAlong(parts, pinBits) : undefined;
}

export class Wires {
  /** The nets that were not named and are declared as `[0:7]`, where it is a matter of habit which end is first. */
  readonly ascending = new Map<string, Net>();
  /** Guesses that no usual name supports. */
  readonly notes = new Set<string>();
  private readonly map: PortMap<Net>;

  constructor(
    private readonly chip: Chip,
    readonly finder: Finder,
    private readonly given: GivenPins,
  ) {
    this.map = new PortMap(given, finder);
    for (const pin of Object.keys(given)) {
      const { bits } = wireAlong(this.map.find(pin));
      finder.claim(bits.flatMap((bit) => bit?.signal ?? []));
    }
  }

  isGiven(pin: string): boolean {
    return this.map.isGiven(pin);
  }

  /**
   * The wire of an input of the chip. Where it goes to several ports, as `[rw, wr_n]`, a bench may drive only the one
   * that its bus uses, so the one with a usual name is read, or else the first.
   */
  input(pin: string, usual: readonly string[] = []): Wire | undefined {
    const parts = this.map.input(pin, this.guess(pin, usual, isBit));
    const fitting = parts.filter(({ net }) => usual.some((name) => readings(net.name).has(name)));
    return wireIfAny([...fitting, ...parts].slice(0, 1));
  }

  /** The port that a config gives a serial bus of its own, in place of this bit of the input word. */
  serialPort(mask: number, bus: Bus): Wire | undefined {
    const [pin] = Object.entries(serialInputs(this.chip)).find(([, bit]) => bit === mask) ?? [];
    return pin === undefined || isParallel(bus) ? undefined : wireIfAny(this.map.input(pin).slice(0, 1));
  }

  db(bus: Bus): DbWires {
    if (this.chip.hostOnly && !this.isGiven('db.in') && !this.isGiven('db.out')) return this.dbOfHost(bus);
    const whole = this.dbPart('db');
    const [into, out] = [this.dbPart('db.in'), this.dbPart('db.out')];
    const told = this.isGiven('db.in') || this.isNamed('db.out');
    const scopeOf = (wire: Wire | undefined): string | undefined => wire?.bits.findLast(Boolean)?.signal.scope;
    // Beside an inout port, `db_in` and `db_out` may as well be the host's.
    const port = bus.kind === 'framed' ? out : into;
    const split = told || (!this.isGiven('db') && port !== undefined && scopeOf(whole) !== scopeOf(port));
    // A trace of a host alone may have only its output.
    const host = this.withPins(split ? (into ?? whole) : (whole ?? (this.isGiven('db') ? undefined : out)), bus);
    const sod = bus.kind === 'framed' ? this.oneBit('sod') : undefined;
    if (this.isGiven('db.out') && !out) return { host };
    if (sod) return { host, device: sod };
    if (split) return { host, device: out, enable: out && this.enable(out) };
    const shared = (whole !== undefined || host !== out) && bus.kind !== 'spi';
    return { host, device: shared ? host : undefined };
  }

  panel(stated: Coding | undefined): PanelWires | undefined {
    const { chip, finder } = this;
    if (['com', 'seg'].every((pin) => !this.isNamed(pin)) && this.isGiven('com')) return undefined;
    const widths = (pin: 'com' | 'seg'): number[] =>
      (stated ? [stated.bits] : [1, 2, 3]).map((bits) => bits * chip[pin].length);
    const [com, seg] = (['com', 'seg'] as const).map((pin) => {
      const fits = ({ width }: Net): boolean => widths(pin).includes(width);
      // A misfit with the pin's own name is taken, so that its width is refused rather than the panel left unchecked.
      const misfit = this.guess(pin, [], ({ width }) => width > 8);
      const usual = this.guess(pin, OTHER_NAMES[pin], fits);
      const parts = this.withIconPads(
        pin,
        this.map.find(pin, () => usual() ?? misfit()),
      );
      this.noteOrder(pin, parts);
      return parts;
    });
    const ask = (pin: 'com' | 'seg', why: string, otherwise: string): never => {
      const fitting = finder.nets.filter(({ width }) => widths(pin).includes(width)).map(describeNet);
      const candidates = fitting.length > 0 ? ` These have its width:${listed(fitting)}` : '';
      return finder.refuse(
        `${why}. Name it with --map ${pin}=SIGNAL, or ${otherwise} with --map ${pin}=none.${candidates}`,
      );
    };
    checkNotHuge([...com, ...seg]);
    if (com.length === 0) {
      const skip = 'leave the panel unchecked';
      if (seg.length > 0) ask('com', `${describeParts(seg)} cannot be checked without COM, which was not found`, skip);
      if (!this.isGiven('seg') && this.seemsToHoldSeg(widths('com'), widths('seg')))
        ask('seg', 'the trace seems to hold SEG under another name', skip);
      return undefined;
    }
    if (seg.length === 0 && !this.isGiven('seg'))
      ask('seg', `${describeParts(com)} is COM, but SEG was not found`, 'check the scan alone');
    const coding = stated ?? (totalWidth(com) === chip.com.length ? LOGIC_CODING : LEVEL_CODING);
    this.map.checkPanel('com', com, chip.com.length, coding.bits);
    if (seg.length > 0) this.map.checkPanel('seg', seg, chip.seg.length, coding.bits);
    const m = coding.levels ? undefined : this.oneBit('m');
    return { coding, com: wireAlong(com, coding.bits), seg: wireIfAny(seg, coding.bits), m };
  }

  /** Where there is no clone, names are from the host's side: `db_out` is what the chip takes in. */
  private dbOfHost(bus: Bus): DbWires {
    const isDisplay = (wire: Wire | undefined): boolean =>
      namesDisplay(wire?.bits.findLast(Boolean)?.signal.name ?? '');
    const whole = this.dbPart('db', this.guess('db', [...OTHER_NAMES.db, ...BOARD_DB], couldBeDb));
    const out = this.isGiven('db') || isDisplay(whole) ? undefined : this.dbPart('db.out');
    const named = out && (!whole || isDisplay(out) || this.finder.marksOutputs) ? out : whole;
    const host = this.withPins(named, bus) ?? (this.isGiven('db') ? undefined : this.soleBus());
    const readsElsewhere = out !== undefined && named === out && this.finder.nearby(isDataIn).length > 0;
    return { host, device: readsElsewhere ? undefined : host };
  }

  /** A DB under a name of the designer's own. */
  private soleBus(): Wire | undefined {
    const net = this.finder.only(({ width }) => width === 4 || width === 8);
    if (!net) return undefined;
    this.notes.add(`${describeNet(net)} was taken to be DB, from its width. --map db=SIGNAL overrules that.`);
    return this.dbPart('db', () => net);
  }

  /** Text in a host may be as wide as SEG, but is an array of bytes, or lies deep inside with no COM anywhere. */
  private seemsToHoldSeg(comWidths: readonly number[], segWidths: readonly number[]): boolean {
    const { finder } = this;
    const isSeg = ({ width, parts }: Net): boolean =>
      segWidths.includes(width) && (parts.length === 1 || parts[0].width !== 8);
    const hasCom = finder.nets.some(({ width }) => comWidths.includes(width));
    return hasCom ? finder.nets.some(isSeg) : finder.nearby(isSeg).length > 0;
  }

  /** Numbered pads are one net already, but a row such as COM1 to COM24, COMI1 and COMI2 is not. */
  private withIconPads(pin: 'com' | 'seg', parts: Part<Net>[]): Part<Net>[] {
    if (this.isGiven(pin) || parts.length === 0 || parts[0].net.parts.length === 1) return parts;
    const beside = this.finder.nets.filter((net) => net.scope === parts[0].net.scope && net.parts.length === 1);
    const pads = padsOf(this.chip, pin, beside);
    if (totalWidth(pads) <= totalWidth(parts)) return parts;
    return pads.map((net) => ({ net, left: net.left, right: net.right, inverted: false }));
  }

  /** The user has given it, and not as `none`. */
  private isNamed(pin: string): boolean {
    return this.isGiven(pin) && this.given[pin].length > 0;
  }

  private guess(pin: string, usual: readonly string[], fits: (net: Net) => boolean): Guess<Net> {
    return () => this.finder.guess(pin, plain(pin), usual, fits);
  }

  private noteOrder(pin: string, parts: readonly Part<Net>[]): void {
    if (this.isGiven(pin)) return;
    for (const { net } of parts) if (net.left < net.right) this.ascending.set(pin, net);
  }

  private oneBit(pin: string): Wire | undefined {
    return wireIfAny(this.map.oneBit(pin, this.guess(pin, OTHER_NAMES[pin] ?? [], isBit)));
  }

  private dbPart(pin: string, guess?: Guess<Net>): Wire | undefined {
    const db = this.map.db(pin, guess ?? this.guess(pin, OTHER_NAMES[pin], couldBeDb));
    if (!db) return undefined;
    this.noteOrder(pin, db.parts);
    const { text, bits } = wireAlong(db.parts);
    return { text, bits: range(8).map((bit) => bits[bit - db.low]) };
  }

  /** Adds the DB pins that are named one by one. */
  private withPins(wire: Wire | undefined, bus: Bus): Wire | undefined {
    const pins = range(8).map((bit) => {
      const pin = `db${bit}`;
      const serial = bus.kind === 'spi' && pin in OTHER_NAMES;
      if (this.isGiven(pin)) return this.oneBit(pin);
      return serial ? (this.serialPort(1 << bit, bus) ?? this.oneBit(pin)) : undefined;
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
    const outWidth = out.bits.filter(Boolean).length;
    const fits = ({ width }: Net): boolean => width === 1 || width === outWidth;
    const parts = this.map.enable(outWidth, this.guess('db.enable', OTHER_NAMES['db.enable'], fits));
    if (parts.length === 0) return undefined;
    this.noteOrder('db.enable', parts);
    const { text, bits } = wireAlong(parts);
    return { text, bits: out.bits.map((bit, pin) => bit && bits[(pin - low) % bits.length]) };
  }
}
