import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readConfig } from '../../../../bridge/config/config.js';
import { CHIPS } from '../../../../models/registry.js';
import { comsegJson, folderWith, ROOT, scriptFile, start } from '../../../support/cli.js';
import { checkFile, checkVcd } from './traces.js';

const REFERENCE = join(ROOT, 'hdl/s6a0093');
const CONTRARY = join(ROOT, 'test/clones/s6a0093');

// A test bench as a user would write it. It fills DDRAM with 41h onward, reads some back, and shows five frames.
const BENCH = `\`timescale 1ns/1ps
module tb;
  parameter OSC = 500, CK = 0, JITTER = 0, POWER_SAVE = 8'h0e, DUMP_AT = 0, FAULT = 0, STOP = 0;
  reg osc = 0, ck = 0, resetb, csb, rs, rw, e, drive = 0, running = 1;
  reg [7:0] out;
  integer i;
  wire [7:0] db = drive ? out : 8'bz;
  always #(OSC + {$random} % (JITTER + 1)) if (running) osc = !osc;
  if (CK) always #CK ck = !ck;
\`ifdef CONTRARY
  wire [7:0] d_out, d_oe;
  contrary_lcd dut (.clk_ext(ck), .clk_rc(osc), .rst(!resetb), .cs(!csb), .a0(rs), .rw(rw), .en(e), .par(1'b1), .moto(1'b1),
    .wide(1'b1), .flip(1'b0), .d_in(db), .d_out(d_out), .d_oe(d_oe));
  initial if (FAULT) #3000000 force dut.d_oe = 8'h01;
\`else
  s6a0093 dut (.ck_i(ck), .osc_i(osc), .resetb_ni(resetb), .csb_ni(csb), .rs_i(rs), .rw_wr_i(rw), .e_rd_i(e), .ps_i(1'b1),
    .mi_i(1'b1), .ifsel_i(1'b1), .dirs_i(1'b0), .db_io(db));
  initial #3000000 if (FAULT == 1) force dut.seg_o = {80{3'd2}}; else if (FAULT == 2) force dut.com_o = {26{3'd1}};
\`endif
  task send(input read, input data, input [7:0] value);
    begin
      {csb, rw, rs, drive, out} = {1'b0, read, data, !read, value};
      #203 e = 1;
      #500 e = 0;
      #300 {csb, drive} = 2'b10;
      #50;
    end
  endtask
  initial #DUMP_AT begin $dumpfile("tb.vcd"); $dumpvars; end
  initial begin
    #3003 {resetb, csb, rs, rw, e} = 5'b11000;
    #1000 resetb = 0;
    #60000 resetb = 1;
    #60000 send(0, 0, POWER_SAVE);
    send(0, 0, 8'h80);
    for (i = 0; i < 32; i = i + 1) send(0, 1, 8'h41 + i);
    send(0, 0, 8'h80);
    repeat (3) send(1, 1, 0);
    send(0, 0, 8'h29);
    #1500000 running = !STOP;
    #700000 running = 1;
    #2500000 $finish;
  end
endmodule
`;

/** Simulates the bench on Icarus, with no help from comseg, and returns the VCD. */
async function simulate(clone: string, parameters: Record<string, number> = {}): Promise<string> {
  const { rtl } = readConfig(clone);
  const folder = folderWith();
  const [bench, program, vcd] = ['tb.v', 'tb.vvp', 'tb.vcd'].map((name) => join(folder, name));
  writeFileSync(bench, BENCH.replace('tb.vcd', vcd));
  const flags = Object.entries(parameters).map(([name, value]) => `-Ptb.${name}=${value}`);
  const words = [
    '-g2012',
    '-stb',
    '-o',
    program,
    ...flags,
    ...(clone === CONTRARY ? ['-DCONTRARY'] : []),
    bench,
    ...rtl.sources,
  ];
  expect(await start('iverilog', words).ended).toMatchObject({ status: 0 });
  expect(await start('vvp', ['-n', program], { cwd: rtl.folder }).ended).toMatchObject({ status: 0 });
  return vcd;
}

