import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findChip } from '../../bridge/base/names.js';
import { comsegJson, folderWith, ROOT, SIMULATORS } from '../support/cli.js';
import { CLEAN, lint, synthesize } from '../support/rtl.js';

const TARDY = join(ROOT, 'test/clones/s6b0728');
const QUIET = ['--waves', 'off', '--timeout', '60'];
const PASS = { verdict: 'pass', mismatches: [], warnings: [] };

/** Runs some scenarios on the tardy clone, with more lines in its config and with parts of its source replaced. */
async function runTardy(config: string, scripts: string, edits: [string, string][] = [], flags: string[] = []) {
  const source = edits.reduce(
    (text, [from, to]) => {
      expect(text).toContain(from);
      return text.replace(from, to);
    },
    readFileSync(join(TARDY, 'tardy_glcd.v'), 'utf8'),
  );
  const yaml = `${readFileSync(join(TARDY, 'comseg.yaml'), 'utf8')}${config}\n`;
  const cwd = folderWith({ 'tardy_glcd.v': source, 'comseg.yaml': yaml });
  const named = scripts.split(' ').flatMap((script) => ['--script', script]);
  return (await comsegJson(['run', ...named, ...flags, ...QUIET], { cwd })).json;
}

describe('the reference clone', () => {
  it('lints', async () => expect(await lint('s6b0728')).toEqual(CLEAN));
  it('synthesizes', async () => expect(await synthesize('s6b0728', 'map_gates')).toEqual(CLEAN));

  it.each(SIMULATORS)('passes every scenario with --exact on %s', async (simulator) => {
    const { json } = await comsegJson(['run', '--chip', 's6b0728', '--exact', '--sim', simulator, ...QUIET]);
    expect(json).toMatchObject(PASS);
    expect(json.compared).toBeGreaterThan(0.99);
  });
});

describe('a correct clone with other choices', () => {
  it('passes every scenario, and covers every point of the model', async () => {
    const { json } = await comsegJson(['run', TARDY, ...QUIET]);
    expect(json).toMatchObject(PASS);
    expect(json.coverage.covered).toEqual(findChip('s6b0728').points());
    expect(json.compared).toBeGreaterThan(0.55);
  });

  it('fails with --exact', async () => {
    expect((await runTardy('', 'image', [], ['--exact'])).verdict).toBe('fail');
  });

  it.each([
    'RESTART_LINES: 2, REGISTER_LINES: 2, RAM_LINES: 2, OFF_LINES: 2, RESET_CLOCKS: 16, BUSY_NS: 999, READ_NS: 99, RELEASE_NS: 199',
    'LATCH_BY_FRAME: 1, KEEP_SCANNING: 1',
  ])('passes with %s', async (parameters) => {
    expect(await runTardy(`parameters: {${parameters}}`, 'update-delay sleep reset status')).toMatchObject(PASS);
  });

  // Each deadline allows one more clock, for a clone to notice the event.
  it.each([
    // The old scan is still running at the deadline, so the checker locks onto it and finds the wrong row's dots.
    ['RESTART_LINES: 3', 'initial-com', 'ddram'],
    ['REGISTER_LINES: 3', 'update-delay', 'ddram'],
    ['RAM_LINES: 3', 'update-delay', 'ddram'],
    ['OFF_LINES: 3', 'update-delay', 'dark'],
    ['RESET_CLOCKS: 18', 'reset', 'dark'],
    ['PARK_CLOCKS: 4', 'sleep', 'sleep'],
    ['BUSY_NS: 2000', 'status', 'status'],
    ['READ_NS: 110', 'status', 'read-delay'],
    ['RELEASE_NS: 210', 'status', 'bus-release'],
  ])('fails with %s', async (parameter, script, rule) => {
    const { verdict, mismatches } = await runTardy(`parameters: {${parameter}}`, script);
    expect([verdict, mismatches[0]?.rule]).toEqual(['fail', rule]);
  });
});

describe('a clone that reads a ruled behaviour another way', () => {
  const OTHER_READINGS: [rule: string, scripts: string, edits: [string, string][]][] = [
    [
      'adc',
      'adc reset',
      [
        ["[{1'b0, column}] = value[i]", "[{1'b0, mirror ? 8'd131 - column : column}] = value[i]"],
        [
          "holder[i] = ram[{page, i[2:0]}][{1'b0, column}]",
          'holder[i] = ram[{page, i[2:0]}][mirror ? 131 - column : column]',
        ],
        ['shown_mirror ? both[263:132] : both[131:0]', 'both[131:0]'],
      ],
    ],
    ['com-order', 'picture-modes', [["7'd127 - shown_first_com - row", 'shown_first_com + frame - 1 - row']]],
    ['n-line', 'n-line', [['run >= shown_n_line ?', 'run >= shown_n_line || row == 0 ?']]],
    [
      'data-length',
      'data-length-ignored image',
      [
        ["8'h81, 8'hE8: waiting", "8'h81, 8'hFC: waiting"],
        ["8'hE8: if", "8'hFC: if"],
      ],
    ],
    [
      'wake',
      'wake sleep',
      [
        ["8'hA9: asleep = 1", "8'hA9: {asleep, on} = 2'b10"],
        ['if (rst || busy)', "if (rst || busy || asleep && (is_data || value != 8'hE1))"],
      ],
    ],
  ];

  it.each(OTHER_READINGS)('fails until %s is waived', async (rule, scripts, edits) => {
    expect((await runTardy('', scripts, edits)).verdict).toBe('fail');
    expect(await runTardy(`waive: [${rule}]`, scripts, edits)).toMatchObject(PASS);
  });

  it('fails if its Reset instruction clears more than SHL, which is open', async () => {
    const clears: [string, string] = ['first_line, flip} = 0', 'first_line, flip, first_com} = 0'];
    expect((await runTardy('', 'soft-reset', [clears])).verdict).toBe('fail');
  });
});
