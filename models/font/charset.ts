import { drawnGlyphs } from './glyphs.js';

export const FONT_CODES = 256;
export const GLYPH_ROWS = 8;
export const FONT_ROWS = FONT_CODES * GLYPH_ROWS;

/** Which character each CGROM code stands for, and the default font that shows it. */
export interface Charset {
  readonly name: string;
  /** 256 entries */
  readonly characters: readonly (string | undefined)[];
  code(character: string): number | undefined;
  /** 2,048 rows, address code*8+row, bit 4 leftmost. Each call gives a fresh copy. */
  font(): Uint8Array;
}

const glyphs = drawnGlyphs();

/**
 * The glyph of a code with no character. Rows 1 and 2 spell the code, so no two are alike; row 0 is lopsided, so a
 * mirrored cell shows; row 7 is neither blank like a drawn glyph's nor full like the cursor.
 */
function testPattern(code: number): number[] {
  const mixed = Math.imul(code + 1, 0x9e3779b1) >>> 12;
  const noise = [0, 5, 10, 15].map((shift) => (mixed >> shift) & 0x1f);
  return [0b11100, 0b10000 | (code >> 4), ((code & 0xf) << 1) | 1, ...noise, 1 + (code % 30)];
}

function charset(name: string, characterAt: (code: number) => string | undefined): Charset {
  const characters = Array.from({ length: FONT_CODES }, (_, code) => characterAt(code));
  return {
    name,
    characters,
    code(character: string): number | undefined {
      const code = characters.indexOf(character.normalize('NFC'));
      return code < 0 ? undefined : code;
    },
    font(): Uint8Array {
      const font = new Uint8Array(FONT_ROWS);
      characters.forEach((character, code) => {
        font.set(glyphs.get(character ?? '') ?? testPattern(code), code * GLYPH_ROWS);
      });
      return font;
    },
  };
}

/** ASCII at 20h to 7Eh, and each drawn Latin-1 character at its Latin-1 code. */
export const latin: Charset = charset('latin', (code) => {
  const character = String.fromCharCode(code);
  return glyphs.has(character) ? character : undefined;
});

/** Runs of characters, each with its first code. */
type Runs = readonly (readonly [number, string])[];

/** A map that is ASCII but for these runs. */
function asciiWith(name: string, runs: Runs): Charset {
  return charset(name, (code) => {
    const run = runs.find(([first, text]) => code >= first && code < first + text.length);
    if (run) return run[1][code - run[0]];
    return code >= 0x20 && code < 0x7f ? String.fromCharCode(code) : undefined;
  });
}

/** Where KS0074 glass departs from ASCII, as the Linux panel driver maps it. */
const KS0074_RUNS: Runs = [
  [0x1d, '^'],
  [0x24, '¤'],
  [0x40, '¡'],
  [0x5b, 'ÄÖÑÜ§¿'],
  [0x7b, 'äöñüà'],
  [0x96, '`'],
  [0xa0, '@'],
  [0xa2, '$'],
  [0xc4, '_'],
  [0xce, '~'],
  [0xfa, '[\\]{|}'],
];

/** The KS0074's map. Codes 00h to 0Fh show CGRAM, so they have no character. */
export const ks0074: Charset = asciiWith('ks0074', KS0074_RUNS);

/** The HD44780U's ROM code A00 (Table 4). E9h and F8h, a raised -1 and a barred x, are no one character. */
export const a00: Charset = asciiWith('a00', [
  [0x5c, '¥'],
  [0x7e, '→←'],
  [0xa0, ' ｡｢｣､･ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ'],
  [0xc0, 'ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°'],
  [0xe0, 'αäβεµσρg√'],
  [0xea, 'jˣ¢£ñöpqθ∞ΩüΣπ'],
  [0xf9, 'y千万円÷ █'],
]);
