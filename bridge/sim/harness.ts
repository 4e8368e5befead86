/** The Verilog that joins a design to nets with the chip's names. Every Verilog harness and the bench are built round it. */
import { range } from '../../models/format.js';
import { DB, EXTERNAL_CLOCK } from '../../models/pins.js';
import { boardResetClocks } from '../base/clock.js';
import type { Config, Rtl } from '../config/config.js';
import { type Port, type Range, widthOf } from '../pins/port.js';
import type { Condition, SerialWiring } from '../pins/serial-wiring.js';
import { type DbPins, type Slice, totalWidth, type Wiring } from '../pins/wiring.js';
import { parameterList } from './simulator.js';

/** The Verilog expressions through which one kind of harness drives the design. */
export interface Drivers {
  readonly clock: string;
  otherClock(index: number): string;
  /** The bit of the input word that has this mask. */
  pin(mask: number): string;
  /** Statements that drive an 8-bit net as the host drives DB, for a design with an inout port. */
  hostDb(net: string): string[];
  /** DB as a separate input port sees it: an 8-bit name, with the pull-ups or else 0 on undriven pins. */
  readonly splitDb: string;
  /** A bit that rises as the simulation starts. Without one, the harness uses a delay. */
  readonly powered?: string;
}

/** A name that is safe whatever characters it has. */
const identifier = (name: string): string => (/^[A-Za-z_][\w$]*$/.test(name) ? name : `\\${name} `);
const netFor = (name: string): string => identifier(`dut_${name}`);
const brackets = ({ left, right }: Range): string => `[${left}:${right}]`;
const invert = (slice: Slice, value: string): string => (slice.inverted ? `~${value}` : value);
const dbRange = (low: number, width: number): string => (width === 8 ? '' : `[${low + width - 1}:${low}]`);
const bitOf = (mask: number): number => 31 - Math.clz32(mask);
const pullUps = (net: string): string[] => range(8).map((bit) => `pullup (${net}[${bit}]);`);

/** Each slice of some DB pins, with the part of an 8-bit net that it carries. */
function alongDb({ slices, low }: DbPins): [Slice, string][] {
  return slices.map((slice, index) => [slice, dbRange(low + totalWidth(slices.slice(0, index)), widthOf(slice))]);
}

/** The statements that copy an array's elements to or from the vector that stands for it. */
function elementsOf({ name, direction, right, array }: Port): string[] {
  if (!array) return [];
  const { indices, element } = array;
  const pairs = range(widthOf(indices)).map((count) => ({
    index: Math.min(indices.left, indices.right) + count,
    bits: `${netFor(name)}[${right + count * widthOf(element)}+:${widthOf(element)}]`,
  }));
  // Simulators disagree on which ends of two arrays meet at a port, so an output is read in place, by index.
  if (direction === 'output')
    return pairs.map(({ index, bits }) => `assign ${bits} = dut.${identifier(name)}[${index}];`);
  const own = identifier(`array_${name}`);
  return [
    `wire ${brackets(element)} ${own} ${brackets(indices)};`,
    ...pairs.map(({ index, bits }) => `assign ${own}[${index}] = ${bits};`),
  ];
}

/** Further top-level modules. A name such as `glbl.GSR` is looked for in each scope above it, and so is found here. */
export function rootInstances({ roots = [] }: Rtl): string[] {
  return roots.map((root) => `${root} ${root} ();`);
}

class Connections {
  /** The ports that the statements so far have used. */
  private readonly used = new Set<string>();

  constructor(
    private readonly config: Config,
    private readonly wiring: Wiring,
    private readonly drivers: Drivers,
  ) {}

  lines(): string[] {
    const { config, wiring } = this;
    const { db, ports, serial } = wiring;
    const statements = [
      'wire [7:0] db;',
      ...(serial ? [`wire is_serial = ${this.holds(serial.when)};`] : []),
      ...this.clocks(),
      ...this.boardResets(),
      ...this.inputs(),
      ...this.panel(),
      ...(db.inout ? this.sharedDb() : this.splitDb()),
      ...(serial ? this.serialPorts(serial) : []),
    ];
    // A spare output may be of any type, so it is left open.
    const wired = ports.filter(({ name }) => this.used.has(name));
    const list = ports.map((port) => `  .${identifier(port.name)}(${this.sharedPads(port) ?? this.actual(port)})`);
    return [
      ...wired.map((port) => `wire ${brackets(port)} ${netFor(port.name)};`),
      ...wired.flatMap(elementsOf),
      ...statements,
      ...rootInstances(config.rtl),
      `${config.rtl.top}${parameterList(config.rtl)} dut (`,
      ...list.join(',\n').split('\n'),
      ');',
    ];
  }

