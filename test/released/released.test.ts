/**
 * The other files in this folder were written or accepted by release 0.1.0 (commit cf416e5), and so was FROZEN.
 * Never edit or regenerate them: users have files like them, which must go on opening whole and meaning the same.
 */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readConfig } from '../../bridge/config/config.js';
import { readFontFile } from '../../bridge/formats/font.js';
import { readVectors } from '../../bridge/formats/vectors/reader.js';
import { FROZEN } from '../bridge/commands/vectors/support.js';
import { comsegJson, ROOT } from '../support/cli.js';

const released = (name: string) => join(ROOT, 'test/released', name);
/** What font.hex draws for H. */
const BOX = ['#####', '#...#', '#...#', '#...#', '#...#', '#...#', '#####', '.....'];
const firstCell = (glass: string[]) => glass.slice(0, 8).map((row) => row.slice(0, 5));

describe('a file of the first release', () => {
  it('config', () => {
    const config = readConfig(released('comseg.yaml'));
    expect(config).toMatchObject({
      chip: { name: 's6a0093' },
      rtl: {
        top: 's6a0093',
        defines: { FAST: '1' },
        parameters: { ST7093: '0', FONT_FILE: '"font.hex"' },
        includes: expect.arrayContaining([join(ROOT, 'hdl/common')]),
      },
      font: readFontFile(released('font.hex')),
      buses: [{ name: '8080-8' }, { name: 'serial' }],
      pins: { dirs: 0 },
      halves: [500_000, 500_000],
      ports: { rs: 'rs_i' },
      board: { vdd: 3.3 },
    });
    const sources = config.rtl.sources.map((file) => basename(file));
    expect(sources).toEqual(expect.arrayContaining(['s6a0093.v', 'lcd_drive_levels.v']));
  });

  it('font', () => {
    const glyphs = Array.from({ length: 256 }, (_, code) => [code >> 4, code & 15, 0, 0, 0, 0, 0, 0]);
    glyphs[0x48] = [0x1f, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1f, 0];
    expect([...readFontFile(released('font.hex'))]).toEqual(glyphs.flat());
  });

  it('script', async () => {
    const { json } = await comsegJson(['show', released('comseg.yaml'), '--script', released('script.lcd')]);
    expect(json).toMatchObject({ verdict: 'pass', reads: ['xx', '48', '69', 'xx'] });
    expect(json.text[0].trimEnd()).toBe('Hi!!');
    expect(firstCell(json.glass)).toEqual(BOX);
  });

  it("a run's VCD, with the font that it carries", async () => {
    const { status, json } = await comsegJson(['check', released('waves.vcd')]);
    expect(status).toBe(0);
    expect(json).toMatchObject({ verdict: 'pass', edges: 1810, transferCount: 14, at: 905_440_097, mismatches: [] });
    expect(json.compared).toBeGreaterThan(0);
    expect(firstCell(json.glass)).toEqual(BOX);
  });

  it('results.json of two shards', async () => {
    const files = [released('shard-1.json'), released('shard-2.json')];
    const stored = files.flatMap((file) => JSON.parse(readFileSync(file, 'utf8')).scenarios);
    const { status, json } = await comsegJson(['merge', ...files]);
    expect(status).toBe(0);
    expect(json).toMatchObject({ verdict: 'pass', chip: 's6a0093', simulator: 'icarus', edges: 1810 + 91 });
    expect(json.scenarios).toMatchObject(stored);
  });

  it('vectors', () => {
    const changes = [...readVectors(FROZEN).changes];
    const count = (kind: string) => changes.filter((change) => change.kind === kind).length;
    expect([count('in'), count('db'), count('show')]).toEqual([49, 5, 121]);
    expect(changes.at(-1)).toMatchObject({ kind: 'end', time: 71337038065 });
  });
});