describe("a simulator's own dump", () => {
  const chip = 's6a0093';

  it.each([
    ['a steady clock', {}],
    ['an uneven clock that stops for a while', { JITTER: 200, STOP: 1 }],
    ['a slower ck that is not chosen', { CK: 1310 }],
    ['a slower ck that is chosen', { CK: 730, POWER_SAVE: 0x0c }],
    ['a faster ck that is chosen', { CK: 310, POWER_SAVE: 0x0c }],
  ])('passes with %s', async (_, parameters) => {
    const { status, json, warned } = await checkFile(await simulate(REFERENCE, parameters), { chip });
    expect([json.mismatches, status, warned]).toEqual([[], 0, []]);
    expect([json.text[0], json.reads]).toEqual(['ABCDEFGHIJKLMNOP', ['xx', '41', '42']]);
    expect(json.compared).toBeGreaterThan(0.4);
    expect(json.signals).toMatchObject({ seg: 'tb.dut.seg_o[239:0]', resetb: 'tb.dut.resetb_ni' });
  });

  it('is checked against a frequency where the clock is left out', async () => {
    const vcd = await simulate(REFERENCE);
    expect((await checkFile(vcd, { chip, clock: '1MHz' })).status).toBe(0);
    expect((await checkFile(vcd, { chip, clock: '1.1MHz' })).status).toBe(1);
  });

  it('fails on a wrong SEG, which a check of the scan alone says it has not seen', async () => {
    const vcd = await simulate(REFERENCE, { FAULT: 1 });
    const { status, json } = await checkFile(vcd, { chip });
    expect([status, json.mismatches[0].pin.slice(0, 3)]).toEqual([1, 'SEG']);
    expect(json.mismatches[0].time).toBeGreaterThan(3e9);
    const scan = await checkFile(vcd, { chip, map: ['seg=none'] });
    expect([scan.status, scan.json.signals.seg]).toEqual([0, 'none: not checked']);
    expect(scan.json.compared).toBeLessThan(26 / 106);
    expect((await checkFile(await simulate(REFERENCE, { FAULT: 2 }), { chip, map: ['seg=none'] })).status).toBe(1);
  });

  it('fails if it starts in mid-run, unless it is told what came before', async () => {
    const vcd = await simulate(REFERENCE, { DUMP_AT: 2_000_000 });
    expect((await checkFile(vcd, { chip })).failed).toEqual(['nothing-compared']);
    const wrote = (text: string): string => scriptFile(`reset\ncmd 0E 80\ntext "${text}"\ncmd 29`);
    expect((await checkFile(vcd, { chip, before: wrote('ABC') })).json).toMatchObject({
      mismatches: [],
      verdict: 'pass',
    });
    expect((await checkFile(vcd, { chip, before: wrote('ABD') })).status).toBe(1);
  });

  it("takes port names and the coding from a config, and checks a split bus's release", async () => {
    const { status, json } = await checkFile(await simulate(CONTRARY), { config: CONTRARY });
    expect([json.mismatches, status]).toEqual([[], 0]);
    expect(json.signals).toMatchObject({ resetb: '!tb.dut.rst', 'db.enable': 'tb.dut.d_oe[7:0]' });
    expect((await checkFile(await simulate(CONTRARY, { FAULT: 1 }), { config: CONTRARY })).failed).toEqual([
      'bus-release',
    ]);
  });
});

describe("a run's own VCD", () => {
  const PICTURE: Record<string, string> = {
    s6a0074: 'cmd 0C\ntext "Hi"\ncmd 80',
    s6b0728: 'cmd AB 48 10 AF\ndata 5A 3C\ncmd 10 00',
  };
  const scriptFor = (chip: string): string =>
    scriptFile(
      `host timing tight\nreset\n${PICTURE[chip] ?? 'cmd 0E 29 80\ntext "Hi"\ncmd 80'}\nread 3\nstatus\nframes 3`,
    );

  async function both(words: string[]) {
    const { json, cwd } = await comsegJson(['run', ...words, '--waves', 'all', '--jobs', '1', '--timeout', '120']);
    const file = join(cwd, json.scenarios[0].files.vcd);
    return { run: json, file, ...(await checkFile(file, {})) };
  }

  it.each(CHIPS.flatMap(({ name, buses }) => buses.map((bus) => [name, bus.name])))(
    'gives the same result on the %s and %s, with no warning about timing',
    async (chip, bus) => {
      const { run, json } = await both(['--chip', chip, '--bus', bus, '--script', scriptFor(chip)]);
      const { edges, compared, glass, reads, warnings } = run;
      expect(json).toMatchObject({ verdict: 'pass', edges, compared, glass, reads });
      expect(json.warnings.length).toBe(warnings.length);
    },
  );

  it('passes, as the run does, where the display is on only between two clock edges', async () => {
    const { run, json } = await both(['--chip', 's6b0728', '--script', scriptFile('reset\ncmd AF\nstatus\ncmd AE')]);
    expect([run.verdict, run.compared, json.verdict]).toEqual(['pass', 0, 'pass']);
  });

  it('is judged afresh', async () => {
    const config = readFileSync(join(CONTRARY, 'comseg.yaml'), 'utf8').replace(
      'contrary_lcd.v',
      JSON.stringify(join(CONTRARY, 'contrary_lcd.v')),
    );
    const font = JSON.stringify(join(ROOT, 'hdl/fonts/latin.hex'));
    const folder = folderWith({
      'comseg.yaml': `${config.replace('seg: [0, 2,', 'seg: [2, 0,')}\nparameters: {FONT: ${font}}\n`,
    });
    const { run, json, file } = await both([folder, '--script', scriptFor('s6a0093')]);
    const { time, rule, pin } = run.mismatches[0];
    expect([run.verdict, json.verdict]).toEqual(['fail', 'fail']);
    expect(json.mismatches[0]).toMatchObject({ time, rule, pin });

    const text = readFileSync(file, 'utf8');
    const flag = /\$var wire 1 (\S+) mismatch/.exec(text)?.[1];
    expect(text).toContain(`\n1${flag}\n`);
    const flags = { chip: 's6a0093' };
    expect((await checkVcd(text.replaceAll(`\n1${flag}\n`, '\n'), flags)).status).toBe(1);
    await expect(checkVcd(text.replace('{"version"', '{"from":5000,"version"'), flags)).rejects.toThrow(
      /only a window/,
    );
    await expect(checkVcd(text.replace('"version":1', '"version":2'), flags)).rejects.toThrow(/later version/);
    await expect(checkVcd(text, { chip: 's6a0074' })).rejects.toThrow(/Check --chip/);
    expect(await comsegJson(['check', file, '--chip', 's6a0093'])).toMatchObject({
      status: 1,
      json: { verdict: 'fail' },
    });
  });
});
