import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { readConfig } from '../../../bridge/config/config.js';
import { resolveWiring } from '../../../bridge/pins/wiring.js';
import { icarus } from '../../../bridge/sim/icarus/icarus.js';
import { comseg, comsegJson, folderWith, ROOT, SIMULATORS } from '../../support/cli.js';
import { HELLO, LATIN_FONT, REFERENCE_FOLDERS, referenceInstance } from '../../support/wrapper.js';

async function init(args: string[], cwd = folderWith()) {
  const result = await comseg(['init', ...args], { cwd });
  expect(result).toMatchObject({ status: 0, stderr: '' });
  const file = join(cwd, 'comseg.yaml');
  const text = readFileSync(file, 'utf8');
  const marked = [...text.matchAll(/^ *(\w+):.*(?:FILL_IN|# CHECK)/gm)].map(([, key]) => key);
  return { ...result, file, text, marked, yaml: parse(text) };
}

const initText = (chip: string, verilog: string) => init(['top.v', '--chip', chip], folderWith({ 'top.v': verilog }));

async function wiringOf(file: string) {
  const config = readConfig(file);
  const { chip, buses, coding, font } = config;
  return {
    chip: chip.name,
    buses,
    coding,
    ...resolveWiring(config, await icarus.ports(config.rtl)),
    font: font ?? chip.charset?.font(),
  };
}

describe.each(['s6a0093', 's6a0074', 's6b0728'])('on an %s', (chip) => {
  it.each(['hdl', 'test/clones'])('wires the clone in %s as its own config does', async (place) => {
    const folder = join(ROOT, place, chip);
    const { file, text } = await init([folder, ...(place === 'hdl' ? [join(ROOT, 'hdl/common')] : []), '--chip', chip]);
    // No port says what two bits a pin stand for.
    writeFileSync(file, text.replace('outputs: FILL_IN', 'outputs: {bits: 2, com: [0, 1, 4, 5], seg: [0, 2, 3, 5]}'));
    expect(await wiringOf(file)).toEqual(await wiringOf(folder));
  });
});

describe('on a project with an old-style header, a test bench and files in several folders', () => {
  const project = () =>
    folderWith({
      'src/inc/sizes.vh': '`define LEVEL_BITS 3\n',
      'data/glyphs.mem': readFileSync(LATIN_FONT),
      'src/rtl/bench.v': 'module bench; Panel dut (); missing_vendor_cell cell (); endmodule\n',
      'src/rtl/my panel.v': `\`include "sizes.vh"
        module Panel (CLOCK_50, lcdClk, nRST, nCS, A0, nWR, nRD, D, Common, Segment, test_mode, bank);
          parameter GLYPHS = "glyphs.mem", DOTS = 80;
          input CLOCK_50, lcdClk, nRST, nCS, A0, nWR, nRD, test_mode;
          input [1:0] bank;
          inout [7:0] D;
          output [26*\`LEVEL_BITS-1:0] Common;
          output [DOTS*\`LEVEL_BITS-1:0] Segment;
          wire osc = lcdClk, resetb = nRST & !test_mode & bank == 2, csb = nCS, rs = A0, rw_wr = nWR, e_rd = nRD;
          ${referenceInstance({ mi_i: "1'b0", db_io: 'D', com_o: 'Common', seg_o: 'Segment' }, 'GLYPHS')}
        endmodule`,
    });
  const ARGS = ['src/rtl', ...REFERENCE_FOLDERS, '--chip', 'KS0093'];

  it.each(SIMULATORS)('guesses from the ports that %s finds', async (sim) => {
    const { yaml, stdout } = await init([...ARGS, '--sim', sim], project());
    expect(yaml).toMatchObject({
      chip: 's6a0093',
      top: 'Panel',
      includes: ['src/inc'],
      parameters: { GLYPHS: 'data/glyphs.mem' },
      font: 'data/glyphs.mem',
      buses: ['8080-8'],
      pins: { dirs: 0 },
      clocks: { CLOCK_50: '50MHz' },
      outputs: 'level',
      ports: {
        osc: 'lcdClk',
        resetb: 'nRST',
        csb: 'nCS',
        rs: 'A0',
        rw_wr: 'nWR',
        e_rd: 'nRD',
        db: 'D',
        com: 'Common',
        seg: 'Segment',
      },
      tie: { test_mode: 0, bank: 'FILL_IN' },
    });
    expect(stdout).toMatch(/Left out.*bench\.v/);
  });

  it('leads to a pass by edits to marked lines alone', async () => {
    const { cwd, file, text, marked } = await init(ARGS, project());
    expect(await comseg(['run'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/comseg.yaml:\d+: bank: FILL_IN/),
    });
    expect(marked).toEqual(expect.arrayContaining(['bank', 'CLOCK_50', 'font']));
    const edited = text.replace('bank: FILL_IN', 'bank: 2').replace('50MHz', '100kHz');
    for (const font of ['font: data/glyphs.mem', 'font: learn']) {
      writeFileSync(file, edited.replace(/^font: \S+/m, font));
      expect((await comsegJson(['run', '--script', HELLO], { cwd })).json).toMatchObject({ verdict: 'pass' });
    }
  });
});

describe('the guesses', () => {
  it('find a serial-only clone, an active-high reset and pins that count from the left', async () => {
    const { yaml, marked } = await initText(
      's6a0093',
      `module t (input clk, reset, spi_cs_n, spi_sclk, spi_mosi, dc, output reg [1:26] com_n, output [1:80] seg);
        always @(posedge clk or posedge reset) com_n <= reset ? 0 : 1;
      endmodule`,
    );
    expect(yaml).toMatchObject({ buses: ['serial'], outputs: 'logic', font: 'learn' });
    expect(yaml.ports).toEqual({
      ...{ osc: 'clk', resetb: '!reset', csb: 'spi_cs_n', rs: 'dc', db: { in: ['spi_sclk', 'spi_mosi'] } },
      ...{ com: '!com_n[26:1]', seg: 'seg[80:1]' },
    });
    expect(marked).toEqual(['font', 'buses', 'dirs', 'outputs', 'osc', 'csb', 'com', 'seg']);
  });

  it('find a 4-bit bus with an active-low enable, and go by comments', async () => {
    const { yaml, marked } = await initText(
      's6a0074',
      `module t (
        input phi,   // OSC1
        input clear, // RESET, active high
        input rs, rw, en, input [3:0] data_i, output [3:0] data_o, output data_oe_n,
        output [33:0] row, output [39:0] col_lo, output [39:0] col_hi,
        output flip  // M
      ); endmodule`,
    );
    expect(yaml).toMatchObject({ buses: ['6800-4'], pins: { ie: 1 } });
    expect(yaml.ports).toEqual({
      ...{ osc1: 'phi', reset: '!clear', rs_cs: 'rs', rw_sid: 'rw', e_sclk: 'en' },
      ...{
        db: { in: 'data_i', out: 'data_o', enable: '!data_oe_n' },
        com: 'row',
        seg: ['col_lo', 'col_hi'],
        m: 'flip',
      },
    });
    expect(marked).toEqual(['font', 'buses', 'ie', 'seg']);
  });

  it('leave open what no name tells', async () => {
    const { yaml } = await initText('s6b0728', 'module t (input clk_a, clk_b, p, q, output [9:0] y); endmodule');
    const open = 'FILL_IN';
    expect(yaml).toMatchObject({ outputs: open, clocks: { clk_a: open, clk_b: open }, tie: { p: open, q: open } });
    expect(yaml.ports).toMatchObject({ osc: open, resetb: open, rs: open, db: open, com: open, seg: open });
  });
});

describe('the command', () => {
  const TWO = '`include "w.vh"\nmodule a (input [`W:0] x); endmodule\nmodule b (input [`W+`MORE:0] y); endmodule\n';

  it('takes --top, --include, --define and --output', async () => {
    const include = folderWith({ 'w.vh': '`define W 1\n' });
    const cwd = folderWith({ 'two.v': TWO, 'sim/keep': '' });
    const flags = ['--top', 'b', '--include', include, '--define', 'MORE=2', '--output', 'sim/b.yaml'];
    expect((await comseg(['init', 'two.v', '--chip', 's6b0728', ...flags], { cwd })).stdout).toContain(
      'comseg run sim/b.yaml',
    );
    const yaml = parse(readFileSync(join(cwd, 'sim/b.yaml'), 'utf8'));
    expect(yaml).toMatchObject({ top: 'b', sources: ['../two.v'], defines: { MORE: '2' }, tie: { y: 'FILL_IN' } });
    expect(join(cwd, 'sim', yaml.includes[0])).toBe(include);
  });

  it('replaces a config only with --force', async () => {
    const cwd = folderWith({ 't.v': 'module t (input a); endmodule', 'comseg.yaml': 'mine' });
    const args = ['t.v', '--chip', 's6a0093'];
    expect(await comseg(['init', ...args], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect(readFileSync(join(cwd, 'comseg.yaml'), 'utf8')).toBe('mine');
    expect((await init([...args, '--force'], cwd)).yaml.top).toBe('t');
  });

  it.each([
    [['two.v'], /could be the top: a, b. Choose with --top/],
    [['two.v', '--top', 'aa'], /Did you mean "a"/],
    [['none.v'], /none.v: cannot read it/],
    [['two.v/x.v'], /x.v: cannot read it/],
    [['bad.v'], /bad.v:2: syntax error/],
    [['empty'], /no .v or .sv file/],
    [['two.v', '--output', 'two.v/c.yaml'], /no such folder/],
  ])('exits 2 for %j', async (args, message) => {
    const cwd = folderWith({ 'two.v': TWO, 'bad.v': 'module t (input a);\nwire = ;\nendmodule', 'empty/keep': '' });
    const { status, stderr } = await comseg(['init', ...args, '--chip', 's6a0093'], { cwd });
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});
