import { range } from '../../models/format.js';
import { EXTERNAL_CLOCK } from '../../models/pins.js';
import type { Config } from '../config/config.js';
import { widthOf } from '../pins/port.js';
import { type DbPins, type Slice, totalWidth, type Wiring } from '../pins/wiring.js';
import { parameterList } from './simulator.js';

/** The Verilog expressions through which one kind of harness drives the design. */
export interface Drivers {
  readonly clock: string;
  otherClock(index: number): string;
  /** The bit of the input word that has this mask. */
  pin(mask: number): string;
  /** Statements that drive the 8-bit net `db` as the host does, for a design with an inout port. */
  readonly hostDb: readonly string[];
  /** DB as a separate input port sees it: an 8-bit name, with the pull-ups or else 0 on undriven pins. */
  readonly splitDb: string;
}

/** A name that is safe whatever characters it has. */
const identifier = (name: string): string => (/^[A-Za-z_][\w$]*$/.test(name) ? name : `\\${name} `);

const dbRange = (low: number, width: number): string => (width === 8 ? '' : `[${low + width - 1}:${low}]`);

/** Each slice of some DB pins, with the part of an 8-bit net that it carries. */
function alongDb({ slices, low }: DbPins): [Slice, string][] {
  return slices.map((slice, index) => [slice, dbRange(low + totalWidth(slices.slice(0, index)), widthOf(slice))]);
}

/**
 * The design, its instance named `dut`, and its connections to nets with the chip's names: `com`, `seg`, `m` and `db`.
 * With split ports `db` carries only what the design drives. Every simulator's harness is built around this.
 */
export function connections(config: Config, wiring: Wiring, drivers: Drivers): string[] {
  const { db, ports } = wiring;
  const net = (name: string): string => identifier(`dut_${name}`);
  const select = (slice: Slice): string => {
    const whole = ports.some((port) => port.name === slice.name && widthOf(port) === widthOf(slice));
    return net(slice.name) + (whole ? '' : `[${slice.left}:${slice.right}]`);
  };
  const invert = (slice: Slice, value: string): string => (slice.inverted ? `~${value}` : value);
  const assign = (slice: Slice, value: string): string => `assign ${select(slice)} = ${invert(slice, value)};`;
  const gather = (slices: readonly Slice[]): string => {
    const parts = slices.map((slice) => invert(slice, select(slice))).reverse();
    return parts.length === 1 ? parts[0] : `{${parts.join(', ')}}`;
  };

  const shared = new Map(db.inout && alongDb(db.inout).map(([slice, part]) => [slice.name, `db${part}`]));
  const lines = [
    ...ports
      .filter(({ name }) => !shared.has(name))
      .map(({ name, left, right }) => `wire [${left}:${right}] ${net(name)};`),
    'wire [7:0] db;',
    ...wiring.clock.map((slice) => assign(slice, drivers.clock)),
    ...wiring.gatedClock.map((slice) => assign(slice, `(${drivers.clock} & ${drivers.pin(EXTERNAL_CLOCK)})`)),
    ...wiring.otherClocks.map((slice, index) => assign(slice, drivers.otherClock(index))),
    ...wiring.inputs.flatMap(({ pin, slices }) => slices.map((slice) => assign(slice, drivers.pin(pin.mask)))),
    ...wiring.ties.map(({ slice, value }) => assign(slice, `(${value})`)),
    `wire [${totalWidth(wiring.com) - 1}:0] com = ${gather(wiring.com)};`,
    `wire [${totalWidth(wiring.seg) - 1}:0] seg = ${gather(wiring.seg)};`,
    `wire m = ${wiring.m ? gather([wiring.m]) : "1'b0"};`,
  ];
  if (db.inout) {
    lines.push(...drivers.hostDb);
    if (config.chip.pullUps) lines.push(...range(8).map((bit) => `pullup (db[${bit}]);`));
  } else {
    if (db.in) lines.push(...alongDb(db.in).map(([slice, part]) => assign(slice, drivers.splitDb + part)));
    lines.push(...splitOutput(db.out, db.enable, gather));
  }
  const list = ports.map(({ name }) => `  .${identifier(name)}(${shared.get(name) ?? net(name)})`);
  return [...lines, `${config.rtl.top}${parameterList(config.rtl)} dut (`, ...list.join(',\n').split('\n'), ');'];
}

function splitOutput(
  out: DbPins | undefined,
  enable: readonly Slice[] | undefined,
  gather: (slices: readonly Slice[]) => string,
): string[] {
  // Icarus drops a net that is only ever given Z, and the shim looks for this one.
  if (!out) return ["reg db_enable = 1'b0;", "assign db = db_enable ? 8'd0 : 8'bz;"];
  const enables = enable ? totalWidth(enable) : 1;
  const drive = (bit: number): string => `db_enable[${enables === 1 ? 0 : bit}] ? db_out[${bit}] : 1'bz`;
  const inside = (pin: number): boolean => pin >= out.low && pin < out.low + out.width;
  return [
    `wire [${out.width - 1}:0] db_out = ${gather(out.slices)};`,
    `wire [${enables - 1}:0] db_enable = ${enable ? gather(enable) : "1'b1"};`,
    ...range(8).map((pin) => `assign db[${pin}] = ${inside(pin) ? drive(pin - out.low) : "1'bz"};`),
  ];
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
