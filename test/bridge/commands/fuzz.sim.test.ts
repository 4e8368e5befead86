import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { reduce } from '../../../bridge/commands/fuzz/reduce.js';
import { Trial } from '../../../bridge/commands/scenario/trial.js';
import { readConfig } from '../../../bridge/config/config.js';
import { buildDesign, findSimulator } from '../../../bridge/sim/design.js';
import { parseScript } from '../../../bridge/stimulus/script.js';
import { CHIPS } from '../../../models/registry.js';
import { comseg, comsegJson, folderWith, ROOT } from '../../support/cli.js';

const CLONE = join(ROOT, 'test/clones/s6a0093');

/** A correct clone but for one fault: it obeys transfers that are meant for another chip. */
function alwaysSelected(): string {
  const read = (name: string): string => readFileSync(join(CLONE, name), 'utf8');
  const font = JSON.stringify(join(ROOT, 'hdl/fonts/latin.hex'));
  return folderWith({
    'contrary_lcd.v': read('contrary_lcd.v')
      .replace('rst, cs,', 'rst, ignored,')
      .replace('wire strobe', "wire cs = 1'b1;\n  $&"),
    'comseg.yaml': `${read('comseg.yaml').replace('!cs', '!ignored')}buses: [8080-8]\nparameters: {FONT: ${font}}\n`,
  });
}

describe('comseg fuzz', () => {
  it.each(CHIPS)('passes the reference clone of the $name', async ({ name }) => {
    const { status, json } = await comsegJson(['fuzz', '--chip', name, '--runs', '2', '--jobs', '1']);
    expect([status, json.verdict, json.fuzz, json.script]).toEqual([0, 'pass', { seed: 1, passed: 2 }, undefined]);
    expect(json.compared).toBeGreaterThan(0.3);
  });

  it('gives the same result with any --jobs, and from merged shards', async () => {
    const cwd = folderWith();
    const flags = ['fuzz', '--chip', 's6a0093', '--runs', '3', '--seed', '3'];
    const essence = async (args: string[]) => {
      const { verdict, edges, compared, coverage, fuzz } = (await comsegJson(args, { cwd })).json;
      return { verdict, edges, compared, coverage, fuzz };
    };
    const alone = await essence([...flags, '--jobs', '1']);
    expect(alone.fuzz.passed).toBe(3);
    expect(await essence([...flags, '--jobs', '3'])).toEqual(alone);
    for (const shard of ['1/2', '2/2']) await comseg([...flags, '--shard', shard], { cwd });
    expect(await essence(['merge', 'out'])).toEqual(alone);
  });

  it('finds a fault, and shrinks it to a script that fails alike and that the correct clone passes', async () => {
    const cwd = alwaysSelected();
    const { status, json } = await comsegJson(['fuzz', '--runs', '20', '--shrink-time', '4m', '--jobs', '1'], { cwd });
    expect([status, json.verdict]).toEqual([1, 'fail']);
    const script = join(cwd, json.script);
    const { steps } = parseScript(readFileSync(script, 'utf8'), script);
    expect(steps.length).toBeLessThanOrEqual(12);
    expect(steps.map(({ op }) => op)).toContain('deselected');

    const again = await comsegJson(json.scenarios.at(-1).again.slice(1), { cwd });
    expect(again.status).toBe(1);
    expect(again.json.mismatches).toEqual(json.mismatches);
    const correct = await comsegJson(['run', join(CLONE, 'comseg.yaml'), '--script', script]);
    expect(correct.json.scenarios[0]).toMatchObject({ verdict: 'pass', bus: '8080-8' });
  });

  it('names the plainer fault when a waivable rule took the blame', async () => {
    const config = readConfig(join(alwaysSelected(), 'comseg.yaml'));
    const design = await buildDesign(config, findSimulator('icarus'));
    // The byte that is not for this chip lands on a double-height line.
    const { steps } = parseScript('reset\ncmd 0E 29\ndata 20*64\ncmd 80 09\ndeselected data 48\nframes 4', 'test.lcd');
    const scope = { chip: config.chip, buses: config.buses, fixed: {} };
    const run = { bus: config.buses[0], steps, stateSeed: 1 };
    const trial = new Trial(design, scope, run, { waves: 'off', out: folderWith() }, () => ['comseg']);
    const quiet = { onSaved: () => undefined, onProgress: () => undefined };
    const failure = await reduce(trial, await trial.simulate('t'), {
      name: 't',
      origin: 'A test',
      seconds: 240,
      ...quiet,
    });
    expect(failure.result.mismatches[0].rule).toBe('double-height');
    expect(failure.notes).toEqual([expect.stringMatching(/breaks ddram, .*t-ddram\.lcd/)]);
  });

  it('keeps the whole run as a script when there is no time to shrink it', async () => {
    const cwd = alwaysSelected();
    const { status, stdout } = await comseg(['fuzz', '--runs', '20', '--shrink-time', '0s'], { cwd });
    expect(status).toBe(1);
    expect(stdout).toMatch(/^script +out\/fuzz-1-\d+\.lcd, \d+ steps$/m);
    expect(stdout).toContain('Shrinking ran out of time');
  });

  it.each([
    ['--time', 'soon', 'takes a duration'],
    ['--runs', '0', 'takes a whole number'],
    ['--seed', '1.5', 'takes a whole number'],
    ['--shard', '0/2', 'takes I/N'],
    ['--shard', '3/2', 'takes I/N'],
  ])('refuses %s %s', async (flag, value, message) => {
    const { status, stderr } = await comseg(['fuzz', '--chip', 's6a0093', flag, value]);
    expect(status).toBe(2);
    expect(stderr).toContain(`${flag} ${message}`);
  });
});
