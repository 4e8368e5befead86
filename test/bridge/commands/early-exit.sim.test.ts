/** What a command leaves behind when it does not reach its verdict, and what it says of things that could mislead. */
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { comseg, folderWith, startComseg } from '../../support/cli.js';
import { RUN_STUB, STUB_FILES } from '../../support/status-stub.js';

const STORED = ['out/results.json', 'out/report.html', 'junit.xml'];
const JUNIT = ['--junit', 'junit.xml'];
const PATIENCE = { timeout: 120_000 };
const stored = (cwd: string) => STORED.filter((name) => existsSync(join(cwd, name)));

function isRunning(pid: number) {
  const stat = `/proc/${pid}/stat`;
  return existsSync(stat) && !/\) Z /.test(readFileSync(stat, 'latin1'));
}

describe('after a pass', () => {
  const passed = folderWith(STUB_FILES);
  beforeAll(async () => {
    expect((await comseg([...RUN_STUB, ...JUNIT], { cwd: passed })).status).toBe(0);
    expect(stored(passed)).toEqual(STORED);
  });

  function afterPass() {
    const cwd = folderWith();
    cpSync(passed, cwd, { recursive: true });
    return cwd;
  }

  it.each([
    'run --script missing.lcd',
    'run --define 1=2',
    'run --no-such-flag',
    'run --jobs',
    'run --shard 9/2',
    'fuzz --time soon',
    'replay missing.vec',
    'replay',
    'check missing.vcd',
    'check missing.vcd --vdd high',
    'merge missing',
    'merge out',
  ])('`%s` leaves none of it', async (words) => {
    const cwd = afterPass();
    const [command, ...rest] = words.split(' ');
    const { status } = await comseg([command, ...JUNIT, ...rest], { cwd });
    expect([status, stored(cwd)]).toEqual([2, []]);
  });

  it.each(['run --help', 'check missing.vcd --list'])('`%s`, which judges nothing, leaves all of it', async (words) => {
    const cwd = afterPass();
    await comseg([...words.split(' '), ...JUNIT], { cwd });
    expect(stored(cwd)).toEqual(STORED);
  });

  it("a failed run removes no file that is not comseg's, and a merge none that it was given", async () => {
    const cwd = afterPass();
    await comseg(['merge', 'out/results.json'], { cwd });
    expect(stored(cwd)).toEqual(STORED);
    await comseg(['run', '--junit', 'stub.v', '--no-such-flag'], { cwd });
    expect(readFileSync(join(cwd, 'stub.v'), 'utf8')).toBe(STUB_FILES['stub.v']);
  });

  it('SIGKILL during a build leaves none of it, and no compiler', async () => {
    const cwd = afterPass();
    const bin = folderWith();
    writeFileSync(join(bin, 'iverilog'), '#!/bin/sh\nsleep 600 &\necho $$ $! > pids\nwait\n', { mode: 0o755 });
    const env = { PATH: bin + delimiter + process.env.PATH };
    const { child, ended } = startComseg([...RUN_STUB, ...JUNIT], { cwd, env });
    const pids = () => readFileSync(join(cwd, 'pids'), 'utf8').trim().split(' ').map(Number);
    await vi.waitFor(() => expect(pids().map(isRunning)).toEqual([true, true]), PATIENCE);
    child.kill('SIGKILL');
    await ended;
    expect(stored(cwd)).toEqual([]);
    await vi.waitFor(() => expect(pids().map(isRunning)).toEqual([false, false]), PATIENCE);
  });
});

it("says first and last that the reference clone ran in place of the folder's design", async () => {
  const cwd = folderWith(STUB_FILES);
  const lines = (await comseg([...RUN_STUB, '--chip', 's6b0728'], { cwd })).stdout.trimEnd().split('\n');
  expect(lines[0]).toMatch(/reference clone .* not your design.*comseg\.yaml/);
  expect(lines.at(-1)).toMatch(/^PASS .*reference clone, not your design/);
  expect((await comseg(RUN_STUB, { cwd })).stdout).not.toContain('reference clone');
});

it('names the cause when DB is driven with no read before it', async () => {
  const stub = STUB_FILES['stub.v'].replace("8'bz", "8'h00");
  const { stdout } = await comseg(RUN_STUB, { cwd: folderWith({ ...STUB_FILES, 'stub.v': stub }) });
  expect(stdout).toMatch(/drives DB with 00000000 before any read/);
});

describe('the temporary folder', () => {
  it("may be named from the working folder, which is not the design's", async () => {
    const cwd = folderWith({ 's.lcd': STUB_FILES['s.lcd'], 'tmp/keep': '' });
    const { status, stderr } = await comseg([...RUN_STUB, folderWith(STUB_FILES)], { cwd, env: { TMPDIR: 'tmp' } });
    expect([status, stderr]).toEqual([0, '']);
  });

  it('is named as the cause when it cannot be used, whether or not the design has been built', async () => {
    const cwd = folderWith(STUB_FILES);
    const refused = { status: 3, stderr: expect.stringMatching(/temporary folder .*gone does not exist.* set TMPDIR/) };
    const run = (env = {}) => comseg(RUN_STUB, { cwd, env });
    expect(await run({ TMPDIR: 'gone' })).toMatchObject(refused);
    expect((await run()).status).toBe(0);
    expect(await run({ TMPDIR: 'gone' })).toMatchObject(refused);
  });
});
