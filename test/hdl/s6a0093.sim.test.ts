import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { findChip } from '../../bridge/base/names.js';
import { comsegJson, folderWith, ROOT, SIMULATORS } from '../support/cli.js';
import { CLEAN, lint, synthesize } from '../support/rtl.js';

const CONTRARY = join(ROOT, 'test/clones/s6a0093');
const CONFIGS: Record<string, string> = { s6a0093: 'comseg.yaml', st7093: 'st7093.yaml' };
const CHIPS = Object.keys(CONFIGS);
const QUIET = ['--waves', 'off', '--timeout', '60'];
const PASS = { verdict: 'pass', mismatches: [], warnings: [] };

interface Change {
  parameters?: Record<string, number>;
  defines?: Record<string, number>;
  /** A part of the source, and what replaces it. */
  edit?: [string, string];
  waive?: string[];
}

const scriptFlags = (scripts: string) => scripts.split(' ').flatMap((script) => ['--script', script]);

/** Runs some scenarios on a changed copy of the contrary clone. */
async function runContrary(chip: string, scripts: string, { edit, parameters, ...keys }: Change, flags: string[] = []) {
  const read = (name: string) => readFileSync(join(CONTRARY, name), 'utf8').replaceAll('../../../', ROOT);
  let source = read('contrary_lcd.v');
  if (edit) {
    expect(source).toContain(edit[0]);
    source = source.replace(...edit);
  }
  const config = parse(read(CONFIGS[chip]));
  const yaml = stringify({ ...config, ...keys, parameters: { ...config.parameters, ...parameters } });
  const cwd = folderWith({ 'contrary_lcd.v': source, 'comseg.yaml': yaml });
  return (await comsegJson(['run', ...scriptFlags(scripts), '--bail', ...flags, ...QUIET], { cwd })).json;
}

function expectFailure({ verdict, mismatches }: { verdict: string; mismatches: { rule: string }[] }, rule: string) {
  expect([verdict, mismatches[0]?.rule]).toEqual(['fail', rule]);
}

// The S6A0093's logic is a part of the ST7093's.
it('the reference clone synthesizes', async () => expect(await synthesize('st7093', 'map_gates')).toEqual(CLEAN));

describe.each(CHIPS)('the %s', (chip) => {
  it('lints', async () => expect(await lint(chip)).toEqual(CLEAN));

  it.each(SIMULATORS)('passes every scenario with --exact on %s', async (simulator) => {
    const { json } = await comsegJson(['run', '--chip', chip, '--exact', '--sim', simulator, ...QUIET]);
    expect(json).toMatchObject(PASS);
    expect(json.compared).toBeGreaterThan(0.99);
  });

  it('accepts a correct clone with other choices, and covers every point of the model', async () => {
    const { json } = await comsegJson(['run', join(CONTRARY, CONFIGS[chip]), ...QUIET]);
    expect(json).toMatchObject(PASS);
    expect(json.coverage.covered).toEqual(findChip(chip).points());
    expect(json.compared).toBeGreaterThan(0.55);
  });

  it('rejects that clone with --exact', async () => {
    expect((await runContrary(chip, 'address-set', {}, ['--exact'])).verdict).toBe('fail');
  });
});

describe('one part fails as the other', () => {
  it.each([
    ['instruction-read', '8080-8', 'read-window'],
    ['nibble-order', '8080-4', 'nibble-order'],
    ['cgram', '6800-8', 'cgram'],
  ])('the S6A0093 in %s on %s', async (script, bus, rule) => {
    const config = join(ROOT, 'hdl/s6a0093');
    const { json } = await comsegJson(['run', config, '--chip', 'st7093', '--script', script, '--bus', bus, ...QUIET]);
    expectFailure(json, rule);
  });

  it('the ST7093 by its line length', async () => {
    const { json } = await comsegJson(['run', join(ROOT, 'hdl/st7093'), '--chip', 's6a0093', '--bail', ...QUIET]);
    expectFailure(json, 'line-length');
  });

  it.each([
    ['nibble-order', 'nibble-order'],
    ['cgram', 'cgram'],
  ])('an ST7093 with 16 clocks a line in %s', async (script, rule) => {
    expectFailure(await runContrary('s6a0093', script, { parameters: { SITRONIX: 1 } }), rule);
  });
});

