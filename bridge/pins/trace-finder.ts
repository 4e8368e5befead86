/** The nets of a trace as the port map sees them. */
import { InputError, quoted } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { TraceSignal } from '../formats/trace/trace.js';
import { namesDisplay, readings } from './names.js';
import { describeNet, describeParts, encloses, identity, type Net, netsOf, printable } from './nets.js';
import { holds, type Part, type Port, parseSelection, type Selection, totalWidth } from './port.js';
import { directionsOf, isDbWidth, type NetSource } from './port-map.js';

const MOST_LISTED = 24;

export interface FinderOptions {
  /** The names to look for. */
  readonly usual: ReadonlySet<string>;
  /** What the user has written for the pins. */
  readonly given: readonly string[];
  readonly scope?: string;
  /** The trace is of a host, in which only the display's signals are likely to be named for it. */
  readonly favoursDisplay?: boolean;
  /** With a config its default names hold, and the ports that it ties or clocks are no pins. */
  readonly config?: { readonly tiedOrClocked: readonly string[] };
}

export function listed(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? [`and ${names.length - MOST_LISTED} more (see --list)`] : [];
  return [...names.slice(0, MOST_LISTED), ...more].map((name) => `\n  ${printable(name)}`).join('');
}

const endsIn = (path: string, tail: string): boolean => path === tail || path.endsWith(`.${tail}`);
const distinct = (nets: readonly Net[]): Net[] =>
  [...new Map(nets.toReversed().map((net) => [identity(net), net])).values()].reverse();

function least(nets: readonly Net[], cost: (net: Net) => number): Net[] {
  const lowest = nets.reduce((low, net) => Math.min(low, cost(net)), Infinity);
  return nets.filter((net) => cost(net) === lowest);
}

/** A trace records no directions, so a name's suffix must do. */
function directionByName(name: string): Port['direction'] {
  if (/_(i|ni|in)$/i.test(name)) return 'input';
  return /_(o|out)$/i.test(name) ? 'output' : 'inout';
}

const isOutput = ({ name }: Net): boolean => /^o_|_(o|out)$/i.test(name);

/** Whether a net could be the port of a pin, and not just some register with the pin's name. */
function couldBePort(pin: string, { name, width }: Net): boolean {
  const direction = directionByName(name);
  const directions = directionsOf(pin);
  if (['db', 'db.in', 'db.out'].includes(pin)) return direction === directions[0] && isDbWidth(width);
  if (!directions.includes(direction)) return false;
  if (pin === 'com' || pin === 'seg') return width > 8;
  return pin === 'db.enable' ? isDbWidth(width) : width === 1;
}

/**
 * Finds the nets of a trace by name. It guesses only in the home scope, which is the one with the most pin-like names,
 * and in the scopes around that: deeper ones hold registers that are often named like pins.
 */
export class Finder implements NetSource<Net> {
  readonly nets: readonly Net[];
  private readonly home: string;
  private readonly favoursDisplay: boolean;
  private readonly near: readonly { net: Net; names: Map<string, number> }[];
  private readonly claimed = new Set<TraceSignal>();
  private readonly selected = new Map<string, { net: Net; selection: Selection }>();
  /** The nets that may be a config's ports. */
  private readonly ports: readonly Net[];

  constructor(
    signals: readonly TraceSignal[],
    private readonly file: string,
    { usual, given, scope, config, favoursDisplay = false }: FinderOptions,
  ) {
    this.favoursDisplay = favoursDisplay;
    this.nets = netsOf(signals);
    this.home = this.chooseHome(usual, given, scope);
    this.near = this.nets
      .filter((net) => encloses(net.scope, this.home))
      .map((net) => ({ net, names: readings(net.name) }));
    this.ports = config ? this.nets.filter((net) => net.scope === this.home) : [];
    const taken = new Set(config?.tiedOrClocked.map((name) => name.toLowerCase()));
    for (const net of this.ports) if (taken.has(net.name.toLowerCase())) this.claim(net.parts);
  }

