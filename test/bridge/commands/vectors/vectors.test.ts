import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { glob } from '../../../../bridge/base/paths.js';
import { comseg, folderWith } from '../../../support/cli.js';
import { HI, makeVectors } from './support.js';

function rowsOf(file: string) {
  const [names, ...rows] = readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, row[column]])));
}

const db = (row: Record<string, string>, prefix = '') =>
  [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => row[`${prefix}db${bit}`]).join('');

describe('comseg vectors', () => {
  let folder: string;
  beforeAll(async () => {
    folder = await makeVectors({ 'hi.lcd': HI }, ['--chip', 's6a0093']);
  });

  it('writes the same bytes again, elsewhere, with no simulator', async () => {
    const cwd = folderWith({ 'hi.lcd': HI });
    await comseg(['vectors', '--chip', 's6a0093', '--script', 'hi.lcd', '--out', 'a/b'], { cwd, env: { PATH: '' } });
    const contents = (base: string) =>
      glob(base, '**/*').map((file) => [file.slice(base.length), readFileSync(file, 'utf8')]);
    expect(contents(join(cwd, 'a/b'))).toEqual(contents(folder));
  });

  it('gives a CSV row for each edge, with lines of 16 clocks and unwritten RAM left open', () => {
    const rows = rowsOf(join(folder, 'hi.6800-8.csv'));
    expect(rows.map(({ edge, clock }) => `${edge} ${clock}`)).toEqual(rows.map((_, at) => `${at + 1} ${(at + 1) % 2}`));
    const frame = rows.slice(-2 * 17 * 32);
    // The fourth row of H is five lit dots. Selected and lit are V0 and VSS, one way round in each frame.
    for (const [com, seg] of ['05', '50']) {
      const line = frame.filter((row) => row.COM4 === com);
      expect(line.map((row) => row.SEG1 + row.SEG3 + row.SEG5 + row.SEG11)).toEqual(
        Array(32).fill(`${seg.repeat(3)}u`),
      );
    }
  });

  it('gives the transfers between the edges, and requires DB released around a read', () => {
    const rows = rowsOf(join(folder, 'hi.6800-8.bus.csv'));
    const strobes = rows.filter((row, at) => row.e_rd === '0' && rows[at - 1]?.e_rd === '1' && row.rw_wr === '0');
    expect(strobes.map((row) => Number.parseInt(db(row), 2))).toEqual([0x10, 0x0e, 0x27, 0x80, 0x48, 0x69, 0x80, 0x29]);
    const expected = rows.map((row) => db(row, 'expect_')).filter((value, at, all) => value !== all[at - 1]);
    expect(expected).toEqual(['xxxxxxxx', 'zzzzzzzz', 'xxxxxxxx', '01001000', 'xxxxxxxx', 'zzzzzzzz']);
  });

  it('leaves out a large CSV and says so, in a file that stays small', async () => {
    const cwd = folderWith({ 'long.lcd': `${HI}frames 2000` });
    const { stdout } = await comseg(['vectors', '--chip', 's6a0093', '--script', 'long.lcd', '--out', '.'], { cwd });
    expect(stdout).toMatch(/CSV would take about \d+ MiB/);
    expect(existsSync(join(cwd, 'long.6800-8.csv'))).toBe(false);
    expect(readFileSync(join(cwd, 'long.6800-8.vec')).length).toBeLessThan(5000);
  });

  it('takes the bus and the straps', async () => {
    const set = await makeVectors({ 'hi.lcd': HI }, [
      '--chip',
      's6a0093',
      '--bus',
      'serial',
      '--pin',
      'dirs=1',
      '--no-csv',
    ]);
    expect(readFileSync(join(set, 'hi.serial.dirs1.vec'), 'utf8')).toMatch(/^\+0 in .*ps=0 .*dirs=1/m);
    expect(glob(set, '*.csv')).toEqual([]);
  });

  it("will not replace the user's own Makefile", async () => {
    const cwd = folderWith({ 'hi.lcd': HI, Makefile: 'all:\n' });
    const { status, stderr } = await comseg(['vectors', '--chip', 's6a0093', '--script', 'hi.lcd', '--out', '.'], {
      cwd,
    });
    expect([status, readdirSync(cwd).sort()]).toEqual([2, ['Makefile', 'hi.lcd']]);
    expect(stderr).toContain('Makefile: comseg did not write this');
  });
});
