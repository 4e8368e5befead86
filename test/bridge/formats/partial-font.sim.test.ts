import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { latin } from '../../../models/font/charset.js';
import { hex } from '../../../models/format.js';
import { comsegJson, folderWith, ROOT } from '../../support/cli.js';

/** The codes 20h to 7Fh. `$readmemh` leaves the rest of the clone's ROM at X. */
const ascii = (font: Uint8Array) => `@100\n${Array.from(font.subarray(0x100, 0x400), hex).join('\n')}\n`;
const NOTE = expect.stringContaining('96 of 256 glyphs (20h to 7Fh)');

describe.each([
  ['s6a0093', 'cmd 0E 27 80\ndata 48*32\ncmd 29'],
  ['s6a0074', 'cmd 38 01 0C'],
])('a clone of the %s with part of a ROM', (chip, start) => {
  function run(font: Uint8Array) {
    const sources = ['common', chip].map((folder) => join(ROOT, 'hdl', folder, '*.v'));
    const config = { chip, top: chip, sources, font: 'given.hex', parameters: { FONT_FILE: 'rom.hex' } };
    const cwd = folderWith({
      'comseg.yaml': JSON.stringify(config),
      'rom.hex': ascii(latin.font()),
      'given.hex': ascii(font),
      'test.lcd': `reset\n${start}\ncmd 80\ndata 48 E0\nframes 4\ncmd 81\ndata 49\nframes 2\n`,
    });
    return comsegJson(['run', '--script', 'test.lcd', '--waves', 'all'], { cwd });
  }

  it('passes with X in the glyphs that it lacks, as does its VCD, and both say what was left out', async () => {
    const { json, cwd } = await run(latin.font());
    expect(json).toMatchObject({ verdict: 'pass', notes: [NOTE] });
    const checked = await comsegJson(['check', json.scenarios[0].files.vcd, '--out', 'checked'], { cwd });
    expect(checked.json).toMatchObject({ verdict: 'pass', notes: expect.arrayContaining([NOTE]) });
  });

  it('fails on one wrong dot in a glyph that it has', async () => {
    const { json } = await run(latin.font().with(8 * 0x48, 0b10101));
    expect(json.mismatches[0].message).toMatch(/SEG3 .*row 1 of 'H'/);
  });
});