  /** The net on the design's own DB ports. It is not `db` where serial traffic has to be kept off them. */
  private get pads(): string {
    return this.wiring.serial ? 'pads' : 'db';
  }

  /** What an inout of DB is joined to. One that is reversed has a slice for each pin, its leftmost first. */
  private sharedPads({ name }: Port): string | undefined {
    const { inout } = this.wiring.db;
    const parts = (inout ? alongDb(inout) : []).flatMap(([slice, part]) =>
      slice.name === name ? this.pads + part : [],
    );
    return parts.length > 1 ? `{${parts.join(', ')}}` : parts.at(0);
  }

  private actual({ name, direction, array }: Port): string {
    if (!this.used.has(name)) return '';
    if (!array) return netFor(name);
    return direction === 'output' ? '' : identifier(`array_${name}`);
  }

  private select(slice: Slice): string {
    this.used.add(slice.name);
    const whole = this.wiring.ports.some((port) => port.name === slice.name && widthOf(port) === widthOf(slice));
    return netFor(slice.name) + (whole ? '' : brackets(slice));
  }

  private assign(slice: Slice, value: string): string {
    return `assign ${this.select(slice)} = ${invert(slice, value)};`;
  }

  private gather(slices: readonly Slice[]): string {
    const parts = slices.map((slice) => invert(slice, this.select(slice))).reverse();
    return parts.length === 1 ? parts[0] : `{${parts.join(', ')}}`;
  }

  private holds({ mask, value }: Condition): string {
    const pins = this.config.chip.inputs.filter((pin) => pin.mask & mask);
    return pins.map((pin) => `${pin.mask & value ? '' : '!'}${this.drivers.pin(pin.mask)}`).join(' && ');
  }

  private clocks(): string[] {
    const { wiring, drivers } = this;
    const { followed } = wiring;
    return [
      ...wiring.clock.map((slice) => this.assign(slice, drivers.clock)),
      ...wiring.gatedClock.map((slice) => this.assign(slice, `(${drivers.clock} & ${drivers.pin(EXTERNAL_CLOCK)})`)),
      ...wiring.otherClocks.map((slice, index) => this.assign(slice, drivers.otherClock(index))),
      ...(followed ? [`wire followed = dut.${followed.path.join('.')} === 1'b${followed.inverted ? 0 : 1};`] : []),
    ];
  }

  /** They start inactive for an instant, so that an asynchronous reset has an edge even on a simulator with no X. */
  private boardResets(): string[] {
    const { wiring, drivers, config } = this;
    if (wiring.resets.length === 0) return [];
    return [
      ...(drivers.powered ? [] : ["reg powered = 1'b0;", "initial #1 powered = 1'b1;"]),
      'integer reset_clocks = 0;',
      `wire board_reset = ${drivers.powered ?? 'powered'} && reset_clocks < ${boardResetClocks(config.halves)};`,
      `always @(negedge ${drivers.clock}) if (board_reset) reset_clocks <= reset_clocks + 1;`,
      ...wiring.resets.map(({ slice, level }) => this.assign(slice, level ? 'board_reset' : '(!board_reset)')),
    ];
  }

  private inputs(): string[] {
    const { wiring, drivers } = this;
    const level = (mask: number): string =>
      (wiring.serial?.quiet ?? 0) & mask ? `(${drivers.pin(mask)} && !is_serial)` : drivers.pin(mask);
    return [
      ...wiring.inputs.flatMap(({ pin, slices }) => slices.map((slice) => this.assign(slice, level(pin.mask)))),
      ...wiring.ties.map(({ slice, value }) => this.assign(slice, `(${value})`)),
    ];
  }

