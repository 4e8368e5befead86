import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { glob } from '../../../../bridge/base/paths.js';
import { comseg, folderWith, ROOT, SIMULATORS, start } from '../../../support/cli.js';
import { make } from './make.js';
import { edit, FROZEN_TEXT, faultyClone, HI, makeVectors, replaced, vectorFile } from './support.js';

const SOURCES = 'SOURCES=*.v ../common/*.v';

/** The reference clone under the chip's plain pin names, and deaf to DIRS. */
const PLAIN = `module plain(ck, osc, resetb, csb, rs, rw_wr, e_rd, ps, mi, ifsel, dirs, db, com, seg);
  input ck, osc, resetb, csb, rs, rw_wr, e_rd, ps, mi, ifsel, dirs;
  inout [7:0] db;
  output [77:0] com;
  output [239:0] seg;
  s6a0093 #(.ST7093(0), .FONT_FILE("../fonts/latin.hex")) chip(.ck_i(ck), .osc_i(osc), .resetb_ni(resetb),
      .csb_ni(csb), .rs_i(rs), .rw_wr_i(rw_wr), .e_rd_i(e_rd), .ps_i(ps), .mi_i(mi), .ifsel_i(ifsel), .dirs_i(1'b0),
      .db_io(db), .com_o(com), .seg_o(seg));
endmodule
`;

describe('the stand-alone bench', () => {
  let bench: string;
  beforeAll(async () => {
    const written = await makeVectors({ 'a.lcd': HI, 'bé $x.lcd': `pin dirs 1\n${HI}` }, ['--chip', 's6a0093']);
    bench = join(folderWith(), "moved café's $set");
    renameSync(written, bench);
  });

  it('passes the reference clone with no arguments, wherever it is moved', async () => {
    expect(await make(bench)).toEqual({ passed: true, output: expect.stringContaining('passed on icarus (2 of 2)') });
  });

  it.each(SIMULATORS)('passes a design with plain names on %s until its fault shows', async (sim) => {
    const sources = 'SOURCES="my rtl"/*.v reference/s6a0093/*.v reference/common/*.v';
    const { passed, output } = await make(
      bench,
      [`SIM=${sim}`, 'TOP=plain', sources],
      folderWith({ 'my rtl/plain.v': PLAIN }),
    );
    expect(passed).toBe(false);
    expect(output).toMatch(
      /^comseg: PASS a.6800-8: \d+ edges\ncomseg: FAIL .*edge \d+, SEG7\d .*, expected level \d\n/,
    );
  });

  it.each([
    [
      'wrong read data',
      '.read_data_i(read_data)',
      ".read_data_i(read_data ^ 8'h02)",
      /are 01001010, expected 01001000/,
    ],
    [
      'late read data',
      /\.read_data_i\(read_data\)\s*\);/,
      '.read_data_i(late));\nassign #900 late = read_data;',
      /expected 01001000/,
    ],
    [
      'a pin left driven',
      'endmodule',
      "assign db_io[0] = csb_ni ? 1'b0 : 1'bz;\nendmodule",
      /are zzzzzzz0, expected zzzzzzzz/,
    ],
    ['X on a pin', 'endmodule', "assign com_o[3] = 1'bx;\nendmodule", /COM2 has no level \(its bits are 10x/],
    ['an early $finish', 'endmodule', 'initial #5000000 $finish;\nendmodule', /ended before the vectors did/],
    ['a fault behind a macro', 'endmodule', '`include "fault.vh"\nendmodule', /COM1 has no level/],
  ])('fails %s', async (_, from, to, message) => {
    const clone = faultyClone(from, to);
    edit(join(clone, 's6a0093.v'), 'write_data, read_data;', 'write_data, read_data, late;');
    const include = folderWith({ 'fault.vh': "assign com_o[`PIN] = 1'bx;\n" });
    const { passed, output } = await make(
      bench,
      [SOURCES, 'TOP=s6a0093', `INCLUDES=${include}`, 'DEFINES=PIN=1'],
      clone,
    );
    expect([passed, output]).toEqual([false, expect.stringMatching(message)]);
  });

  it.each(['events', 'states'])('fails when the %s are short or missing', async (kind) => {
    const copy = folderWith();
    cpSync(bench, copy, { recursive: true });
    const file = join(copy, `data/a.6800-8.${kind}.hex`);
    const failure = { passed: false, output: expect.stringContaining('the data is missing or cut short') };
    writeFileSync(file, readFileSync(file, 'utf8').slice(0, -2));
    expect(await make(copy)).toEqual(failure);
    rmSync(file);
    expect(await make(copy)).toEqual(failure);
  });

  it('is written for stored vectors too, and holds the design to them', async () => {
    const file = vectorFile(replaced(FROZEN_TEXT, '0000022022', '00d0022022'));
    const { cwd } = await comseg(['vectors', '--from', file]);
    const { passed, output } = await make(join(cwd, 'out/vectors'));
    expect([passed, output]).toEqual([false, expect.stringContaining('SEG3 is at level 0, expected level 2 or 3')]);
  });

  it('passes a Yosys netlist, which has no parameters', async () => {
    const netlist = join(folderWith(), 'netlist.v');
    const script = `hierarchy -top s6a0093; proc; flatten; tribuf; opt -fast; memory -nomap; write_verilog -noattr ${netlist}`;
    const yosys = start('yosys', ['-q', '-p', script, ...glob(bench, 'reference/**/*.v')], {
      cwd: join(ROOT, 'hdl/s6a0093'),
    });
    expect((await yosys.ended).status).toBe(0);
    const { passed, output } = await make(bench, [`SOURCES=${netlist}`, 'TOP=s6a0093']);
    expect([passed, output]).toEqual([true, expect.not.stringContaining('warning')]);
  });
});
