import { InputError, quoted } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import type { Config } from '../config/config.js';
import type { KeyPath } from '../config/document.js';
import { type Port, widthOf } from './port.js';

/** Some bits of a port, from `left` to `right` as declared. */
export interface Slice extends Port {
  readonly inverted: boolean;
}

/** The directions that can carry an input of the chip, and an output. */
export const IN = ['input', 'inout'];
export const OUT = ['output', 'inout'];

const SLICE = /^\s*([!~]?)\s*([^\s[]+)\s*(?:\[\s*(\d+)\s*(?::\s*(\d+)\s*)?\])?\s*$/;

export const totalWidth = (slices: readonly Slice[]): number => slices.reduce((sum, slice) => sum + widthOf(slice), 0);

/** A port's name without its letter case or direction suffix. */
function bareName(name: string): string {
  return name.toLowerCase().replace(/_(i|o|ni|io)$/, '');
}

/** Verilog cannot select against a port's declared order, so such a slice becomes one slice for each pin. */
function pinByPin(slice: Slice, bits: number): Slice[] {
  const step = Math.sign(slice.left - slice.right);
  return Array.from({ length: widthOf(slice) / bits }, (_, pin) => {
    const left = slice.right + step * pin * bits;
    return { ...slice, left, right: left + step * (bits - 1) };
  });
}

/** Finds the ports that a config names or leaves to their defaults, and sees that each input has one driver. */
export class PortResolver {
  /** For each input port, who drives each of its bits. */
  private readonly drivers = new Map<string, Map<number, string>>();
  /** Ports that the config names, and so that no pin takes by default. */
  private readonly named: Set<Port | undefined>;

  constructor(
    private readonly config: Config,
    private readonly ports: readonly Port[],
  ) {
    const mapped = Object.values(config.ports).flatMap((value) =>
      typeof value === 'string' ? value : Object.values(value).flat(),
    );
    const texts = [...mapped, ...Object.keys(config.tie), ...Object.keys(config.clocks)];
    this.named = new Set(texts.map((text) => this.port(SLICE.exec(text)?.[2] ?? '')));
  }

  port(name: string): Port | undefined {
    const { ports } = this;
    return (
      ports.find((port) => port.name === name) ?? ports.find((port) => port.name.toLowerCase() === name.toLowerCase())
    );
  }

  fail(message: string, path: KeyPath): never {
    const { rtl, locate } = this.config;
    const range = (port: Port): string => (widthOf(port) > 1 ? `[${port.left}:${port.right}] ` : '');
    const list = this.ports.map((port) => `\n  ${port.direction.padEnd(6)} ${range(port)}${port.name}`).join('');
    throw new InputError(`${message}\nThe ports of ${rtl.top} are:${list || ' none'}`, locate(...path));
  }

  /** The slices that the config gives, or else the port with one of these names. A pin is `bits` wide. */
  find(
    given: string | string[] | undefined,
    names: readonly string[],
    directions: readonly string[],
    path: KeyPath,
    bits = 1,
  ): Slice[] {
    if (given === undefined) {
      const free = this.ports.filter((port) => !this.named.has(port) && directions.includes(port.direction));
      const port =
        free.find(({ name }) => names.includes(name.toLowerCase())) ??
        free.find(({ name }) => names.includes(bareName(name)));
      return port ? [{ ...port, inverted: false }] : [];
    }
    const slices = [given].flat().flatMap((text) => this.slices(text, bits, path));
    const wrong = slices.find(({ direction }) => !directions.includes(direction));
    if (!wrong) return slices;
    const who = path[0] === 'ports' ? path.slice(1).join('.') : String(path[0]);
    return this.fail(`${who} needs an ${directions[0]} port, but ${wrong.name} is an ${wrong.direction}.`, path);
  }

  pin(name: string, directions: readonly string[], bits = 1): Slice[] {
    const given = this.config.ports[name];
    if (typeof given === 'object' && !Array.isArray(given))
      this.fail('only db takes in, out and enable.', ['ports', name]);
    return this.find(given, [name], directions, ['ports', name], bits);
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

  private slices(text: string, bits: number, path: KeyPath): Slice[] {
    const [, invert, name, from, to] = SLICE.exec(text) ?? [];
    if (!name) this.fail(`${quoted(text)} is not a port. Write name, "!name" or "name[7:4]".`, path);
    const port = this.port(name);
    const names = this.ports.map((known) => known.name);
    if (!port) this.fail(unknownName('port', name, names).replace(/ Known:.*/, ''), path);
    const [left, right] = from === undefined ? [port.left, port.right] : [Number(from), Number(to ?? from)];
    if ([left, right].some((bit) => (bit - port.left) * (bit - port.right) > 0))
      this.fail(`${quoted(text)} is not a slice of ${port.name}[${port.left}:${port.right}].`, path);
    const slice = { ...port, left, right, inverted: invert !== '' };
    if ((left - right) * (port.left - port.right) >= 0) return [slice];
    if (widthOf(slice) % bits !== 0)
      this.fail(`${quoted(text)} is reversed, so it must be whole pins of ${bits} bits.`, path);
    return pinByPin(slice, bits);
  }
}
