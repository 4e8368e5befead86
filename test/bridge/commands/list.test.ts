import { describe, expect, it } from 'vitest';
import { findChip } from '../../../bridge/base/names.js';
import { chooseScenarios } from '../../../bridge/stimulus/scenarios.js';
import { comseg, comsegJson, folderWith } from '../../support/cli.js';

describe('comseg list', () => {
  it.each(['st7093', 's6a0074', 's6b0728'])('says what each scenario of the %s tests', async (chip) => {
    const { status, json } = await comsegJson(['list', 'scenarios', '--chip', chip]);
    expect([status, json.scenarios.length > 30]).toEqual([0, true]);
    expect(json.scenarios.filter(({ about }) => about.length < 10)).toEqual([]);
  });

  it('prints scenarios, rules, and instructions as Table 10 has them', async () => {
    const { stdout } = await comseg(['list', '--chip', 's6a0093']);
    expect(stdout).toMatch(/^ {2}line-shift +\S/m);
    expect(stdout).toMatch(/^ {2}double-height +ruled +\S/m);
    expect(stdout).toMatch(/^ {2}18h +Line Shift +0 0 0 1 1 0 LS1 LS0$/m);
    expect(stdout).toMatch(/^ {2}02h +Return Home +0 0 0 0 0 0 1 -$/m);
  });

  it('leaves out what the design of a config cannot run', async () => {
    const cwd = folderWith({ 'comseg.yaml': 'chip: s6a0093\ntop: t\nsources: t.v\nbuses: serial', 't.v': '' });
    const { json } = await comsegJson(['list', 'scenarios'], { cwd });
    expect(new Set(json.scenarios.flatMap(({ buses }) => buses))).toEqual(new Set(['serial']));
    expect(json.scenarios.map(({ name }) => name)).not.toContain('nibble-order');
  });
});

describe('a script that is named', () => {
  const chip = findChip('s6a0093');
  const folder = folderWith({ 'a.lcd': 'reset', 'boot.lcd': 'reset', 'notes.txt': '', 'parts/c.lcd': 'reset' });
  const names = async (script: string) =>
    (await chooseScenarios([script], { chip, buses: chip.buses, fixed: {} })).map(({ name }) => name);

  it('may be a folder, or a pattern of files or of scenarios', async () => {
    expect(await names(folder)).toEqual(['a', 'boot']);
    expect(await names(`${folder}/**/*`)).toEqual(['a', 'boot', 'c']);
    expect(await names('cursor-*')).toEqual(['cursor-height', 'cursor-shape']);
  });

  it('is refused with the nearest name, or if it matches nothing', async () => {
    await expect(names('lineshift')).rejects.toThrow('Did you mean "line-shift"?');
    await expect(names(`${folder}/bot.lcd`)).rejects.toThrow(/Did you mean ".*boot\.lcd"\?/);
    await expect(names(`${folder}/z*.lcd`)).rejects.toThrow('no .lcd script or scenario matches');
    await expect(names(folderWith())).rejects.toThrow('this folder has no .lcd script');
  });
});
