/** The ports of a design as the port map sees them. Every refusal gives the config's line and lists the ports. */
import { InputError, quoted } from '../base/errors.js';
import { unknownName } from '../base/names.js';
import { type PadRow, padsOf, splitBits } from './pads.js';
import { type Part, type Port, parseSelection, type Selection, totalWidth, widthOf } from './port.js';
import {
  byDefaultName,
  directionsOf,
  type GivenPins,
  type NetSource,
  type PortRequest,
  tiedOrClocked,
} from './port-map.js';

export interface DesignRequest extends PortRequest {
  readonly rtl: { readonly top: string; readonly sources?: readonly string[] };
}

/** Where a pin stands in the config. An entry of `tie`, `clocks` or `resets` goes by its key and its port, as `tie.test`. */
function pathOf(pin: string): string[] {
  const [, key, port] = /^(tie|clocks|resets)\.(.*)$/s.exec(pin) ?? [];
  return key ? [key, port] : ['ports', ...pin.split('.')];
}

function nameOf(pin: string): string {
  const [key] = pathOf(pin);
  return key === 'ports' ? pin : key;
}

/** Why comseg cannot connect a port of some type, and what to do. */
export function cannotConnect(name: string, type: string): string {
  const fix = 'Put a wrapper round the design: "Ports that need a wrapper" in docs/your-clone.md has one to copy';
  return `the port ${name} is of type ${type}, and comseg connects only bits. ${fix}.`;
}

export class DesignPorts implements NetSource<Port> {
  /** For each input port, who drives each of its bits. */
  private readonly drivers = new Map<Port, Map<number, string>>();
  /** Ports that the config names, and so that no pin takes by default. */
  private readonly named: Set<Port | undefined>;

  constructor(
    private readonly request: DesignRequest,
    private readonly ports: readonly Port[],
    private readonly given: GivenPins,
  ) {
    const mapped = Object.values(given).flatMap((texts) => texts.map((text) => this.read(parseSelection(text)).name));
    this.named = new Set([...mapped, ...tiedOrClocked(request)].map((name) => this.port(name)));
  }

  /** The config's pins, with every port spelt out where a pin has one for each pad or each bit. */
  withPads(): GivenPins {
    const names = (ports: readonly Port[]): string[] => ports.map(({ name }) => name);
    const spelt = (text: string): string[] => {
      const bits = this.port(text) ? [] : splitBits(text, this.ports);
      return bits.length > 0 ? names(bits) : [text];
    };
    const pins = Object.fromEntries(Object.entries(this.given).map(([pin, texts]) => [pin, texts.flatMap(spelt)]));
    for (const row of ['db', 'com', 'seg'] as const) {
      const pads = this.hasPortFor(row) ? [] : padsOf(this.request.chip, row, this.unnamed(row));
      if (pads.length > 0) pins[row] = names(pads);
    }
    return pins;
  }