  private panel(): string[] {
    const { com, seg, m } = this.wiring;
    return [
      `wire [${totalWidth(com) - 1}:0] com = ${this.gather(com)};`,
      `wire [${totalWidth(seg) - 1}:0] seg = ${this.gather(seg)};`,
      `wire m = ${m ? this.gather([m]) : "1'b0"};`,
    ];
  }

  private sharedDb(): string[] {
    const { config, drivers, wiring } = this;
    const pulled = (net: string): string[] => (config.chip.pullUps ? pullUps(net) : []);
    const lines = [...drivers.hostDb('db'), ...pulled('db')];
    const { serial } = wiring;
    if (!serial) return lines;
    const idle = (bit: number): string => `${serial.quiet & (1 << bit) ? 'is_serial || ' : ''}host[${bit}] === 1'bz`;
    return [
      ...lines,
      'wire [7:0] host, pads;',
      ...drivers.hostDb('host'),
      ...range(8).map((bit) => `assign pads[${bit}] = ${idle(bit)} ? 1'bz : host[${bit}];`),
      ...pulled('pads'),
    ];
  }

  private splitDb(): string[] {
    const { db, serial } = this.wiring;
    const quiet = (serial?.quiet ?? 0) & DB;
    const into = quiet ? 'pads_in' : this.drivers.splitDb;
    return [
      ...(quiet ? [`wire [7:0] pads_in = ${this.drivers.splitDb} & ~(is_serial ? 8'd${quiet} : 8'd0);`] : []),
      ...(db.in ? alongDb(db.in).map(([slice, part]) => this.assign(slice, into + part)) : []),
      ...(serial ? ['wire [7:0] pads;'] : []),
      ...this.splitOutput(),
    ];
  }

  private splitOutput(): string[] {
    const { pads } = this;
    const { out, enable } = this.wiring.db;
    // Icarus drops a net that is only ever given Z, and the shim looks for this one.
    if (!out) return ["reg db_enable = 1'b0;", `assign ${pads} = db_enable ? 8'd0 : 8'bz;`];
    const enables = enable ? totalWidth(enable) : 1;
    const drive = (bit: number): string => `db_enable[${enables === 1 ? 0 : bit}] ? db_out[${bit}] : 1'bz`;
    const inside = (pin: number): boolean => pin >= out.low && pin < out.low + out.width;
    return [
      `wire [${out.width - 1}:0] db_out = ${this.gather(out.slices)};`,
      `wire [${enables - 1}:0] db_enable = ${enable ? this.gather(enable) : "1'b1"};`,
      ...range(8).map((pin) => `assign ${pads}[${pin}] = ${inside(pin) ? drive(pin - out.low) : "1'bz"};`),
    ];
  }

  /** `db` shows what the design drives on its pads, and SOD in place of DB0 while the serial bus selects the chip. */
  private serialPorts({ inputs, out, selected }: SerialWiring): string[] {
    const { drivers, wiring } = this;
    const hostDb = wiring.db.inout ? 'host' : drivers.splitDb;
    const level = (mask: number): string => (mask & DB ? `${hostDb}[${bitOf(mask)}]` : drivers.pin(mask));
    const shown = range(8).map((bit) => `pads[${bit}] === 1'bz ? 1'bz : pads[${bit}]`);
    if (out) shown[0] = `is_serial && ${this.holds(selected)} ? ${this.gather([out])} : ${shown[0]}`;
    return [
      ...inputs.flatMap(({ mask, slices }) =>
        slices.map((slice) => this.assign(slice, `(is_serial && ${level(mask)})`)),
      ),
      ...shown.map((value, bit) => `assign db[${bit}] = ${value};`),
    ];
  }
}

/**
 * The design, its instance named `dut`, and its connections to nets with the chip's names: `com`, `seg`, `m` and `db`.
 * With split ports `db` carries only what the design drives. A clock of the design's own is on the net `followed`.
 */
export function connections(config: Config, wiring: Wiring, drivers: Drivers): string[] {
  return new Connections(config, wiring, drivers).lines();
}

/** A whole module. The design's files may have left any `default_nettype` and `timescale` in force. */
export function harnessModule(header: string, body: readonly string[]): string {
  const lines = [
    '// Generated by comseg.',
    '`timescale 1ps/1ps',
    `module ${header};`,
    ...body.map((line) => `  ${line}`),
    'endmodule',
  ];
  return `${lines.join('\n')}\n`;
}
