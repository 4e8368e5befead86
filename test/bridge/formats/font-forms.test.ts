/** Fonts in the forms that designs and firmware keep them in. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { guessFont } from '../../../bridge/commands/init/guess-font.js';
import { codesOf, partialFontNotes, readFontFile } from '../../../bridge/formats/font.js';
import { latin } from '../../../models/font/charset.js';
import { fontToHex } from '../../../models/font/hex.js';
import { binary, hex, range } from '../../../models/format.js';
import { comsegJson, folderWith } from '../../support/cli.js';

const ROWS = [...latin.font()];
const glyph = (code: number) => ROWS.slice(8 * code, 8 * code + 8);
const columns = (code: number) =>
  [4, 3, 2, 1, 0].map((bit) => glyph(code).reduce((column, row, y) => column | (((row >> bit) & 1) << y), 0));
const ALL = range(256);
const ASCII = range(95).map((index) => 0x20 + index);
const c = (numbers: number[]) => numbers.map((number) => `0x${hex(number)}`).join(', ');
const read = (text: string) => readFontFile(join(folderWith({ font: text }), 'font'));

function bdf(codes: number[]) {
  const characters = codes.map((code) => {
    // As editors do, blank rows above the glyph are left out.
    const rows = glyph(code).slice(Math.max(glyph(code).findIndex(Boolean), 0));
    const bitmap = rows.map((row) => `${hex(row << 3)}\n`).join('');
    return `STARTCHAR c${code}\nENCODING ${code}\nBBX 5 ${rows.length} 0 -1\nBITMAP\n${bitmap}ENDCHAR\n`;
  });
  return `STARTFONT 2.1\nFONTBOUNDINGBOX 5 8 0 -1\nCHARS ${codes.length}\n${characters.join('')}ENDFONT\n`;
}

const mif = (content: string) =>
  `-- a ROM\nWIDTH=5;\nDEPTH = 2048;\nADDRESS_RADIX = UNS;\nDATA_RADIX=BIN;\n% two\nlines %\nCONTENT\nBEGIN\n${content}\nEND;\n`;

const WHOLE = {
  $readmemb: ROWS.map((row) => binary(row, 5)).join('\n'),
  '$readmemb of bytes': ROWS.map((row) => `000_${binary(row, 5)} // a row`).join('\n'),
  'rows in the top bits': ROWS.map((row) => hex(row << 3)).join('\n'),
  'columns in hex': ALL.flatMap(columns).map(hex).join(' '),
  '.coe': `; a ROM\nmemory_initialization_radix=16;\nmemory_initialization_vector=\n${ROWS.map(hex).join(',\n')};\n`,
  '.coe in decimal': `MEMORY_INITIALIZATION_RADIX = 10; MEMORY_INITIALIZATION_VECTOR = ${ROWS.join(' ')};`.replace(
    '; ',
    ';\n',
  ),
  '.mif': mif(
    `[0..2047] : 0;\n${ALL.map(
      (code) =>
        `${8 * code}: ${glyph(code)
          .map((row) => binary(row, 5))
          .join(' ')}; -- ${code}`,
    ).join('\n')}`,
  ),
  'C rows': `#include <stdint.h>\nconst uint8_t font[256][8] = {\n${ALL.map((code) => `{${glyph(code).join(', ')}}, // '{'`).join('\n')}\n};`,
  'C rows in binary': `byte font[] PROGMEM = { ${ROWS.map((row) => `0b${binary(row, 5)}`).join(',')} };`,
  'C columns': `static const unsigned char font[] = {\n${ALL.map((code) => `${c(columns(code))}, /* ${code} */`).join('\n')}\n};`,
  'C columns with bit 7 on top': `// comseg: msb-columns\n${c(ALL.flatMap(columns).map((column) => Number.parseInt([...binary(column, 8)].reverse().join(''), 2)))}`,
  BDF: bdf(ALL),
};

const PARTS = {
  '$readmemh with an address': `@100\n${ASCII.flatMap(glyph).map(hex).join('\n')}`,
  '$readmemh of ASCII alone': ASCII.flatMap(glyph).map(hex).join('\n'),
  'C columns of ASCII alone': `const char font[][5] = {${ASCII.map((code) => `{${c(columns(code))}}`).join(',\n')}};`,
  BDF: bdf(ASCII),
};

