import { InputError, quoted } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { TraceSignal } from '../formats/trace/trace.js';
import { readings } from './names.js';
import { describeNet, encloses, identity, type Net, netsOf, printable, type Wire, wireOf } from './nets.js';

const MOST_LISTED = 24;
const SELECTION = /^([!~]?)\s*(.+?)\s*(?:[[(]\s*(\d{1,9})\s*(?::\s*(\d{1,9})\s*)?[\])])?$/s;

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

/**
 * Finds the nets of a trace by name. It guesses only in the home scope, which is the one with the most pin-like names,
 * and in the scopes around that: deeper ones hold registers that are often named like pins.
 */
export class Finder {
  readonly nets: readonly Net[];
  private readonly home: string;
  private readonly near: readonly { net: Net; names: Map<string, number> }[];
  private readonly claimed = new Set<TraceSignal>();

  /** `usual` holds the names to look for, and `given` the signals that the user has named. */
  constructor(
    signals: readonly TraceSignal[],
    private readonly file: string,
    { usual, given, scope }: { usual: ReadonlySet<string>; given: readonly string[]; scope?: string },
  ) {
    this.nets = netsOf(signals);
    this.home = this.chooseHome(usual, given, scope);
    this.near = this.nets
      .filter((net) => encloses(net.scope, this.home))
      .map((net) => ({ net, names: readings(net.name) }));
  }

  fail(message: string): never {
    throw new InputError(message, { file: this.file });
  }

  /** The nets that guesses are made from. */
  nearby(fits: (net: Net) => boolean): Net[] {
    return distinct(this.near.map(({ net }) => net).filter(fits));
  }

  /** The bits that `name`, `!name` or `name[7:4]` stands for. No guess takes them afterwards. */
  named(pin: string, text: string): Wire {
    const wire = this.lookUp(pin, text.trim());
    for (const bit of wire.bits) if (bit) this.claimed.add(bit.signal);
    return wire;
  }

  /** The one net with the pin's own name, or else with a usual one. Several that fit as well are an error. */
  guess(pin: string, own: string, usual: readonly string[], fits: (net: Net) => boolean): Net | undefined {
    const costs = new Map<Net, number>();
    for (const { net, names } of this.near) {
      const cost = Math.min(names.get(own) ?? Infinity, ...usual.map((name) => 1.5 + (names.get(name) ?? Infinity)));
      if (cost < Infinity && fits(net) && !net.parts.some((part) => this.claimed.has(part))) costs.set(net, cost);
    }
    const innermost = least([...costs.keys()], (net) => -net.scope.length);
    return this.single(
      pin,
      least(innermost, (net) => costs.get(net) ?? 0),
    );
  }

  private single(pin: string, nets: readonly Net[]): Net | undefined {
    const others = distinct(nets);
    if (others.length < 2) return others[0];
    return this.fail(
      `several signals could be ${pin}. Choose one with --map ${pin}=SIGNAL:${listed(others.map(describeNet))}`,
    );
  }

  private lookUp(pin: string, text: string): Wire {
    const literal = this.matching(text);
    const [, invert, name = text, from, to] = literal.length > 0 ? [] : (SELECTION.exec(text) ?? []);
    const [left, right] = [Number(from), Number(to ?? from)];
    const holds = (net: Net): boolean => [left, right].every((bit) => (bit - net.left) * (bit - net.right) <= 0);
    const all = this.matching(name);
    const fitting = from === undefined ? all : all.filter(holds);
    const net = this.single(
      pin,
      least(fitting, (each) => this.distance(each, name)),
    );
    if (net) return from === undefined ? wireOf(net, Boolean(invert)) : wireOf(net, Boolean(invert), left, right);
    if (all.length > 0) this.fail(`${quoted(text)} is not a part of ${describeNet(all[0])}. Mend the range for ${pin}`);
    const known = this.nets.map((each) => (name.includes('.') ? each.path : each.name));
    return this.fail(`for ${pin}: ${unknownName('signal', name, [...new Set(known)])}. --list prints them all`);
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
    const named = given.map((text) => (SELECTION.exec(text.trim())?.[2] ?? text).toLowerCase());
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
      if (scopes.length === 0) this.fail(unknownName('scope', wanted, [...hits.keys()]));
    }
    // A wide net with a pin's name is likelier to be the real thing than a single bit is.
    const score = (scope: string): number =>
      (hits.get(scope) ?? []).reduce((sum, net) => sum + (net.width > 8 ? 2 : 1), 0);
    const most = scopes.reduce((high, scope) => Math.max(high, score(scope)), 0);
    const best = scopes.filter((scope) => score(scope) === most).sort((a, b) => a.length - b.length);
    const nets = (scope: string): string => (hits.get(scope) ?? []).map(identity).sort().join();
    const rivals = best.filter((scope) => !encloses(best[0], scope) && nets(scope) !== nets(best[0]));
    if (rivals.length === 0) return best[0] ?? '';
    return this.fail(
      `several scopes could hold the chip's pins. Choose one with --scope:${listed([best[0], ...rivals])}`,
    );
  }
}
