/** An edit on Verilator repeats little of the last build, and keeps nothing of it that has stopped being true. */
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { runTool } from '../../../bridge/base/processes.js';
import { readConfig } from '../../../bridge/config/config.js';
import { buildDesign, wireDesign } from '../../../bridge/sim/design.js';
import { mistakesDelays } from '../../../bridge/sim/verilator/long-delays.js';
import { verilator } from '../../../bridge/sim/verilator/verilator.js';
import { comseg, folderWith } from '../../support/cli.js';
import { RIGHT_STATUS, RUN_STUB, STUB_FILES, statusStub } from '../../support/status-stub.js';

vi.mock('../../../bridge/base/processes.js', { spy: true });

/** A folder with the stub, and a `ccache` that runs this shell text. */
function project(ccache: string) {
  const cwd = folderWith({ ...STUB_FILES, compiled: '' });
  const bin = folderWith();
  writeFileSync(join(bin, 'ccache'), `#!/bin/sh\n${ccache}\n`, { mode: 0o755 });
  const env = { PATH: bin + delimiter + process.env.PATH, COMPILED: join(cwd, 'compiled') };
  return {
    async statusWith(source: string) {
      writeFileSync(join(cwd, 'stub.v'), source);
      writeFileSync(env.COMPILED, '');
      return (await comseg([...RUN_STUB, '--sim', 'verilator'], { cwd, env })).status;
    },
    compiled: () => readFileSync(env.COMPILED, 'utf8').match(/\w+(?=\.cpp$)/gm),
  };
}

/** In SystemVerilog, and right only once its delay has passed. */
const DELAYED = statusStub(`logic [7:0] status = 0;\ninitial #1 status = ${RIGHT_STATUS};`, 'status');

it('compiles only the design after an edit, and the shim too once the design has a delay', async () => {
  const design = project('echo "$@" >> "$COMPILED"\nexec "$@"');
  expect(await design.statusWith(statusStub())).toBe(0);
  expect(await design.statusWith(statusStub('', "8'h61"))).toBe(1);
  expect(design.compiled()).toEqual(['Vharness__ALL']);
  expect(await design.statusWith(DELAYED)).toBe(0);
});

it('builds without a ccache that fails and leaves a bad object', async () => {
  const design = project('echo "$@" >> "$COMPILED"\necho junk > Vharness__ALL.o\nexit 1');
  expect(await design.statusWith(statusStub())).toBe(0);
  expect(design.compiled()).not.toBeNull();
});

it('turns a design into C++ once, though it has a delay and is not in the first language tried', async () => {
  vi.mocked(runTool).mockClear();
  await buildDesign(readConfig(folderWith({ ...STUB_FILES, 'stub.v': DELAYED })), verilator);
  const builds = vi.mocked(runTool).mock.calls.filter(([, args]) => args.includes('comseg_harness'));
  expect(builds.map(([, args]) => args.includes('-fno-inline'))).toEqual([await mistakesDelays()]);
});

it.each([
  [20, 0],
  [150, 1],
])('keeps pace with nets that have a delay of their own: %i ns exits with %i', async (delay, status) => {
  const pad = `module pad (input [99:0] a, output [99:0] y);\n  assign #${delay / 2} y = a;\nendmodule\n`;
  const body = `wire [99:0] near, far; pad first ({100{e_rd}}, near), second (near, far);\nwire #3 tick = osc;`;
  const source = statusStub(body, `(far[99] && tick !== 1'bx ? ${RIGHT_STATUS} : 8'h00)`) + pad;
  const cwd = folderWith({ ...STUB_FILES, 'stub.v': source, 's.lcd': 'reset\nstatus\nwait 20000 clocks\nstatus\n' });
  expect((await comseg([...RUN_STUB, '--sim', 'verilator'], { cwd })).status).toBe(status);
});

it.each([
  ['a direction', 'output [127:0] com', 'input [127:0] com'],
  ['a range', '[131:0] seg', '[0:131] seg'],
  ['a width', '[131:0] seg', '[130:0] seg'],
  ['a new port', 'input osc,', 'input osc, extra,'],
])('wires a design as an empty cache would after an edit of %s', async (_, from, to) => {
  const folder = folderWith(STUB_FILES);
  const wire = () => wireDesign(readConfig(folder), verilator).then(({ wiring }) => wiring, String);
  const before = await wire();
  writeFileSync(join(folder, 'stub.v'), statusStub().replace(from, to));
  const after = await wire();
  vi.stubEnv('COMSEG_CACHE', folderWith());
  const cold = await wire().finally(() => vi.unstubAllEnvs());
  expect(after).toEqual(cold);
  expect(after).not.toEqual(before);
});
