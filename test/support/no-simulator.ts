/** Keeps the quick tests quick: each slow tool is hidden behind a stand-in, and a test that starts one fails. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll, afterEach } from 'vitest';

const TOOLS = ['iverilog', 'iverilog-vpi', 'vvp', 'verilator', 'ghdl', 'yosys', 'g++', 'vcd2fst', 'fst2vcd'];
/** It notes its name in a file, since a test that expects an error would not notice it fail. */
const STAND_IN = '#!/bin/sh\nbasename "$0" >> "$(dirname "$0")/started"\nexit 1\n';

const folder = mkdtempSync(join(tmpdir(), 'comseg-no-simulator-'));
const started = join(folder, 'started');
for (const tool of TOOLS) writeFileSync(join(folder, tool), STAND_IN, { mode: 0o755 });
process.env.PATH = `${folder}${delimiter}${process.env.PATH}`;

function refuseStartedTools() {
  if (!existsSync(started)) return;
  const [tool] = readFileSync(started, 'utf8').split('\n');
  rmSync(started);
  throw new Error(`This test starts ${tool}. Move it to a file whose name ends in .sim.test.ts.`);
}

afterEach(refuseStartedTools);
afterAll(() => {
  try {
    refuseStartedTools();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
