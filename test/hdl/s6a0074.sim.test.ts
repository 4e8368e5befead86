import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { findChip } from '../../bridge/base/names.js';
import { directedScenarios } from '../../bridge/stimulus/scenarios.js';
import { comsegJson, folderWith, ROOT, SIMULATORS, scriptFile } from '../support/cli.js';
import { CLEAN, lint, synthesize } from '../support/rtl.js';

const WHOLE_SET = 600_000;
const LATE = join(ROOT, 'test/clones/s6a0074');
const PASS = { verdict: 'pass', mismatches: [], warnings: [] };

const run = async (...args: string[]) => (await comsegJson(['run', ...args, '--waves', 'off', '--timeout', '60'])).json;
const script = (steps: string) => ['--script', scriptFile(steps.replaceAll(';', '\n'))];

/** The config of the test clone, with some of its parameters changed. */
function lateClone(parameters: Record<string, number>) {
  const font = join(ROOT, 'hdl/fonts/ks0074.hex');
  const config = {
    ...parse(readFileSync(join(LATE, 'comseg.yaml'), 'utf8')),
    sources: ['late_lcd.v', 'late_lcd_bus.v'].map((name) => join(LATE, name)),
    parameters: { GLYPHS: font, ...parameters },
    font,
  };
  return join(folderWith({ 'comseg.yaml': stringify(config) }), 'comseg.yaml');
}

describe('the reference clone', () => {
  it('lints', async () => expect(await lint('s6a0074')).toEqual(CLEAN));

  it('synthesizes', async () => expect(await synthesize('s6a0074', 'map_gates')).toEqual(CLEAN), WHOLE_SET);

  it.each(SIMULATORS)(
    'passes the whole set with --exact on %s',
    async (simulator) => expect(await run('--chip', 's6a0074', '--exact', '--sim', simulator)).toMatchObject(PASS),
    WHOLE_SET,
  );

  it('times BF from a transfer that comes while it is busy', async () => {
    // Raw strobes, which the host does not hold back. The pull-ups make the write FFh.
    const strobe = (rs: number, rw: number) => `pin rs_cs ${rs}; pin rw_sid ${rw}; pin e_sclk 1; pin e_sclk 0`;
    const steps = `reset; cmd 01; wait 50 clocks; ${strobe(1, 0)}; ${strobe(0, 1)}; wait 12 clocks; ${strobe(0, 1)}`;
    const result = await run('--chip', 's6a0074', '--exact', ...script(steps));
    expect(result).toMatchObject({ verdict: 'pass', warnings: [{ rule: 'busy' }], reads: ['xx', '01'] });
  });

  it('counts 28h to 3Fh on into line 2, as HD44780 firmware expects', async () => {
    const result = await run('--chip', 's6a0074', '--exact', ...script('reset; cmd A8; status; cmd BF; status'));
    expect(result).toMatchObject({ verdict: 'pass', reads: ['40', '57'] });
  });
});

describe('a clone that takes the other choices, at their bounds', () => {
  it(
    'passes the whole set, with every coverage point of the model',
    async () => {
      const result = await run(join(LATE, 'comseg.yaml'));
      expect(result).toMatchObject(PASS);
      expect(result.coverage.covered).toEqual(findChip('s6a0074').points());
      expect(result.compared).toBeGreaterThan(0.55);
    },
    WHOLE_SET,
  );

  it('fails with --exact', async () => {
    expect(await run(join(LATE, 'comseg.yaml'), '--exact', '--script', 'reset-sleep')).toMatchObject({
      verdict: 'fail',
    });
  });

  const LIT = 'reset; cmd 3C 40; data 1F*16; cmd 39 0C; frames 3.3';
  const BLINK = 'reset; cmd 40; data 9F*8; cmd 3C 40; data 00*16; cmd 38 80; data 00; cmd 0D 3E; frames 56';

  // biome-ignore format: a table
  it.each([
    ['BUSY_LATE',    3,       'status',     'reset; cmd 06; status'],
    ['RESET_BUSY',   8104,    'status',     'reset; status'],
    ['RESET_LAG',    2717,    'dark',       `${LIT}; pin reset 0; wait 2740 clocks`],
    ['DARK_HOLDS',   2,       'dark',       `${LIT}; cmd 08; frames 1.3`],
    ['PARK_LATE',    1,       'sleep',      `${LIT}; cmd 3C 03; frames 0.1`],
    ['START_LATE',   3,       'scan-start', LIT],
    ['LATCH_LATE',   3,       'layout',     `${LIT}; repeat 30; cmd 38; frames 1.11; cmd 39; frames 1.11; end`],
    ['CURSOR_BLINK', 78_000,  'blink',      BLINK],
    ['DOT_BLINK',    139_000, 'blink',      `${BLINK}; frames 16`],
  ])('fails with %s at %i', async (name, value, rule, steps) => {
    const result = await run(lateClone({ [name]: value }), '--bail', ...script(steps));
    expect(result.verdict).toBe('fail');
    expect(result.mismatches[0].rule).toBe(rule);
  });
});

describe('the directed set', () => {
  const chip = findChip('s6a0074');
  const names = async (fixed: Record<string, number>, buses = chip.buses) =>
    new Set((await directedScenarios({ chip, buses, fixed })).map(({ name }) => name));
  const without = async (fixed: Record<string, number>, buses = chip.buses) => {
    const kept = await names(fixed, buses);
    return [...(await names({}))].filter((name) => !kept.has(name)).sort();
  };

  it('drops only the other instruction set where IE is fixed', async () => {
    expect(await without({ ie: 0 })).toEqual(['bid', 'reset-sleep', 'reverse', 'shift-enable', 'sleep']);
    expect(await without({ ie: 1 })).toEqual(['blink-ie-low', 'ie-low']);
  });

  it('does not switch a 4-bit clone to 8 bits and use them', async () => {
    const narrow = chip.buses.filter(({ name }) => name === '6800-4');
    expect(await without({}, narrow)).toEqual(['data-length', 'reset-writes', 'serial', 'serial-restart']);
  });
});
