import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it } from 'vitest';
import { comseg, comsegJson, folderWith } from '../../support/cli.js';

function withFake(tool: string, script: string) {
  const folder = folderWith({ [tool]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(folder, tool), 0o755);
  return { env: { PATH: folder + delimiter + process.env.PATH } };
}

it('finds each tool, and co-simulates on each simulator', async () => {
  const { status, json } = await comsegJson(['doctor']);
  const check = (name: string) => json.checks.find((found: { name: string }) => found.name === name);
  for (const tool of ['node', 'g++', 'iverilog', 'verilator', 'ghdl']) expect(check(tool).detail).toMatch(/^\d+\.\d+/);
  for (const sim of ['icarus', 'verilator']) expect(check(`run on ${sim}`).detail).toMatch(/pass hello/);
  expect(check('run on ghdl').detail).toMatch(/pass read-back/);
  expect([status, json.verdict, check('cache').status]).toEqual([0, 'pass', 'ok']);
});

it('says how to install what is missing', async () => {
  const { status, stdout } = await comseg(['doctor'], { env: { PATH: folderWith() } });
  expect(stdout).toMatch(/FAILED vvp +not on the PATH\n.*apt-get install iverilog/);
  expect(stdout).toMatch(/absent gtkwave/);
  expect(stdout).toMatch(/absent ghdl +needed only for VHDL designs/);
  expect(status).toBe(3);
  const wanted = await comseg(['doctor', '--sim', 'ghdl'], { env: { PATH: folderWith() } });
  expect(wanted.stdout).toMatch(/FAILED ghdl +not on the PATH\n.*apt-get install ghdl/);
});

it('refuses an old simulator, unless only the other is wanted', async () => {
  const old = withFake('verilator', 'echo "Verilator 4.038 2020-07-11"');
  const { status, stdout } = await comseg(['doctor'], old);
  expect(stdout).toMatch(/4.038 is too old[\s\S]*ok +run on icarus/);
  expect(status).toBe(3);
  expect((await comseg(['doctor', '--sim', 'icarus'], old)).status).toBe(0);
});

it.each([
  ['13.4', false],
  ['14.0', true],
])('says whether vvp %s is newer than any that was tried, and does not fail it for that', async (version, isNewer) => {
  const fake = withFake('vvp', `echo "Icarus Verilog runtime version ${version} (stable) ()"`);
  const { json } = await comsegJson(['doctor', '--sim', 'icarus'], fake);
  const { status, detail } = json.checks.find(({ name }: { name: string }) => name === 'vvp');
  expect([status, /newer than any/.test(detail)]).toEqual(['ok', isNewer]);
});

it('finds a simulator that has the right version but does not run', async () => {
  const { status, stdout } = await comseg(
    ['doctor', '--sim', 'icarus'],
    withFake('vvp', 'echo "runtime version 12.0"'),
  );
  expect(stdout).toMatch(/FAILED run on icarus/);
  expect(status).toBe(3);
});