describe('the bounds of the open rules', () => {
  it.each<[string, string, Change]>([
    [
      's6a0093',
      'update-delay dark sleep read-pipeline',
      { parameters: { RESTART_SLACK: 0, UPDATE_LAG: 2, RESET_CLOCKS: 16, PARK_SLACK: 0 }, defines: { PAD_DELAY: 99 } },
    ],
    ['s6a0093', 'blink-icons', { parameters: { BLINK_FRAMES: 20, FLIP_ON_ICONS: 0, START_M: 1, START_ROW: 0 } }],
    ['st7093', 'line-shift clock-source', { parameters: { LINE_CLOCKS_2: 16, LINE_CLOCKS_3: 128, UPDATE_LAG: 2 } }],
  ])('pass on the %s in %s', async (chip, scripts, change) => {
    expect(await runContrary(chip, scripts, change)).toMatchObject(PASS);
  });

  // Each deadline allows one more clock, for a clone to notice the event.
  it.each([
    ['s6a0093', 'RESTART_SLACK', -3, 'com-order', 'scan-start'],
    ['s6a0093', 'UPDATE_LAG', 3, 'update-delay', 'ddram'],
    ['s6a0093', 'RESET_CLOCKS', 19, 'dark', 'dark'],
    ['s6a0093', 'PARK_SLACK', -3, 'sleep', 'sleep'],
    ['s6a0093', 'BLINK_FRAMES', 19, 'blink', 'blink'],
    ['s6a0093', 'BLINK_FRAMES', 71, 'blink', 'blink'],
    ['s6a0093', 'LINE_CLOCKS_3', 17, 'address-set', 'line-length'],
    ['st7093', 'LINE_CLOCKS_3', 15, 'address-set', 'line-length'],
    ['st7093', 'LINE_CLOCKS_2', 129, 'volume', 'line-length'],
  ])('fail on the %s with %s = %d', async (chip, name, value, script, rule) => {
    const slack = name.startsWith('LINE') ? { RESTART_SLACK: 100 } : undefined;
    expectFailure(await runContrary(chip, script, { parameters: { ...slack, [name]: value } }), rule);
  });

  it('fail with read data after tD', async () => {
    expectFailure(await runContrary('s6a0093', 'read-pipeline', { defines: { PAD_DELAY: 101 } }), 'read-delay');
  });
});

describe('a clone that reads a ruled behaviour otherwise fails by that rule, and passes with it waived', () => {
  const RESET = '{ac, dh, ls, os, ps, n, s, cg, c, b, d} = 0;';

  it.each<[string, string, string, [string, string]]>([
    ['reset-defaults', 's6a0093', 'reset-defaults', [RESET, '{ac[6:0], os, ps, n, s, cg, c, b, d} = 0;']],
    ['reset-defaults', 'st7093', 'address-read', [RESET, '{dh, ls, os, ps, s, cg, c, b, d} = 0;']],
    ['double-height', 's6a0093', 'cursor-height', ['(r - top) / 2 : r - 8', '(r - top) / 2 : r']],
    [
      'cursor-shape',
      's6a0093',
      'cursor-shape',
      ["ac_shown[7:4] == (icons ? 4'd8 : {2'd0, line})", '!icons && ac_shown[5:4] == line'],
    ],
    ['icon-wrap', 'st7093', 'address-wrap', ["ac[3:0] = ac[3:0] + 4'd1", "ac[4:0] = ac[4:0] + 5'd1"]],
  ])('%s on the %s', async (rule, chip, script, edit) => {
    expectFailure(await runContrary(chip, script, { edit }), rule);
    expect(await runContrary(chip, script, { edit, waive: [rule] })).toMatchObject(PASS);
  });
});
