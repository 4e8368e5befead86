import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveConfig } from '../../../bridge/config/config.js';
import type { Port } from '../../../bridge/pins/port.js';
import { resolveWiring } from '../../../bridge/pins/wiring.js';
import { comsegJson, folderWith, scriptFile } from '../../support/cli.js';
import { HELLO, referenceInstance, wrapperConfig } from '../../support/wrapper.js';

describe('matching ports to pins', () => {
  const folder = folderWith({ 'top.v': '' });
  const port = (name: string, direction: Port['direction'] = 'input', width = 1): Port => ({
    name,
    direction,
    left: width - 1,
    right: 0,
  });
  const PORTS = [
    ...['OSC', 'resetb_ni', 'csb_i', 'rs', 'rw_wr', 'e_rd', 'dirs'].map((name) => port(name)),
    port('db_io', 'inout', 8),
    port('com_o', 'output', 78),
    port('seg', 'output', 240),
  ];
  const wire = (yaml: string, without = '', extra: Port[] = []) =>
    resolveWiring(
      resolveConfig(`chip: s6a0093\ntop: lcd\nsources: top.v\nbuses: 6800-8\n${yaml}`, join(folder, 'c.yaml')),
      [...PORTS.filter(({ name }) => name !== without), ...extra],
    );

  it('goes by name, whatever the case and suffix, and a suffix never inverts', () => {
    const { clock, inputs, db, singleClock } = wire('');
    expect([clock[0].name, db.inout?.slices[0].name, singleClock]).toEqual(['OSC', 'db_io', true]);
    expect(inputs[0].slices).toMatchObject([{ name: 'resetb_ni', inverted: false }]);
  });

  it.each<[string, string, Port[], RegExp]>([
    ['', 'rs', [], /no port for rs. Add `rs: PORT` under ports/],
    ['', 'dirs', [], /fix it with `pins: {dirs: 0}`/],
    ['', 'OSC', [], /no port for the chip clock/],
    ['', 'seg', [], /no port for seg/],
    ['', 'rs', [port('rs', 'input', 2)], /rs is 1 bit, but rs is 2/],
    ['', 'seg', [port('seg', 'output', 80)], /240 in all, but has 80. For one bit a pin write `outputs: logic`/],
    ['', 'db_io', [port('db', 'inout', 4)], /lacks DB pins that the 6800-8 bus needs/],
    ['', 'db_io', [port('db', 'inout', 7)], /db is 8 bits/],
    ['', '', [port('test')], /nothing drives the input test/],
    ['tie: {test: 2}', '', [port('test')], /2 does not fit in the 1-bit test/],
    ['tie: {seg: 0}', '', [], /tie needs an input port, but seg is an output/],
    ['ports: {rs: rw_w}', '', [], /c.yaml:5: unknown port "rw_w". Did you mean "rw_wr"/],
    ['ports: {rs: e_rd, e_rd: e_rd}', '', [], /e_rd is given to both rs and e_rd/],
    ['ports: {seg: "seg[240:1]"}', '', [], /not a slice of seg\[239:0\]/],
    ['ports: {seg: "seg[0:238]"}', '', [], /whole pins of 3 bits/],
    ['ports: {db: "!db_io"}', '', [], /cannot be inverted/],
  ])('lists the ports after a mistake: %j without %j, case %#', (yaml, without, extra, message) => {
    expect(() => wire(yaml, without, extra)).toThrow(message);
    expect(() => wire(yaml, without, extra)).toThrow(/The ports of lcd are:\n[\s\S]* output \[77:0\] com_o/);
  });

  it('suggests the nearest pin', () => {
    expect(() => wire('ports: {reset: rs}')).toThrow(/c.yaml:5: .*Did you mean "resetb"/);
  });
});

