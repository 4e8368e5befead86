/** The ways in which one line of a config is often wrong, each as a change that can be tried. */
import { E, RW } from '../../../models/pins.js';
import { halfPeriod } from '../../base/clock.js';
import type { Config, Rtl } from '../../config/config.js';
import { type InnerClock, innerClocks } from '../../formats/verilog-clocks.js';
import { readVerilog } from '../../formats/verilog-text.js';
import { formatFrequency } from '../../link/followed-clock.js';
import { parseSelection, type Slice, widthOf } from '../../pins/port.js';
import { givenPins } from '../../pins/port-map.js';
import type { Wiring } from '../../pins/wiring.js';
import { isVhdlDesign } from '../../sim/languages.js';
import { findVhdlSources } from '../init/vhdl-sources.js';

/** What the first mismatch is about: the scan as a whole, some dots of it, or DB. */
export type Symptom = 'scan' | 'dots' | 'bus';

export interface Suspect {
  /** The key whose line is suspected. */
  readonly path: readonly string[];
  /** What to write there. */
  readonly advice: string;
  readonly config: Config;
  /** The symptoms that it most often has. */
  readonly symptoms: readonly Symptom[];
}

/** Fast enough to sample any of the buses. */
const SYSTEM_HERTZ = 25e6;

const inverted = (text: string): string => (parseSelection(text).inverted ? text.trim().slice(1) : `!${text}`);
const yamlOf = (text: string): string => (/^[A-Za-z_][\w.]*$/.test(text) ? text : JSON.stringify(text));
const rateOf = (half: number): string => formatFrequency(1e12 / (2 * half));

/** A long list of pads is cut short. */
function listed(texts: readonly string[]): string {
  if (texts.length === 1) return yamlOf(texts[0]);
  const items = texts.map(yamlOf);
  return `[${(items.length > 8 ? [...items.slice(0, 2), '...', items.at(-1)] : items).join(', ')}]`;
}

function clocksInside(rtl: Rtl): readonly InnerClock[] {
  const { top, sources } = rtl;
  if (isVhdlDesign(rtl)) return findVhdlSources(sources, top).clocks;
  return innerClocks(
    top,
    sources.flatMap((source) => readVerilog(source).modules),
  );
}

class Suspects {
  constructor(
    private readonly config: Config,
    private readonly wiring: Wiring,
  ) {}

  all(): Suspect[] {
    return [...this.orders(), ...this.polarities(), ...this.levels(), ...this.clocks()];
  }

  /** What the config says of a pin, or would if it named the ports that the pin took by default. */
  private textsOf(pin: string, slices: readonly Slice[] = []): readonly string[] {
    return givenPins(this.config)[pin] ?? slices.map(({ name }) => name);
  }

  private withPorts(pins: Readonly<Record<string, readonly string[]>>, symptoms: readonly Symptom[]): Suspect {
    const { config, wiring } = this;
    const ports = { ...config.ports };
    for (const [pin, texts] of Object.entries(pins)) {
      const [key, side] = pin.split('.');
      const { in: into, out, enable } = wiring.db;
      const sides = { in: into?.slices, out: out?.slices, enable };
      const split = Object.entries(sides).map(([name, slices]) => [
        name,
        pins[`db.${name}`] ?? this.textsOf(`db.${name}`, slices),
      ]);
      ports[key] = side ? Object.fromEntries(split) : [...texts];
    }
    const advice = Object.entries(pins).map(([pin, texts]) => `\`${pin.split('.').at(-1)}: ${listed(texts)}\``);
    const [first] = Object.keys(pins);
    return {
      path: ['ports', ...first.split('.')],
      advice: advice.join(' and '),
      config: { ...config, ports },
      symptoms,
    };
  }

  /** The same port with its pins the other way round. */
  private turned(text: string, pinBits: number): string {
    const { name, range, inverted: isInverted } = parseSelection(text);
    const port = this.wiring.ports.find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (!port || widthOf(range ?? port) === pinBits) return text;
    const { left, right } = range ?? port;
    const isWhole = right === port.left && left === port.right;
    return `${isInverted ? '!' : ''}${name}${isWhole ? '' : `[${right}:${left}]`}`;
  }

  /** Each port turned, the ports in the other order, and both. */
  private reorderings(texts: readonly string[], pinBits: number): string[][] {
    const turned = texts.map((text) => this.turned(text, pinBits));
    const ways = new Map([turned, texts.toReversed(), turned.toReversed()].map((way) => [way.join(), way]));
    ways.delete(texts.join());
    return [...ways.values()];
  }

