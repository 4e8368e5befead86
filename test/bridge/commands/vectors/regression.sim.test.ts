import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { glob } from '../../../../bridge/base/paths.js';
import { regressionFolder, regressionSet } from '../../../../bridge/tools/regression-set.js';
import { CHIPS } from '../../../../models/registry.js';
import { comseg, comsegJson, ROOT } from '../../../support/cli.js';
import { make } from './make.js';

describe.each(CHIPS)('the stored vectors of the $name', (chip) => {
  const files = glob(regressionFolder(chip), '*');

  it('are up to date (if not, run `make vectors`)', async () => {
    const fresh = await regressionSet(chip);
    expect(files.map((file) => basename(file))).toEqual([...fresh.keys()].sort());
    expect(files.filter((file) => readFileSync(file, 'utf8') !== fresh.get(basename(file)))).toEqual([]);
  });

  it('pass the reference clone on every bus', async () => {
    const { status, json } = await comsegJson(['replay', regressionFolder(chip), '--sim', 'verilator', '--jobs', '1']);
    expect([status, json.mismatches]).toEqual([0, []]);
    const buses = json.scenarios.map(({ bus }: { bus: string }) => bus);
    expect(new Set(buses)).toEqual(new Set(chip.buses.map(({ name }) => name)));
  });

  it('pass it in the stand-alone bench', async () => {
    const [smallest] = files.toSorted((a, b) => statSync(a).size - statSync(b).size);
    const { cwd } = await comseg(['vectors', '--from', smallest, '--no-csv']);
    expect(await make(join(cwd, 'out/vectors'))).toEqual({ passed: true, output: expect.stringContaining('1 of 1') });
  });
});

it('the stored vectors take under 2 MB in all', () => {
  const sizes = glob(ROOT, 'vectors/*/regression/*').map((file) => statSync(file).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(2_000_000);
});
