import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { findChip } from '../../../bridge/base/names.js';
import { readFontFile } from '../../../bridge/formats/font.js';
import { saveLearntFont } from '../../../bridge/report/learnt-font.js';
import { latin } from '../../../models/font/charset.js';
import { fontToHex } from '../../../models/font/hex.js';
import { Rom } from '../../../models/font/rom.js';
import { comsegJson, folderWith } from '../../support/cli.js';
import { referenceInstance, wrapperConfig } from '../../support/wrapper.js';

describe('a clone with a font of its own', () => {
  /** Ours, with a dot added under every glyph but the space. */
  const font = latin.font().map((row, address) => (address % 8 === 7 && address >> 3 !== 0x20 ? row ^ 4 : row));
  const glyph = (rows: Uint8Array, code: number) => [...rows.subarray(8 * code, 8 * code + 8)];
  const cwd = folderWith({
    'own.hex': fontToHex(font),
    'wrapper.v': `module wrapper (input osc, resetb, csb, rs, rw_wr, e_rd, inout [7:0] db, output [77:0] com, output [239:0] seg);
      ${referenceInstance({}, '"own.hex"')}
      \`ifdef FICKLE
        initial #100_000_000 core.u_line_latch.cgrom[8 * 8'h48] = 5'h1F;
      \`endif
      endmodule`,
    'plain.yaml': wrapperConfig('buses: 6800-8'),
    'learn.yaml': wrapperConfig('buses: 6800-8\nfont: learn'),
    'saved.yaml': wrapperConfig('buses: 6800-8\nfont: out/learnt-font.hex'),
    's.lcd': 'reset\ncmd 0E 80\ndata 20*32\ncmd 80\ntext "Hello"\ncmd 40\ndata 00*16\ncmd 29\nwait 150ms',
  });
  const run = async (...args: string[]) =>
    (await comsegJson(['run', ...args, '--script', 's.lcd', '--waves', 'off'], { cwd })).json;

  it('fails against our font, with the advice to give its own', async () => {
    const { verdict, notes } = await run('plain.yaml');
    expect(verdict).toBe('fail');
    expect(notes.join()).toMatch(/Only ROM glyphs differ.*`font: learn`/);
  });

  it('passes with font: learn, which saves a font that passes too', async () => {
    const { verdict, notes } = await run('learn.yaml');
    expect(verdict).toBe('pass');
    expect(notes.join()).toMatch(/shapes of its glyphs were not checked.*Learnt 5 of 256/);
    expect(notes.join()).not.toContain('WARNING');
    const file = join(cwd, 'out/learnt-font.hex');
    for (const code of Buffer.from('Helo ')) expect(glyph(readFontFile(file), code)).toEqual(glyph(font, code));
    expect(readFileSync(file, 'utf8')).toMatch(/\/\/ 47h 'G' never seen\n.*\/\/ 48h 'H'\n/);
    expect((await run('saved.yaml')).verdict).toBe('pass');
  });

  it('fails with font: learn when a glyph changes', async () => {
    const { verdict, mismatches } = await run('learn.yaml', '--define', 'FICKLE', '--out', 'fickle');
    expect(verdict).toBe('fail');
    expect(mismatches[0].around.what).toContain("'H'");
    expect(mismatches[0].time).toBeGreaterThan(100e9);
  });
});

describe('saving a learnt font', () => {
  const chip = findChip('s6a0093');
  const ours = latin.font();
  const mirror = (row: number) => [0, 1, 2, 3, 4].reduce((all, bit) => all | (((row >> bit) & 1) << (4 - bit)), 0);

  it.each<[string, (address: number) => number]>([
    ['every glyph is blank', () => 0],
    ['26 of 62 letters and digits are blank', (address) => (address >> 3 > 0x60 ? 0 : ours[address])],
    ['letters and digits have a twin', (address) => ours[address & ~8]],
    ['the letters look mirrored', (address) => mirror(ours[address])],
    ['the letters look upside down', (address) => ours[address ^ 7]],
    ['the space is not blank; the letters look inverted', (address) => ours[address] ^ 0x1f],
  ])('warns that %s', (sign, rowAt) => {
    const notes = saveLearntFont(chip, new Rom(ours.map((_, address) => rowAt(address))), folderWith());
    expect(notes[1]).toMatch(new RegExp(`^WARNING.*${sign}`));
  });

  it('draws each glyph at its code, and only what was seen', () => {
    const out = folderWith();
    const rom = new Rom();
    expect(saveLearntFont(chip, rom, out)).toEqual(['No ROM glyph was shown, so no font was saved.']);
    rom.learn(0x21 * 64 + 4, true);
    saveLearntFont(chip, rom, out);
    expect(readFileSync(join(out, 'learnt-font.hex'), 'utf8')).toContain(
      "10 00 00 00 00 00 00 00 // 21h '!' seen only in part",
    );
    const { data, width } = decode(readFileSync(join(out, 'learnt-font.png')));
    const dark = [...data.keys()].filter((index) => index % 3 === 0 && data[index] < 100).map((index) => index / 3);
    // One dot of 5 by 5 pixels, past a margin of 12, in the second column of 7 dots and the third row of 9.
    expect([dark.length, dark[0] % width, Math.floor(dark[0] / width)]).toEqual([25, 12 + 7 * 6, 12 + 18 * 6]);
  });
});