  select(pin: string, written: Selection): { net: Port; selection: Selection } {
    const selection = this.read(written);
    const { name, text } = selection;
    const net = this.port(name);
    if (net) {
      this.checkDirection(pin, net, directionsOf(pin));
      return { net, selection };
    }
    if (!/^[^\s[]+$/.test(name)) this.fail(pin, `${quoted(text)} is not a port. Write name, "!name" or "name[7:4]".`);
    const names = this.ports.map((port) => port.name);
    return this.fail(pin, unknownName('port', name, names).replace(/ Known:.*/, ''));
  }

  unnamed(pin: string): Port[] {
    return this.ports.filter((port) => !this.named.has(port) && directionsOf(pin).includes(port.direction));
  }

  checkDirection(pin: string, { name, direction }: Port, allowed: readonly string[]): void {
    if (allowed.includes(direction)) return;
    this.fail(pin, `${nameOf(pin)} needs an ${allowed[0]} port, but ${name} is an ${direction}.`);
  }

  checkConnectable(pin: string, { name, direction, type, array }: Port): void {
    // Verilog turns a constant into a real by itself.
    if (type === 'real' && direction === 'input' && pin.startsWith('tie.')) return;
    if (type !== undefined) this.fail(pin, cannotConnect(name, type));
    if (array && direction === 'inout') this.fail(pin, cannotConnect(name, 'inout array'));
  }

  /** Records that a pin drives these bits, and refuses a second driver. */
  drive(pin: string, parts: readonly Part<Port>[], who = nameOf(pin)): void {
    for (const { net, left, right } of parts) {
      const bits = this.drivers.get(net) ?? new Map<number, string>();
      this.drivers.set(net, bits);
      for (let bit = Math.min(left, right); bit <= Math.max(left, right); bit++) {
        if (bits.has(bit)) this.fail(pin, `${net.name} is given to both ${bits.get(bit)} and ${who}. Keep one.`);
        bits.set(bit, who);
      }
    }
  }

  checkAllDriven(): void {
    const inputs = this.ports.filter(({ direction }) => direction === 'input');
    const loose = inputs.find((port) => this.drivers.get(port)?.size !== widthOf(port));
    if (!loose) return;
    this.checkConnectable('', loose);
    const fix = `Map it under ports, or add \`tie: {${loose.name}: 0}\` or \`clocks: {${loose.name}: 50MHz}\``;
    this.failAt(['tie'], `nothing drives the input ${loose.name}. ${fix}.`);
  }

  fail(pin: string, message: string): never {
    return this.failAt(pathOf(pin), message);
  }

  failMissing(what: string, pin: string, otherwise?: string): never {
    const fix = `Add \`${pin}: PORT\` under ports${otherwise ? `, or ${otherwise}` : ''}`;
    return this.failAt(['ports'], `the design has no port for ${what}. ${fix}.`);
  }

  failOutside(pin: string, text: string, { name, left, right }: Port): never {
    return this.fail(pin, `${quoted(text)} is not a slice of ${name}[${left}:${right}].`);
  }

  failNotOneBit(pin: string, parts: readonly Part<Port>[]): never {
    const names = parts.map(({ net }) => net.name).join(' with ');
    return this.fail(pin, `${nameOf(pin)} is 1 bit, but ${names} is ${totalWidth(parts)}.`);
  }

  failPanelWidth(pin: string, parts: readonly Part<Port>[], pins: number, pinBits: number): never {
    const width = totalWidth(parts);
    if (width === 0) this.failMissing(pin, pin);
    const fix =
      width === pins
        ? 'For one bit a pin write `outputs: logic`'
        : 'Check `outputs`, or list several ports, first pin first';
    const need = `${pins} pins of ${pinBits} bits, ${pins * pinBits} in all`;
    return this.fail(pin, `${pin} needs ${need}, but has ${width}. ${fix}.`);
  }

  private failAt(path: readonly string[], message: string): never {
    const { rtl, locate } = this.request;
    const range = (port: Port): string => (widthOf(port) > 1 ? `[${port.left}:${port.right}] ` : '');
    const shape = (port: Port): string => (port.type === undefined ? range(port) : `${port.type} `);
    const list = this.ports.map((port) => `\n  ${port.direction.padEnd(6)} ${shape(port)}${port.name}`).join('');
    throw new InputError(`${message}\nThe ports of ${rtl.top} are:${list || ' none'}`, locate(...path));
  }

  /** Whether the config, or a default name, gives a row of pins a port. Either side of a split DB counts. */
  private hasPortFor(row: PadRow): boolean {
    const pins = row === 'db' ? ['db', 'db.in', 'db.out'] : [row];
    return pins.some((pin) => pin in this.given || byDefaultName(pin, this.unnamed(pin)));
  }

  /** An escaped name may itself look like a selection, as `db[0]` does. */
  private read(selection: Selection): Selection {
    const { text, inverted } = selection;
    const whole = text.replace(/^[!~]?\s*\\?/, '');
    return this.port(whole) ? { text, name: whole, inverted } : selection;
  }

  private port(name: string): Port | undefined {
    const exact = this.ports.find((port) => port.name === name);
    return exact ?? this.ports.find((port) => port.name.toLowerCase() === name.toLowerCase());
  }
}
