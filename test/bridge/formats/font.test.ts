import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../bridge/base/errors.js';
import { readFontFile } from '../../../bridge/formats/font.js';
import { latin } from '../../../models/font/charset.js';
import { fontToHex } from '../../../models/font/hex.js';
import { ABSENT } from '../../../models/font/rom.js';
import { ENCODINGS, scratch } from '../base/fixtures.js';

const { save } = scratch();
const read = (data: string | Uint8Array): Uint8Array => readFontFile(save('font.hex', data));
const blank = (rows: number): string => '00\n'.repeat(rows);

describe('readFontFile', () => {
  it('reads back any font, however it is saved', () => {
    const fonts = fc.uint8Array({ minLength: 2048, maxLength: 2048, max: 0x1f });
    const property = fc.property(fonts, fc.constantFrom(...Object.values(ENCODINGS)), (font, encode) => {
      expect(read(encode(fontToHex(font, latin).replaceAll('\n', '\t\r\n').trimEnd()))).toEqual(font);
    });
    fc.assert(property, { seed: 4, numRuns: 20 });
  });

  it('takes comments, addresses, underscores and any case', () => {
    const text = `@4 ${blank(2044)} /* 1F\n// caf\xe9 */@0_0 1f/**/0_A// /* 1F\n\t3 001E @7fF 15`;
    const font = read(Buffer.from(text, 'latin1'));
    expect([...font.subarray(0, 5), font[2047]]).toEqual([0x1f, 0x0a, 0x03, 0x1e, 0, 0x15]);
  });

  it.each([
    ['', /font.hex: the font has no glyphs/],
    [blank(2047), /has 2,047 numbers.*code FFh has only 7 of its 8/],
    [blank(2049), /font.hex:2049: .*past the last row.*Remove/],
    [`@1 ${blank(2047)}`, /code 00h has only 7 of its 8/],
    ['/*\n*/\nF8', /font.hex:3: "F8" is above 1F.*bits 4 to 0/],
    ['00\n1x', /font.hex:2: .*no x or z digits/],
    ['# note', /Start comments with \/\//],
    ['@800', /past the last row/],
    ['00\n/* 00', /font.hex:2: this comment never ends/],
    [Buffer.from('1\xe9', 'latin1'), /not UTF-8/],
  ])('refuses a bad font and says why (%#)', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it('gives a font or an InputError after any edit', () => {
    const good = fontToHex(latin.font());
    const edit = fc.string({ unit: fc.constantFrom(...'01Fx_@/* \n') });
    const property = fc.property(fc.nat(good.length), fc.nat(9), edit, (at, cut, text) => {
      try {
        const font = read(good.slice(0, at) + text + good.slice(at + cut));
        return font.length === 2048 && font.every((row) => row <= 0x1f || row === ABSENT);
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 5, numRuns: 150 });
  });
});
