/** An FST is read through GTKWave's own converter. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { comseg, folderWith } from '../../../support/cli.js';
import { HABITS, ModuleHost, MS } from './module-host.js';
import { checkFile } from './traces.js';

const host = new ModuleHost(HABITS['a 4-bit state machine'], { 6: 'early' })
  .wait(20 * MS)
  .initialise()
  .text('Hi!');
const folder = folderWith({ 't.vcd': `${host.vcd}`.replace('db[7:4]', 'db [7:4]') });

function fst(name: string, ...flags: string[]): string {
  execFileSync('vcd2fst', [...flags, 't.vcd', name], { cwd: folder });
  return join(folder, name);
}

// A test's worker is ended without its exit handlers, so the converted files go where the tests' own are removed.
vi.stubEnv('TMPDIR', folder);

describe('an FST', () => {
  it.each([
    ['plain.fst', []],
    ['packed.fst', ['--compress']],
  ])('is checked as its VCD is: %s', async (name, flags) => {
    const { json, warned } = await checkFile(fst(name, ...flags), { chip: 'hd44780' });
    expect([json.text[0].trim(), warned]).toEqual(['Hi', ['busy']]);
  });

  it('is refused when it is cut off', async () => {
    const file = fst('cut.fst');
    writeFileSync(file, readFileSync(file).subarray(0, 400));
    await expect(checkFile(file, { chip: 'hd44780' })).rejects.toThrow(/cut\.fst: fst2vcd cannot read/);
  });

  it('says what to install when there is no converter', async () => {
    const { status, stderr } = await comseg(['check', fst('any.fst'), '--list'], { env: { PATH: folder } });
    expect([status, stderr]).toEqual([3, expect.stringMatching(/fst2vcd is not on the PATH.*gtkwave/)]);
  });
});
