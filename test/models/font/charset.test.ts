import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { type Charset, ks0074, latin } from '../../../models/font/charset.js';
import { fontToHex } from '../../../models/font/hex.js';

const CODES = Array.from({ length: 256 }, (_, code) => code);

function glyphs(charset: Charset): number[][] {
  const font = charset.font();
  return CODES.map((code) => [...font.subarray(code * 8, code * 8 + 8)]);
}

function mirrored(row: number): number {
  return Number.parseInt([...row.toString(2).padStart(5, '0')].reverse().join(''), 2);
}

describe.each([latin, ks0074])('the $name font', (charset) => {
  const all = glyphs(charset);

  it('has 2,048 rows of five dots', () => {
    expect(charset.font()).toHaveLength(2048);
    expect(Math.max(...charset.font())).toBe(0x1f);
    expect(charset.characters).toHaveLength(256);
  });

  it('has 256 distinct glyphs, of which only 20h is blank', () => {
    expect(new Set(all.map(String)).size).toBe(256);
    expect(CODES.filter((code) => all[code].every((row) => row === 0))).toEqual([0x20]);
  });

  it('puts the top row first and the leftmost dot in bit 4', () => {
    expect(all[0x4c]).toEqual([0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1f, 0]);
  });

  it('draws each character, leaving the cursor row dark, and finds its code', () => {
    charset.characters.forEach((character, code) => {
      if (character === undefined) return;
      expect(all[code][7], character).toBe(0);
      expect(charset.code(character)).toBe(code);
    });
  });

  it('gives other codes a lopsided pattern whose eighth row is neither blank nor a cursor', () => {
    const patterns = all.filter((_, code) => charset.characters[code] === undefined);
    expect(patterns.length).toBeGreaterThan(64);
    for (const rows of patterns) {
      expect(rows.map(mirrored)).not.toEqual(rows);
      expect([0, 0x1f]).not.toContain(rows[7]);
    }
  });

  it('has no code for what it lacks', () => {
    for (const text of ['€', '', 'AB', '\n', '\uFFFD']) expect(charset.code(text)).toBeUndefined();
  });

  it('hands out a fresh copy', () => {
    charset.font().fill(0);
    expect(glyphs(charset)).toEqual(all);
  });

  it('matches its file in hdl/fonts (run `make generated` if not), which is plain ASCII', () => {
    const stored = readFileSync(new URL(`../../../hdl/fonts/${charset.name}.hex`, import.meta.url), 'utf8');
    expect(stored.replaceAll('\r\n', '\n')).toBe(fontToHex(charset.font(), charset));
    expect(stored).toMatch(/^[ -~\r\n]+$/);
  });
});

describe('character maps', () => {
  it('latin has ASCII and accented letters at their Latin-1 codes', () => {
    for (let code = 0x20; code <= 0x7e; code++) expect(latin.code(String.fromCharCode(code))).toBe(code);
    expect([...'Äßéñ°'].map(latin.code)).toEqual([0xc4, 0xdf, 0xe9, 0xf1, 0xb0]);
    expect(latin.code('e\u0301')).toBe(0xe9);
  });

  it('ks0074 departs from ASCII where the glass does', () => {
    const shown = (first: number, last: number): string => ks0074.characters.slice(first, last + 1).join('');
    expect(shown(0x20, 0x41)).toBe(' !"#¤%&\'()*+,-./0123456789:;<=>?¡A');
    expect(shown(0x5a, 0x61)).toBe('ZÄÖÑÜ§¿a');
    expect(shown(0x7a, 0x7f)).toBe('zäöñüà');
    expect(shown(0x00, 0x0f)).toBe('');
    const displaced = [0xa2, 0xa0, 0xfa, 0xfb, 0xfc, 0x1d, 0xc4, 0xfd, 0xfe, 0xff, 0xce];
    expect([...'$@[\\]^_{|}~'].map(ks0074.code)).toEqual(displaced);
    expect(glyphs(ks0074)[0xa2]).toEqual(glyphs(latin)[0x24]);
  });
});
