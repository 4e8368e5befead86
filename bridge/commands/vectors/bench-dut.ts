/** Writes dut.vh, the part of the stand-alone bench that depends on the chip and the design. */

import { range } from '../../../models/format.js';
import { COM_IDLE, COM_SELECTED, SEG_DARK, SEG_LIT } from '../../../models/lcd/levels.js';
import { SECOND_RATE } from '../../../models/pins.js';
import { OTHER_CLOCK_PHASE } from '../../base/clock.js';
import { type Config, verilogString } from '../../config/config.js';
import { resolveWiring, totalWidth, type Wiring } from '../../pins/wiring.js';
import { connections } from '../../sim/harness.js';
import { parameterList } from '../../sim/simulator.js';
import type { DataSize } from './bench-data.js';

const bitOf = (mask: number): number => 31 - Math.clz32(mask);
const TOP = '`COMSEG_TOP `COMSEG_PARAMETERS';

function instance(config: Config, wiring: Wiring): string[] {
  const { db, m } = wiring;
  const flags = {
    HAS_M: m !== undefined,
    SPLIT_DB: !db.inout,
    SHARED_ENABLE: db.enable !== undefined && totalWidth(db.enable) === 1,
  };
  return [
    `localparam ${Object.entries(flags)
      .map(([name, flag]) => `${name} = ${Number(flag)}`)
      .join(', ')};`,
    ...connections({ ...config, rtl: { ...config.rtl, top: TOP, parameters: {} } }, wiring, {
      clock: 'clock',
      otherClock: (index) => `clock${index}`,
      pin: (mask) => `pins[${bitOf(mask)}]`,
      hostDb: (net) => range(8).map((bit) => `assign ${net}[${bit}] = pins[${8 + bit}] ? pins[${bit}] : 1'bz;`),
      splitDb: 'db_in',
    }),
  ];
}

/** The same design with the chip's own pin names and an inout DB. */
function plainInstance(config: Config): string[] {
  const { chip, coding } = config;
  const port = (name: string, direction: 'input' | 'output' | 'inout', width = 1) => ({
    name,
    direction,
    left: width - 1,
    right: 0,
  });
  const inputs = [chip.oscillator, chip.externalClock ?? [], chip.inputs.map(({ name }) => name)].flat();
  const plain = { ...config, ports: {}, tie: {}, clocks: {}, resets: {} };
  const wiring = resolveWiring(plain, [
    ...inputs.map((name) => port(name, 'input')),
    port('db', 'inout', 8),
    port('com', 'output', chip.com.length * coding.bits),
    port('seg', 'output', chip.seg.length * coding.bits),
    ...(coding.levels ? [] : [port('m', 'output')]),
  ]);
  return instance(plain, wiring);
}

function levelFunction({ coding: { levels } }: Config): string[] {
  const cases = [0, 1].flatMap((m) => {
    const { com, seg } = levels ?? { com: [COM_IDLE[m], COM_SELECTED[m]], seg: [SEG_DARK[m], SEG_LIT[m]] };
    if (levels && m === 1) return [];
    return [com, seg].flatMap((table, side) =>
      table.flatMap((level, code) =>
        level > 5 ? [] : [`    {1'b${side}, 1'b${m}, 8'd${code}}: level_of = ${level};`],
      ),
    );
  });
  return [
    'function [3:0] level_of(input is_seg, input phase, input [7:0] code);',
    `  case ({is_seg, ${levels ? "1'b0" : 'phase'}, code})`,
    ...cases,
    "    default: level_of = 4'he;",
    '  endcase',
    'endfunction',
  ];
}

function nameFunction({ chip }: Config): string[] {
  const cases = [chip.com, chip.seg].flatMap((names, side) =>
    names.map((name, pin) => `{1'b${side}, 16'd${pin}}: pin_name = "${name}";`),
  );
  return [
    'function [63:0] pin_name(input is_seg, input [15:0] pin);',
    '  case ({is_seg, pin})',
    ...range(Math.ceil(cases.length / 3)).map((row) => `    ${cases.slice(3 * row, 3 * row + 3).join(' ')}`),
    '    default: pin_name = 0;',
    '  endcase',
    'endfunction',
  ];
}

/** `most` is the size of the largest set of vectors, and `first` is the one to run if none is named. */
export function dutInclude(config: Config, wiring: Wiring, most: DataSize, first: string): string[] {
  const { chip, coding, halves, rtl } = config;
  const otherClocks = Object.values(config.clocks).flatMap((half, index) => [
    `reg clock${index} = 1'b0;`,
    `initial begin #${OTHER_CLOCK_PHASE}; forever #(64'd${half}) clock${index} = ~clock${index}; end`,
  ]);
  return [
    `localparam COMS = ${chip.com.length}, SEGS = ${chip.seg.length}, PARKED_LEVEL = ${chip.parkedLevel}, PULL_UPS = ${Number(chip.pullUps)};`,
    `localparam BITS = ${coding.bits}, LOGIC = ${Number(!coding.levels)};`,
    `localparam [63:0] FIRST_HALF = 64'd${halves[0]}, SECOND_HALF = 64'd${halves[1]};`,
    `localparam SECOND_RATE = ${bitOf(SECOND_RATE)};`,
    `localparam MOST_EVENTS = ${most.events}, MOST_STATES = ${Math.max(most.states, 1)};`,
    `localparam FIRST_VECTORS = ${verilogString(first)};`,
    '',
    ...['`ifndef COMSEG_TOP', `\`define COMSEG_TOP ${rtl.top}`, '`endif'],
    ...['`ifdef COMSEG_NO_PARAMETERS', '`define COMSEG_PARAMETERS', '`else'],
    ...[`\`define COMSEG_PARAMETERS${parameterList(rtl)}`, '`endif'],
    '',
    ...otherClocks,
    `wire [7:0] db_in = (pins[7:0] & pins[15:8])${chip.pullUps ? ' | ~pins[15:8]' : ''};`,
    ...['`ifdef COMSEG_PLAIN_PORTS', ...plainInstance(config), '`else', ...instance(config, wiring), '`endif'],
    '',
    ...levelFunction(config),
    '',
    ...nameFunction(config),
  ];
}