  /** Whether the design marks its outputs, as in `rs_out`. */
  get marksOutputs(): boolean {
    return this.hasRs(isOutput);
  }

  refuse(message: string): never {
    throw new InputError(message, { file: this.file });
  }

  fail(_pin: string, message: string): never {
    return this.refuse(message);
  }

  failOutside(pin: string, text: string, net: Net): never {
    return this.refuse(`${quoted(text)} is not a part of ${describeNet(net)}. Mend the range for ${pin}`);
  }

  failNotOneBit(pin: string, parts: readonly Part<Net>[]): never {
    const found = `${describeParts(parts)} has ${totalWidth(parts)}`;
    return this.refuse(`${pin} is 1 bit, but ${found}. Name one of them, as in --map ${pin}=NAME[0]`);
  }

  failPanelWidth(pin: string, parts: readonly Part<Net>[], pins: number, pinBits: number): never {
    return this.refuse(
      `${pin} needs ${pins} pins of ${pinBits} bits, but ${describeParts(parts)} has ${totalWidth(parts)} bits. ` +
        `Give the coding with --outputs, or list several signals, first pin first, with --map ${pin}=A,B`,
    );
  }

  /** The nets that guesses are made from. */
  nearby(fits: (net: Net) => boolean): Net[] {
    return distinct(this.near.map(({ net }) => net).filter(fits));
  }

  select(pin: string, selection: Selection): { net: Net; selection: Selection } {
    const found = this.selected.get(selection.text) ?? this.lookUp(pin, selection);
    this.selected.set(selection.text, found);
    return found;
  }

  unnamed(pin: string): Net[] {
    return this.ports.filter((net) => couldBePort(pin, net) && this.isFree(net));
  }

  /** The one net with the pin's own name, or else with a usual one, in the innermost scope that has just one. */
  guess(pin: string, own: string, usual: readonly string[], fits: (net: Net) => boolean): Net | undefined {
    const costs = new Map<Net, number>();
    for (const { net, names } of this.near) {
      const cost = Math.min(names.get(own) ?? Infinity, ...usual.map((name) => 1.5 + (names.get(name) ?? Infinity)));
      if (cost < Infinity && fits(net) && this.isFree(net)) costs.set(net, cost);
    }
    const found = this.favoured([...costs.keys()], own);
    const inwardFirst = [...new Set(found.map(({ scope }) => scope))].sort((a, b) => b.length - a.length);
    const best = inwardFirst.map((scope) =>
      least(
        found.filter((net) => net.scope === scope),
        (net) => costs.get(net) ?? 0,
      ),
    );
    return this.single(pin, best.find((nets) => distinct(nets).length === 1) ?? best[0] ?? []);
  }

  /** The one free net that fits, in the outermost scope that has any. Those named for the display come first. */
  only(fits: (net: Net) => boolean): Net | undefined {
    const free = this.near.map(({ net }) => net).filter((net) => fits(net) && this.isFree(net));
    const likeliest = least(free, (net) => (this.favours(net) ? 0 : 1));
    const outermost = distinct(least(likeliest, (net) => net.scope.length));
    return outermost.length === 1 ? outermost[0] : undefined;
  }

  /** Keeps signals that have a job from being taken by name for another. */
  claim(signals: readonly TraceSignal[]): void {
    for (const signal of signals) this.claimed.add(signal);
  }

  /**
   * A host names its pins alike. Where RS is not named for the display, a plain `e` is the pin, and an `lcd_enable`
   * beside it is how the rest of the design asks for a write. So is an `rs_in` beside `rs_out`.
   */
  private favoured(nets: readonly Net[], own: string): readonly Net[] {
    if (!this.favoursDisplay) return nets;
    const prefixed = this.hasRs((net) => this.favours(net));
    const plainlyNamed = prefixed ? [] : nets.filter(({ name }) => readings(name).has(own));
    const named = plainlyNamed.length > 0 ? plainlyNamed : least(nets, (net) => (this.favours(net) ? 0 : 1));
    return this.marksOutputs ? least(named, (net) => (isOutput(net) ? 0 : 1)) : named;
  }