  private orders(): Suspect[] {
    const { config, wiring } = this;
    const panel = (pin: 'com' | 'seg', symptom: Symptom): Suspect[] =>
      this.reorderings(this.textsOf(pin, wiring[pin]), config.coding.bits).map((way) =>
        this.withPorts({ [pin]: way }, [symptom]),
      );
    const [into, out] = (['in', 'out'] as const).map((side) =>
      this.reorderings(this.textsOf(`db.${side}`, wiring.db[side]?.slices), 1),
    );
    const shared = wiring.db.inout ? this.reorderings(this.textsOf('db', wiring.db.inout.slices), 1) : [];
    return [
      ...panel('seg', 'dots'),
      ...panel('com', 'scan'),
      ...shared.map((way) => this.withPorts({ db: way }, ['scan', 'bus'])),
      ...into.map((way, index) =>
        this.withPorts({ 'db.in': way, ...(out[index] && { 'db.out': out[index] }) }, ['scan', 'bus']),
      ),
      ...out.map((way) => this.withPorts({ 'db.out': way }, ['bus'])),
    ];
  }

  private polarities(): Suspect[] {
    const { config, wiring } = this;
    const invert = (pin: string, slices: readonly Slice[] | undefined, symptoms: Symptom[]): Suspect[] => {
      const texts = this.textsOf(pin, slices);
      // Of a pin's several ports one may be wrong, but of a row of pins all are.
      const isRow = pin === 'com' || pin === 'seg';
      const ways = isRow ? [texts.map(inverted)] : texts.map((text, index) => texts.with(index, inverted(text)));
      return ways.map((way) => this.withPorts({ [pin]: way }, symptoms));
    };
    const inputs = wiring.inputs.flatMap(({ pin, slices }) => {
      const shapesPicture = pin.strap && !config.chip.buses.some(({ straps }) => pin.name in straps);
      return invert(pin.name, slices, shapesPicture ? ['dots'] : ['scan', 'bus']);
    });
    const isLogic = !config.coding.levels;
    return [
      ...invert('db.enable', wiring.db.enable, ['bus']),
      ...inputs,
      ...(isLogic ? [...invert('seg', wiring.seg, ['dots']), ...invert('com', wiring.com, ['scan'])] : []),
      ...this.swappedStrobes(),
    ];
  }

  private swappedStrobes(): Suspect[] {
    const [first, second] = this.wiring.inputs.filter(({ pin }) => pin.mask & (RW | E));
    if (!second) return [];
    const [one, other] = [first, second].map(({ pin, slices }) => this.textsOf(pin.name, slices));
    return [this.withPorts({ [first.pin.name]: other, [second.pin.name]: one }, ['scan', 'bus'])];
  }

  /** The other level for each board reset, fixed strap and one-bit tie. */
  private levels(): Suspect[] {
    const { config } = this;
    const flip = (key: 'resets' | 'pins' | 'tie', symptoms: Symptom[]): Suspect[] =>
      Object.entries(config[key]).flatMap(([name, level]) => {
        if (!/^[01]$/.test(`${level}`)) return [];
        const other = 1 - Number(level);
        const changed = { ...config[key], [name]: key === 'tie' ? `${other}` : other };
        return {
          path: [key, name],
          advice: `\`${yamlOf(name)}: ${other}\``,
          config: { ...config, [key]: changed },
          symptoms,
        };
      });
    return [...flip('resets', ['scan', 'bus']), ...flip('tie', ['scan', 'bus']), ...flip('pins', ['dots'])];
  }

  private clocks(): Suspect[] {
    const { config, wiring } = this;
    const { oscillator, externalClock } = config.chip;
    const faster = Object.entries(config.clocks).map(([name, half]): Suspect => {
      const quicker = Math.min(halfPeriod(SYSTEM_HERTZ), halfPeriod(1e12 / half));
      const clocks = { ...config.clocks, [name]: quicker };
      return {
        path: ['clocks', name],
        advice: `\`${yamlOf(name)}: ${rateOf(quicker)}\``,
        config: { ...config, clocks },
        symptoms: ['scan', 'dots', 'bus'],
      };
    });
    if (wiring.followed) return faster;
    if (externalClock === undefined || wiring.singleClock) return [...this.ownClocks(), ...faster];
    const swapped = {
      [oscillator]: this.textsOf(externalClock, wiring.gatedClock),
      [externalClock]: this.textsOf(oscillator, wiring.clock),
    };
    return [this.withPorts(swapped, ['scan']), ...this.ownClocks(), ...faster];
  }

  /** The design scans on a clock of its own. The port that had the chip clock is then CK, or feeds a divider. */
  private ownClocks(): Suspect[] {
    const { config, wiring } = this;
    const ports = this.textsOf(config.chip.oscillator, wiring.clock);
    const half = halfPeriod(SYSTEM_HERTZ);
    return clocksInside(config.rtl).flatMap(({ path }) => {
      const named = this.withPorts({ [config.chip.oscillator]: [path] }, ['scan']);
      const own = { ...named, advice: `the design's own clock, ${named.advice}` };
      const clocks = { ...config.clocks, ...Object.fromEntries(ports.map((port) => [port, half])) };
      const written = ports.map((port) => `${yamlOf(port)}: ${rateOf(half)}`).join(', ');
      return [own, { ...own, advice: `${own.advice} and \`clocks: {${written}}\``, config: { ...own.config, clocks } }];
    });
  }
}

/** Some of them may not suit the design's ports, which shows when they are wired. */
export function suspectsOf(config: Config, wiring: Wiring): Suspect[] {
  return new Suspects(config, wiring).all();
}
