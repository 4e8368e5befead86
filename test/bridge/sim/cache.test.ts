import { chmodSync, readdirSync, readFileSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { cached } from '../../../bridge/sim/cache.js';
import { readsOf } from '../../../bridge/sim/inputs.js';
import { filesInRecord } from '../../../bridge/sim/verilator/compile.js';
import { folderWith } from '../../support/cli.js';

let folder: string;
let header: string;
let builds: number;

beforeEach(() => {
  folder = folderWith({ 'a.vh': 'old' });
  header = join(folder, 'a.vh');
  builds = 0;
  vi.stubEnv('COMSEG_CACHE', join(folder, 'cache'));
});
afterEach(() => {
  vi.unstubAllEnvs();
});

/** A build that copies the header into a program. `meanwhile` runs once it has read it. */
function build(meanwhile = () => {}) {
  return cached('copy', [], async (scratch) => {
    builds++;
    writeFileSync(join(scratch, 'program'), readFileSync(header), { mode: 0o755 });
    meanwhile();
    return { files: [header], possible: [join(folder, 'rival.vh')] };
  });
}
const programIn = (entry: string) => readFileSync(join(entry, 'program'), 'utf8');

it('builds again for other contents of the same size and date, and not for contents that it has seen', async () => {
  const save = (text: string) => {
    writeFileSync(header, text);
    utimesSync(header, 1000, 1000);
  };
  save('old');
  expect(programIn(await build())).toBe('old');
  save('new');
  expect(programIn(await build())).toBe('new');
  const before = builds;
  save('old');
  expect([programIn(await build()), builds]).toEqual(['old', before]);
});

it.each([
  ['the first build', false],
  ['a later build', true],
])('never keeps %s if a file was saved during it', async (_, isLater) => {
  if (isLater) await build();
  writeFileSync(header, 'two');
  const saves = ['new'];
  const entry = await build(() => {
    for (const text of saves.splice(0)) writeFileSync(header, text);
  });
  expect([programIn(entry), programIn(await build())]).toEqual(['new', 'new']);
});

it('keeps no build whose file was removed during it', async () => {
  await expect(build(() => rmSync(header))).rejects.toThrow();
  await expect(build()).rejects.toThrow();
});

it('gives up on a file that never settles, and names it', async () => {
  await expect(build(() => writeFileSync(header, 'x'.repeat(builds)))).rejects.toThrow(/a\.vh keeps changing/);
});

it('builds again when a file appears where the compiler may have looked', async () => {
  const first = await build();
  writeFileSync(join(folder, 'rival.vh'), '');
  expect(await build()).not.toBe(first);
});

it.each<[string, (program: string) => void]>([
  ['removed', (program) => rmSync(program)],
  ['cut short', (program) => truncateSync(program, 1)],
  ['altered', (program) => writeFileSync(program, 'odd')],
  ['made unable to run', (program) => chmodSync(program, 0o644)],
])('builds again when a file of the entry has been %s', async (_, damage) => {
  damage(join(await build(), 'program'));
  const before = builds;
  expect([programIn(await build()), builds]).toEqual(['old', before + 1]);
  await build();
  expect(builds).toBe(before + 1);
});

it('does not take an emptied list of files for a build that read none', async () => {
  await build();
  const cache = join(folder, 'cache');
  for (const name of readdirSync(cache).filter((name) => name.endsWith('.reads'))) truncateSync(join(cache, name));
  writeFileSync(header, 'new');
  expect(programIn(await build())).toBe('new');
});

it("follows a file whose path starts as the cache's does", async () => {
  header = join(folder, 'cache.vh');
  writeFileSync(header, 'old');
  await build();
  writeFileSync(header, 'new');
  expect(programIn(await build())).toBe('new');
});

it.each([[[]], [['hash" "top.v']]])("refuses a compiler's list of files that lacks a source: %j", (listed) => {
  const rtl = { top: 'top', sources: [join(folder, 'top.v')], includes: [], defines: {}, parameters: {}, folder };
  expect(() => readsOf('Verilator', rtl, listed)).toThrow(/did not list .*top\.v/);
});

it("reads Verilator's list of files in its old and its new form", () => {
  const numbers = 'S       437  1835023  1797751169   113000000  1797751169   113000000';
  const record = `C "--cc a.v"\n${numbers} "a b.v"\n${numbers} "q1Zx-Hash" "inc/c.vh"\nT 1 2 3 4 5 6 "out.cpp"\n`;
  expect(filesInRecord(record)).toEqual(['a b.v', 'inc/c.vh']);
});
