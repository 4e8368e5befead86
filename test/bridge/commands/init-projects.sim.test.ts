import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { comseg, folderWith, ROOT, SIMULATORS } from '../../support/cli.js';
import { LATIN_FONT, REFERENCE_FOLDERS, referenceInstance } from '../../support/wrapper.js';
import { FORMS, PICTURE } from '../pins/forms.js';

const INPUTS = 'input osc, resetb, csb, rs, rw_wr, e_rd, inout [7:0] db';
const PORTS = `${INPUTS}, output [77:0] com, output [239:0] seg`;

async function init(files: Record<string, string>, ...args: string[]) {
  const cwd = folderWith({ ...files, 'picture.lcd': PICTURE });
  const result = await comseg(['init', ...args, '--chip', 's6a0093'], { cwd });
  const text = result.status === 0 ? readFileSync(join(cwd, 'comseg.yaml'), 'utf8') : '';
  const run = async (...more: string[]) => (await comseg(['run', '--script', 'picture.lcd', ...more], { cwd })).status;
  return { ...result, text, yaml: parse(text), run };
}

it("goes from a file list to a pass with no edit, for a clone with the real chip's pads", async () => {
  const list = [`"${FORMS}/*.v"`, ...REFERENCE_FOLDERS.map((path) => `-y "${path}"`), `+define+FONT="${LATIN_FONT}"`];
  const { yaml, run } = await init({ 'all.f': list.join('\n') }, 'all.f', '--top', 'real_chip');
  expect(yaml).toMatchObject({
    sources: ['all.f'],
    roots: ['glbl'],
    ports: { osc: 'u_osc.clk' },
    tie: { VDD: 1, VSS: 0 },
  });
  expect(await run()).toBe(0);
});

it('takes the leftmost pin of an ascending packed array as its first, with packages in any order', async () => {
  const top = (first: string) => `module top (${INPUTS}, output [77:0] com, output [1:a::PINS][2:0] seg);
    wire [239:0] dots;
    for (genvar pin = 0; pin < 80; pin++) assign seg[${first}] = dots[3*pin+:3];
    ${referenceInstance({ seg_o: 'dots' })}
  endmodule`;
  const packages = {
    'rtl/a.sv': 'package a; import b::*; localparam PINS = 5 * CELLS; endpackage',
    'rtl/b.sv': 'package b; localparam CELLS = 16; endpackage',
    'rtl/font.hex': readFileSync(LATIN_FONT, 'utf8'),
  };
  const right = await init({ ...packages, 'rtl/top.sv': top('pin + 1') }, 'rtl', ...REFERENCE_FOLDERS);
  expect(right.text).toMatch(/seg: "seg\[0:239\]" +# CHECK/);
  expect(await right.run()).toBe(0);
  const mirrored = await init({ ...packages, 'rtl/top.sv': top('80 - pin') }, 'rtl', ...REFERENCE_FOLDERS);
  expect(await mirrored.run()).toBe(1);
});

it('keeps what is bound into the design, and says so of a bind that goes with a test bench', async () => {
  const files = {
    'rtl/top.sv': `module top (${PORTS}); endmodule`,
    'rtl/checks.sv': 'module checks (input clk); helper h (); endmodule\nbind top checks u_checks (.clk(osc));',
    'rtl/helper.sv': 'module helper; endmodule',
    'rtl/more.sv': 'module more (input clk); endmodule',
    'rtl/binds.sv': 'module binds; bind top more u_more (.clk(osc)); endmodule',
    'rtl/bench.sv': 'module bench; top dut (); bind top more u_other (.clk(osc)); endmodule',
  };
  const { yaml, stdout } = await init(files, 'rtl');
  expect(yaml.sources.sort()).toEqual(Object.keys(files).slice(0, 5).sort());
  expect(stdout).toMatch(/Icarus Verilog cannot compile[\s\S]*bind in rtl\/bench.sv is left out[\s\S]*--sim verilator/);
});

it('gives a control file to Verilator alone', async () => {
  const files = { 'top.v': `module top (${PORTS}); endmodule`, 'lint.vlt': '`verilator_config\nno such rule\n' };
  expect((await init(files, 'top.v', 'lint.vlt', '--sim', 'icarus')).yaml.sources).toEqual(['top.v', 'lint.vlt']);
  expect((await init(files, 'top.v', 'lint.vlt', '--sim', 'verilator')).stderr).toMatch(/lint.vlt:2/);
});

it.each(['part', 'top'])('refuses %s when it is defined twice, and names both files', async (name) => {
  const modules: Record<string, string> = {
    top: `module top (${PORTS}); part p (osc); endmodule`,
    part: 'module part (input a); endmodule',
  };
  const { status, stderr } = await init(
    { 'rtl/top.v': modules.top, 'rtl/part.v': modules.part, 'rtl/old.v': modules[name] },
    'rtl',
  );
  expect([status, stderr.includes('old.v'), stderr.includes(`${name}.v`)]).toEqual([2, true, true]);
});

describe.each(SIMULATORS)('on %s, a port that is not bits', (sim) => {
  it.each([
    ['vref', `module top (${PORTS}, input real vref); endmodule`],
    ['seg', `module top (${INPUTS}, output [77:0] com, output real seg); endmodule`],
    [
      'bus',
      'interface mpu; logic e; modport chip (input e); endinterface\nmodule top (input osc, mpu.chip bus); endmodule',
    ],
  ])('is refused by its name, %s, in init and in run', async (port, verilog) => {
    const refusal = { status: 2, stderr: expect.stringMatching(`the port ${port} is of type .* wrapper`) };
    const config = 'chip: s6a0093\ntop: top\nsources: top.sv\nbuses: 6800-8\npins: {dirs: 0}\n';
    const { cwd, ...result } = await init({ 'top.sv': verilog, 'own.yaml': config }, 'top.sv', '--sim', sim);
    expect(result).toMatchObject(refusal);
    expect(await comseg(['run', 'own.yaml', '--script', 'picture.lcd', '--sim', sim], { cwd })).toMatchObject(refusal);
  });
});

it("compiles the manual's wrapper round a design with an interface and real outputs", async () => {
  const manual = readFileSync(join(ROOT, 'docs/your-clone.md'), 'utf8');
  const [, wrapper] = /```systemverilog\n([\s\S]*?)```/.exec(manual) ?? [];
  const design = `interface mpu_if; logic csb, rs, rw, e; endinterface
    module analog_lcd (input osc, resetb, mpu_if mpu, inout [7:0] db, input real v0, output real com [26], seg [80]);
    endmodule`;
  const { yaml, text } = await init(
    { 'design.sv': design, 'wrapper.sv': wrapper },
    'design.sv',
    'wrapper.sv',
    '--sim',
    'verilator',
  );
  expect(yaml).toMatchObject({ top: 'lcd_wrapper', outputs: 'level', ports: { com: 'com', seg: 'seg' } });
  expect(text).not.toMatch(/: FILL_IN/);
});
