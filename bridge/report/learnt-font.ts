import { join } from 'node:path';
import type { Chip } from '../../models/chip.js';
import { type Charset, FONT_CODES, GLYPH_ROWS } from '../../models/font/charset.js';
import { fontToHex } from '../../models/font/hex.js';
import type { Rom } from '../../models/font/rom.js';
import { binary, range } from '../../models/format.js';
import { writeFileAtomic } from '../base/output.js';
import { glassToPng } from '../formats/png.js';

const DOTS = 5;
const FULL_ROW = 0x1f;
const SHEET_COLUMNS = 16;
/** Fewer letters and digits than this say too little about a font. O and 0, or l, I and 1, may well be alike. */
const ENOUGH_LETTERS = 4;

type Glyph = readonly number[];

const glyphOf = (rows: Uint8Array, code: number): Glyph => [
  ...rows.subarray(code * GLYPH_ROWS, (code + 1) * GLYPH_ROWS),
];
const isBlank = (glyph: Glyph): boolean => glyph.every((row) => row === 0);
const litDots = (row: number): number => binary(row, DOTS).replaceAll('0', '').length;

/** Faults of a scan that would be learnt as if they were the font. Each undoes itself. */
const DISTORTIONS: Readonly<Record<string, (glyph: Glyph) => Glyph>> = {
  mirrored: (glyph) => glyph.map((row) => Number.parseInt([...binary(row, DOTS)].reverse().join(''), 2)),
  'upside down': (glyph) => glyph.toReversed(),
  inverted: (glyph) => glyph.map((row) => row ^ FULL_ROW),
};

/** Signs that what was learnt is no font. Only letters and digits count, as a real ROM leaves other codes blank. */
function doubts(charset: Charset, rom: Rom, seen: readonly number[]): string[] {
  if (seen.length > 1 && seen.every((code) => isBlank(glyphOf(rom.rows, code))))
    return ['every glyph is blank, as when the design cannot find its font file'];
  const codes = seen.filter((code) => /^[A-Za-z0-9]$/.test(charset.characters[code] ?? ''));
  const letters = codes.map((code) => glyphOf(rom.rows, code));
  const blank = letters.filter(isBlank).length;
  const drawn = letters.filter((glyph) => !isBlank(glyph)).map(String);
  const alike = drawn.filter((glyph) => drawn.indexOf(glyph) !== drawn.lastIndexOf(glyph)).length;
  const space = charset.code(' ') ?? -1;
  const ours = charset.font();
  const distance = (change: (glyph: Glyph) => Glyph): number =>
    codes
      .flatMap((code, index) => change(letters[index]).map((row, at) => litDots(row ^ ours[code * GLYPH_ROWS + at])))
      .reduce((sum, count) => sum + count, 0);
  const [nearest] = Object.keys(DISTORTIONS).sort((a, b) => distance(DISTORTIONS[a]) - distance(DISTORTIONS[b]));
  const distorted = codes.length >= ENOUGH_LETTERS && distance(DISTORTIONS[nearest]) < 0.8 * distance((glyph) => glyph);
  return [
    blank > 0 && `${blank} of ${codes.length} letters and digits are blank`,
    alike >= Math.max(ENOUGH_LETTERS, codes.length / 4) && `${alike} of ${codes.length} letters and digits have a twin`,
    seen.includes(space) && !isBlank(glyphOf(rom.rows, space)) && 'the space is not blank',
    distorted && `the letters look ${nearest}`,
  ].filter((doubt) => typeof doubt === 'string');
}

function fontFile(charset: Charset, rom: Rom): string {
  const [header, ...lines] = fontToHex(rom.rows, charset).trimEnd().split('\n');
  const marked = lines.map((line, code) => {
    const missing = glyphOf(rom.missing, code);
    if (isBlank(missing)) return line;
    return `${line} ${missing.every((row) => row === FULL_ROW) ? 'never seen' : 'seen only in part'}`;
  });
  return [
    header,
    '// Learnt by comseg from the design. A dot that was never seen is written as dark.',
    ...marked,
    '',
  ].join('\n');
}

/** The glyphs in order of code, sixteen to a row, with a gap wherever a dot was never seen. */
function sheet(rom: Rom): string[] {
  const dots = (address: number): string =>
    range(DOTS)
      .map((dot) => 1 << (DOTS - 1 - dot))
      .map((bit) => (rom.missing[address] & bit ? ' ' : rom.rows[address] & bit ? '#' : '.'))
      .join('');
  return range(FONT_CODES / SHEET_COLUMNS).flatMap((line) => [
    ...(line > 0 ? [''] : []),
    ...range(GLYPH_ROWS).map((row) =>
      range(SHEET_COLUMNS)
        .map((column) => dots((line * SHEET_COLUMNS + column) * GLYPH_ROWS + row))
        .join('  '),
    ),
  ]);
}

/** Saves what `font: learn` found as a font file and a picture. Returns notes for the report. */
export function saveLearntFont({ charset }: Chip, rom: Rom, out: string): string[] {
  if (!charset || rom.missing.every((row) => row === FULL_ROW))
    return ['No ROM glyph was shown, so no font was saved.'];
  const [file, picture] = ['hex', 'png'].map((extension) => join(out, `learnt-font.${extension}`));
  writeFileAtomic(file, fontFile(charset, rom));
  writeFileAtomic(picture, glassToPng(sheet(rom)));
  const seen = range(FONT_CODES).filter((code) => isBlank(glyphOf(rom.missing, code)));
  const signs = doubts(charset, rom, seen);
  return [
    `Learnt ${seen.length} of ${FONT_CODES} glyphs. Look over ${picture}; if it is right, keep ${file} and name it in \`font:\`.`,
    ...(signs.length > 0
      ? [`WARNING: the design may have taught a fault rather than a font: ${signs.join('; ')}.`]
      : []),
  ];
}