describe('a font', () => {
  it.each(Object.entries(WHOLE))('as %s is the same as in $readmemh', (_, text) => {
    expect([...read(text)]).toEqual(ROWS);
  });

  it.each(Object.entries(PARTS))('in part, as %s, has those glyphs and says so', (_, text) => {
    const font = read(text);
    expect(codesOf(font)).toEqual(ASCII);
    expect([...font.subarray(8 * 0x20, 8 * 0x7f)]).toEqual(ASCII.flatMap(glyph));
    expect(partialFontNotes(font)).toEqual([expect.stringContaining('95 of 256 glyphs (20h to 7Eh)')]);
  });

  it('in columns has bit 0 at the top, and in seven rows a blank eighth', () => {
    const letter = [0b11111, 0b10000, 0b10000, 0b11110, 0b10000, 0b10000, 0b10000, 0];
    for (const text of [
      '// comseg: columns from 46h\n7F 09 09 09 01',
      '// comseg: seven-rows from 46\n1F 10 10 1E 10 10 10',
    ])
      expect([...read(text).subarray(8 * 0x46, 8 * 0x47)]).toEqual(letter);
  });

  it('that fits two readings is refused, and each comment that is offered chooses one', () => {
    const text = c([0x20, 0x21].flatMap(glyph));
    expect(() => read(text)).toThrow(/2 ways.*: "comseg: rows from 00h" or "comseg: rows from 20h"$/);
    expect(codesOf(read(`/* comseg: rows from 00h */ ${text}`))).toEqual([0, 1]);
    expect(codesOf(read(`${text} // comseg: rows from 20h`))).toEqual([0x20, 0x21]);
  });

  it.each([
    ['// comseg: colums-rows\n00', /font:1: unknown font layout/],
    ['int a[] = {1};\nint b[] = {2};', /font:2: this is a second array/],
    ['int a[] = {1, 2', /never closed/],
    ["int a[][8] = {\n['A'] = {1}};", /font:2: .* is not a C number/],
    ['int a[][3] = {{1, 2, 3}, {4, 5, 6}};', /3 numbers each/],
    ['memory_initialization_radix=2;\nmemory_initialization_vector=\n01,\n02;', /font:4: "02" is not a binary number/],
    ['memory_initialization_vector=01;', /write memory_initialization_radix/],
    [mif('0 : 1;').replace('END;', ''), /cut short/],
    [mif('0 1;'), /font:10: write each entry/],
    [mif('[0..99999999] : 0;'), /past the last row/],
    [bdf([0x41]).replace('ENDFONT', ''), /cut short/],
    [bdf([0x41]).replace('BBX 5 8 0', 'BBX 5 8 1'), /code 41h has a dot outside the cell/],
  ])('that is damaged is refused with the place and the reason (%#)', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it('gives the same glass through the command in any form, whole or in part', async () => {
    const script = 'cmd 0E 80\ndata 20*32\ncmd 80\ntext "Hi, gj!"\ncmd 29\n';
    const cwd = folderWith({ script, plain: fontToHex(latin.font()), part: PARTS['C columns of ASCII alone'] });
    const show = async (font: string) =>
      (await comsegJson(['show', '--chip', 's6a0093', '--script', 'script', '--font', font], { cwd })).json;
    const [plain, part] = [await show('plain'), await show('part')];
    expect(part.glass[0]).toMatch(/^#...#/);
    expect([part.glass, plain.notes, part.notes]).toEqual([plain.glass, [], [expect.stringContaining('95 of 256')]]);
  });
});

describe('init', () => {
  const guess = (files: Record<string, string>, literals: string[]) => {
    const folder = folderWith(files);
    const names = { readsFiles: literals.length > 0, parameters: new Map(), literals };
    return guessFont(names, [join(folder, 'rtl/top.v')], folder).font.value;
  };

  it('finds part of a font that the design reads in binary, and passes over a small table', () => {
    const files = {
      'rtl/screen.mem': '@0 01 02 03 04 05 06 07 08',
      'rtl/shapes.memb': WHOLE.$readmemb.split('\n').slice(0, 1024).join('\n'),
    };
    expect(guess(files, ['screen.mem', 'shapes.memb'])).toBe('rtl/shapes.memb');
  });

  it("finds the file that a vendor's ROM is made from", () => {
    expect(guess({ 'ip/cgrom.coe': WHOLE['.coe'], 'rtl/rom.h': '#define ROM 1' }, [])).toBe('ip/cgrom.coe');
    expect(guess({ 'rtl/rom.h': '#define ROM 1' }, [])).toBe('learn');
  });
});
