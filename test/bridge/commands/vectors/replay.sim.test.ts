import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { comseg, comsegJson, folderWith, SIMULATORS } from '../../../support/cli.js';
import { edit, FROZEN, FROZEN_TEXT, faultyClone, HI, makeVectors, replaced, vectorFile } from './support.js';

describe('comseg replay', () => {
  it.each(SIMULATORS)('passes the frozen file on %s', async (sim) => {
    const { status, json } = await comsegJson(['replay', FROZEN, '--sim', sim]);
    expect([status, json.verdict, json.reads[1], json.text[0].slice(0, 2)]).toEqual([0, 'pass', '48', 'Hi']);
    expect(json.glass[3].slice(0, 5)).toBe('#####');
    // All 26 COM pins and two characters, but on the icon line no SEG pin.
    expect(json.compared).toBeGreaterThan(26 / 106);
    expect(json.compared).toBeLessThan(36 / 106);
  });

  it.each([
    ['a dot', '0000022022', '0020022022', { pin: 'SEG3', expected: 'V2', actual: 'V0' }],
    ['a COM pin', 'com all5 5*26', 'com all5 5*25 4', { pin: 'COMI2', expected: 'V4', actual: 'VSS' }],
    ['the mask', '0000022022 x*70', '0000022022 0 x*69', { pin: 'SEG11', actual: 'X' }],
    ['a read', 'db 01001000', 'db 01001010', { pin: 'DB1', expected: '01001010', actual: '01001000' }],
    ['a released stretch', 'db 01001000', 'db 0100100z', { pin: 'DB0', actual: '01001000' }],
  ])('holds the design to an edit of %s', async (_, from, to, mismatch) => {
    const { status, json, cwd } = await comsegJson(['replay', vectorFile(replaced(FROZEN_TEXT, from, to))]);
    expect([status, json.verdict]).toEqual([1, 'fail']);
    expect(json.mismatches[0]).toMatchObject({
      rule: 'stored-vectors',
      message: expect.stringMatching(/test\.vec:\d+/),
      ...mismatch,
    });
    expect(readFileSync(join(cwd, json.scenarios[0].files.vcd), 'utf8')).toContain('mismatch');
  });

  it('passes what is stored even where the model disagrees, and fails it otherwise', async () => {
    const clone = faultyClone('.read_data_i(read_data)', ".read_data_i(read_data ^ 8'h02)");
    expect((await comseg(['replay', FROZEN, clone])).status).toBe(1);
    const stored = vectorFile(replaced(FROZEN_TEXT, 'db 01001000', 'db 01001010'));
    // With no config named, the one in this folder counts.
    expect((await comseg(['replay', stored], { cwd: clone })).status).toBe(0);
  });

  it('fails when it compares nothing', async () => {
    const open = FROZEN_TEXT.replace(/^(com \S+).*/gm, '$1 x*26').replace(/^(seg \S+).*/gm, '$1 x*80');
    const { status, json } = await comsegJson(['replay', vectorFile(replaced(open, 'db 01001000', 'db xxxxxxxx'))]);
    expect([status, json.mismatches[0].rule]).toEqual([1, 'nothing-compared']);
  });

  it('leaves out what a config rules out, runs at the stored clock, and says so', async () => {
    const folder = await makeVectors({ 'a.lcd': HI, 'b.lcd': `pin dirs 1\n${HI}` }, ['--chip', 's6a0093']);
    const clone = faultyClone(/$/, '\n');
    edit(join(clone, 'comseg.yaml'), /$/, 'pins: {dirs: 0}\nclock: 1MHz\n');
    const { status, json } = await comsegJson(['replay', folder, clone]);
    expect([status, json.scenarios.length]).toEqual([0, 1]);
    expect(json.notes.join('\n')).toMatch(/Left out 1 file with dirs = 1.*\n.*vectors' 27200 Hz/);
    edit(join(clone, 'comseg.yaml'), /$/, 'buses: [serial]\n');
    const refused = await comseg(['replay', folder, clone]);
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('need the 6800-8 bus')]);
  });

  it('refuses a cut file among whole ones, another chip, and an empty folder', async () => {
    const folder = folderWith({ 'a.vec': FROZEN_TEXT });
    writeFileSync(join(folder, 'b.vec'), FROZEN_TEXT.slice(0, FROZEN_TEXT.lastIndexOf('+')));
    for (const [args, message] of [
      [[folder], 'b.vec: the file is cut short'],
      [[FROZEN, '--chip', 's6b0728'], 'the vectors are for the s6a0093'],
      [[folderWith()], 'holds no .vec file'],
    ] as const) {
      const { status, stdout, stderr } = await comseg(['replay', ...args]);
      expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
    }
  });
});