describe('a clone behind unusual ports', () => {
  const CONTROLS = 'input osc, resetb, csb, rs';
  const PANEL = 'output [77:0] com, output [239:0] seg';
  const READ_BACK = scriptFile(`include "${HELLO}"\ncmd 80\nread 3`);
  /** S6B0728, Table 7: while M is 1, COM is idle at level 1 and selected at 5, and SEG is lit at 0. */
  const LOGIC = `wire [77:0] com; wire [239:0] seg; genvar i;
    assign m = com[2:0] == 1 || com[5:3] == 1;
    wire parked = com[5:0] == 6'o55;
    for (i = 0; i < 26; i = i + 1) assign rows[i] = com[3*i+:3] == (m ? 5 : 0);
    for (i = 0; i < 80; i = i + 1) assign dots_n[i] = parked || seg[3*i+:3] != (m ? 0 : 5);`;
  const CASES = {
    'slices, inverted ports and pins that count from the left': {
      verilog: `(input osc, input [5:0] ctl, inout [7:0] db, output [317:0] panel_n);
        wire resetb = !ctl[0], csb = ctl[1], rs = ctl[2], rw_wr = ctl[3], e_rd = ctl[4] & ctl[5];
        wire [77:0] com; wire [239:0] seg; genvar i;
        assign panel_n[317:240] = ~com;
        for (i = 0; i < 80; i = i + 1) assign panel_n[3*(79-i)+:3] = ~seg[3*i+:3];
        ${referenceInstance()}`,
      yaml: `buses: 6800-8\ntie: {"ctl[5]": 1}\nports: {resetb: "!ctl[0]", csb: "ctl[1]", rs: "ctl[2]", rw_wr: "ctl[3]", e_rd: "ctl[4]",
        com: ["!panel_n[242:240]", "!panel_n[317:243]"], seg: "!panel_n[0:239]"}`,
      slip: ['[0:239]', '[239:0]'],
      reads: ['48', '65'],
    },
    'a 4-bit DB port': {
      verilog: `(${CONTROLS}, rw_wr, e_rd, inout [7:4] d, ${PANEL});
        wire [3:0] spare; ${referenceInstance({ ifsel_i: "1'b0", db_io: '{d, spare}' })}`,
      yaml: 'buses: 6800-4\nports: {db: d, rs: rs}',
      slip: ['rs: rs', 'rs: "!rs"'],
      reads: ['48', '65'],
    },
    'a shared DB that counts from the left': {
      verilog: `(${CONTROLS}, rw_wr, e_rd, inout [0:7] d, ${PANEL});
        ${referenceInstance({ db_io: '{d[7], d[6], d[5], d[4], d[3], d[2], d[1], d[0]}' })}`,
      yaml: 'buses: 6800-8\nports: {db: "d[7:0]"}',
      slip: ['[7:0]', ''],
      reads: ['48', '65'],
    },
    'serial pins only': {
      verilog: `(${CONTROLS}, scl, si, ${PANEL});
        wire rw_wr = 1, e_rd = 1; wire [7:0] db = {si, scl, 6'bz}; ${referenceInstance({ ps_i: "1'b0" })}`,
      yaml: 'buses: serial\nports: {db: [scl, si]}',
      slip: ['scl, si', 'si, scl'],
      reads: [],
    },
    'logic outputs': {
      verilog: `(${CONTROLS}, rw_wr, e_rd, inout [7:0] db, output [25:0] rows, output [79:0] dots_n, output m);
        ${LOGIC} ${referenceInstance()}`,
      yaml: 'buses: 6800-8\noutputs: logic\nports: {com: rows, seg: "!dots_n"}',
      slip: ['"!dots_n"', 'dots_n'],
      reads: ['48', '65'],
    },
    'a table of levels': {
      verilog: `(${CONTROLS}, rw_wr, e_rd, inout [7:0] db, ${PANEL});
        wire [77:0] c; wire [239:0] s; assign com = c ^ {26{3'd1}}, seg = s; ${referenceInstance({ com_o: 'c', seg_o: 's' })}`,
      yaml: 'buses: 6800-8\noutputs: {bits: 3, com: [1, 0, 3, 2, 5, 4], seg: [0, 1, 2, 3, 4, 5]}',
      slip: ['[1, 0, 3', '[0, 1, 3'],
      reads: ['48', '65'],
    },
  };

  it.each(Object.entries(CASES))(
    'passes with %s, and fails when miswired',
    async (_, { verilog, yaml, slip, reads }) => {
      const cwd = folderWith({
        'wrapper.v': `module wrapper ${verilog}\nendmodule\n`,
        'right.yaml': wrapperConfig(yaml),
        'wrong.yaml': wrapperConfig(yaml.replace(slip[0], slip[1])),
      });
      const run = (config: string) => comsegJson(['run', config, '--script', READ_BACK, '--waves', 'off'], { cwd });
      const { json } = await run('right.yaml');
      expect(json).toMatchObject({ verdict: 'pass' });
      expect(json.glass[3].slice(0, 5)).toBe('#####');
      expect(json.reads.slice(1)).toEqual(reads);
      expect((await run('wrong.yaml')).status).toBe(1);
    },
  );
});