  private hasRs(test: (net: Net) => boolean): boolean {
    return this.near.some(({ net, names }) => names.has('rs') && test(net));
  }

  private favours({ name }: Net): boolean {
    return this.favoursDisplay && namesDisplay(name);
  }

  private isFree(net: Net): boolean {
    return !net.parts.some((part) => this.claimed.has(part));
  }

  private single(pin: string, nets: readonly Net[]): Net | undefined {
    const others = distinct(nets);
    if (others.length < 2) return others[0];
    return this.refuse(
      `several signals could be ${pin}. Choose one with --map ${pin}=SIGNAL:${listed(others.map(describeNet))}`,
    );
  }

  private lookUp(pin: string, written: Selection): { net: Net; selection: Selection } {
    const { text } = written;
    // A recorded name may itself look like a selection, as `com[4]` and `~WR` do.
    const selection: Selection = this.matching(text).length > 0 ? { text, name: text, inverted: false } : written;
    const { name, range } = selection;
    const all = this.matching(name);
    const fitting = all.filter((net) => holds(net, range ?? net));
    const nearest = least(fitting, (each) => this.distance(each, name));
    const net = this.single(pin, nearest) ?? all.at(0);
    if (net) return { net, selection };
    const known = this.nets.map((each) => (name.includes('.') ? each.path : each.name));
    return this.refuse(`for ${pin}: ${unknownName('signal', name, [...new Set(known)])}. --list prints them all`);
  }

  private matching(name: string): Net[] {
    const exact = this.nets.filter(({ path }) => endsIn(path, name));
    return exact.length > 0 ? exact : this.nets.filter(({ path }) => endsIn(path.toLowerCase(), name.toLowerCase()));
  }

  /** A whole path comes first, then the home scope and those around it. */
  private distance({ path, scope }: Net, name: string): number {
    if (name.includes('.') && path === name) return -1;
    return encloses(scope, this.home) ? this.home.length - scope.length : Infinity;
  }

  private chooseHome(usual: ReadonlySet<string>, given: readonly string[], wanted: string | undefined): string {
    const named = given.map((text) => parseSelection(text).name.toLowerCase());
    const hits = new Map<string, Net[]>();
    const isUsual = new Map<string, boolean>();
    for (const net of this.nets) {
      if (!isUsual.has(net.name))
        isUsual.set(
          net.name,
          [...readings(net.name).keys()].some((name) => usual.has(name)),
        );
      const found = hits.get(net.scope) ?? [];
      hits.set(net.scope, found);
      if (isUsual.get(net.name) || named.some((name) => endsIn(net.path.toLowerCase(), name))) found.push(net);
    }
    let scopes = [...hits.keys()];
    if (wanted !== undefined) {
      if (hits.has(wanted)) return wanted;
      scopes = scopes.filter((scope) => endsIn(scope.toLowerCase(), wanted.toLowerCase()));
      if (scopes.length === 0) this.refuse(unknownName('scope', wanted, [...hits.keys()]));
    }
    // A wide net with a pin's name is likelier to be the real thing than a single bit is.
    const weight = (net: Net): number => {
      if (!this.favoursDisplay) return net.width > 8 ? 2 : 1;
      return this.favours(net) ? 3 : 1;
    };
    const score = (scope: string): number => (hits.get(scope) ?? []).reduce((sum, net) => sum + weight(net), 0);
    const most = scopes.reduce((high, scope) => Math.max(high, score(scope)), 0);
    const best = scopes.filter((scope) => score(scope) === most).sort((a, b) => a.length - b.length);
    const nets = (scope: string): string => (hits.get(scope) ?? []).map(identity).sort().join();
    const rivals = best.filter((scope) => !encloses(best[0], scope) && nets(scope) !== nets(best[0]));
    if (rivals.length === 0) return best[0] ?? '';
    return this.refuse(
      `several scopes could hold the chip's pins. Choose one with --scope:${listed([best[0], ...rivals])}`,
    );
  }
}
