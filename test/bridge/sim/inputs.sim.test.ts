/** What each compiler reads, and in which language. A port's width shows which text was compiled, and costs no C++. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { needTool } from '../../../bridge/base/processes.js';
import { readConfig } from '../../../bridge/config/config.js';
import { widthOf } from '../../../bridge/pins/port.js';
import { findSimulator } from '../../../bridge/sim/design.js';
import { comseg, folderWith, SIMULATORS } from '../../support/cli.js';
import { RUN_STUB, STUB_FILES, statusStub, stubConfig } from '../../support/status-stub.js';

const width = (bits: number) => `\`define W ${bits}\n`;
const including = (header: string) => `\`include "${header}"\nmodule top (output [\`W-1:0] o); endmodule\n`;
const BROKEN = 'module cell_a; wire = ; endmodule\n';

describe.each(SIMULATORS)('on %s', (sim) => {
  function project(files: Record<string, string>, yaml = 'sources: rtl/top.v') {
    const folder = folderWith({ ...files, 'comseg.yaml': `chip: s6a0093\ntop: top\n${yaml}\n` });
    return {
      folder,
      width: async () => widthOf((await findSimulator(sim).ports(readConfig(folder).rtl))[0]),
      save(name: string, text: string) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), text);
      },
    };
  }

  it('a header that is saved during the build is read again', async () => {
    const design = project({ 'rtl/top.v': including('w.vh'), 'rtl/w.vh': width(2), 'next.txt': width(3) });
    const tool = sim === 'icarus' ? 'iverilog' : 'verilator';
    const saveOnce = 'if [ -e next.txt ]; then mv next.txt rtl/w.vh; fi';
    const bin = folderWith();
    writeFileSync(join(bin, tool), `#!/bin/sh\n${needTool(tool)} "$@" || exit\n${saveOnce}\n`, { mode: 0o755 });
    vi.stubEnv('PATH', bin + delimiter + process.env.PATH);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect([await design.width(), await design.width()]).toEqual([3, 3]);
  });

  it.each(['sub/w.def', '../up/w.def'])('a new %s that hides the old one is read', async (name) => {
    const files = { 'rtl/top.v': including(name), [join('b/inc', name)]: width(2), 'a/inc/x': '', 'b/inc/x': '' };
    const design = project(files, 'sources: rtl/top.v\nincludes: [a/inc, b/inc]');
    expect(await design.width()).toBe(2);
    design.save(join('a/inc', name), width(3));
    expect(await design.width()).toBe(3);
  });

  it('an edit is seen in a command file that a flag names, and in a header that it brings in', async () => {
    const files = { 'rtl/top.v': including('w.vh'), 'more.f': '+incdir+a\n', 'a/w.vh': width(2), 'b/w.vh': width(4) };
    const design = project(files, `sources: rtl/top.v\nflags: {${sim}: [-f, more.f]}`);
    expect(await design.width()).toBe(2);
    design.save('a/w.vh', width(3));
    expect(await design.width()).toBe(3);
    design.save('more.f', '+incdir+b\n');
    expect(await design.width()).toBe(4);
  });

  it.each(['late/cell_a.v', 'early/cell_a.v'])('a library module is followed when %s is saved', async (name) => {
    const files = {
      'rtl/top.v': 'module top (output o); cell_a a (); endmodule\n',
      'late/cell_a.v': 'module cell_a; endmodule\n',
      'early/x': '',
    };
    const design = project(files, `sources: rtl/top.v\nflags: {${sim}: [-y, early, -y, late]}`);
    expect(await design.width()).toBe(1);
    design.save(name, BROKEN);
    await expect(design.width()).rejects.toThrow(/cell_a\.v:1/);
  });

  it('a module that is defined twice is refused, with both files named', async () => {
    const part = 'module part; endmodule\n';
    const files = { 'top.v': 'module top (output o); part p (); endmodule\n', 'new.v': part, 'old.v': part };
    const { message } = await project(files, 'sources: "*.v"')
      .width()
      .catch((error) => error);
    expect(message).toMatch(/new\.v:1/);
    expect(message).toMatch(/old\.v:1/);
  });

  // None of these three is a keyword of IEEE 1364-2005 (annex B).
  const OLD = 'module top (output [1:0] o);\n  wire logic, bit, final;\nendmodule\n';
  const NEW = 'module top (output logic [2:0] o);\n  always_comb o = 0;\nendmodule\n';

  it('a .v file may be in either language, also beside a .sv file', async () => {
    expect(await project({ 'rtl/top.v': OLD }).width()).toBe(2);
    expect(await project({ 'rtl/top.v': NEW }).width()).toBe(3);
    const mixed = { 'top.v': OLD, 'other.sv': 'module other; logic a; endmodule\n' };
    expect(await project(mixed, 'sources: [top.v, other.sv]').width()).toBe(2);
  });

  it.each([
    ['systemverilog', OLD],
    ['verilog-2005', NEW],
  ])('`language: %s` rules the other out', async (language, text) => {
    const design = project({ 'top.v': text }, `sources: top.v\nlanguage: ${language}`);
    await expect(design.width()).rejects.toThrow(/cannot compile/);
  });

  it.each([OLD, NEW])('a mistake is reported in the language of the rest of its file: %#', async (text) => {
    const failure = project({ 'rtl/top.v': text + BROKEN }).width();
    await expect(failure).rejects.toThrow(/cannot compile the design:\n[^\n]*top\.v:4:/);
  });
});

it('runs a .v file as Verilog-2005 on Icarus, with its newer system functions too', async () => {
  // IEEE 1364-2005, 6.2.1: an initial value is an assignment in an initial block, so it can wake an always block.
  const body = "reg [7:0] seed = 8'h5E, status;\nalways @* status = seed + $countones(2'b11);";
  const stub = statusStub().replace("8'h60", 'status').replace('  assign db', `${body}\n  assign db`);
  const { status } = await comseg(RUN_STUB, { cwd: folderWith({ ...STUB_FILES, 'stub.v': stub }) });
  expect(status).toBe(0);
});

it.each([
  ['flags: {icarsu: [-Wall]}', /comseg.yaml:6: unknown simulator "icarsu". Did you mean "icarus"/],
  ['plusargs: [verbose]', /comseg.yaml:6: a plusarg starts with \+. Write "\+verbose"/],
  ['language: verilog-95', /comseg.yaml:6: .*Write language: verilog-2005, systemverilog/],
  ['language: vhdl-93', /comseg.yaml:6: icarus cannot simulate vhdl-93/],
])('refuses %s', async (yaml, message) => {
  const cwd = folderWith({ ...STUB_FILES, 'comseg.yaml': stubConfig('stub.v', yaml) });
  const { status, stderr } = await comseg([...RUN_STUB, '--sim', 'icarus'], { cwd });
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
