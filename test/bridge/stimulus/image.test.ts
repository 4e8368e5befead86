import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { decode, encode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../bridge/base/errors.js';
import { readBitmap } from '../../../bridge/formats/bitmap.js';
import { range } from '../../../models/format.js';
import { comseg, comsegJson, folderWith } from '../../support/cli.js';

const PICTURE = [
  '#..##...###',
  '.#.#.##...#',
  '##....#.#..',
  '..###..#.#.',
  '#.#..###..#',
  '.##.#....##',
  '...#.#.##..',
  '####..#...#',
  '.#..###.#.#',
  '#....#.###.',
];
/** The pass that carries each pixel of an 8 x 8 tile (PNG specification, Adam7). */
const ADAM7 = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];

interface Kind {
  type: number;
  depth: number;
  dark: number[];
  light: number[];
  chunks?: Record<string, number[]>;
}

function chunk(type: string, data: Uint8Array) {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(data.length);
  return Buffer.concat([length, Buffer.from(type), data, Buffer.alloc(4)]);
}

function filtered(filter: number, row: number[], above: number[], step: number) {
  const bytes = row.map((byte, at) => {
    const [a, b, c] = [row[at - step] ?? 0, above[at] ?? 0, above[at - step] ?? 0];
    const [pa, pb, pc] = [Math.abs(b - c), Math.abs(a - c), Math.abs(a + b - 2 * c)];
    const paeth = pa <= pb && pa <= pc ? a : pb <= pc ? b : c;
    return (byte - [0, a, b, Math.floor((a + b) / 2), paeth][filter]) & 0xff;
  });
  return [filter, ...bytes];
}

/** The picture's rows as a PNG holds them, with each filter in turn. */
function scanlines({ depth, dark, light }: Kind, interlaced: boolean, picture: string[]) {
  const pack = (dots: string[]) => {
    const bits = dots.flatMap((dot) => (dot === '#' ? dark : light)).map((s) => s.toString(2).padStart(depth, '0'));
    return (bits.join('').match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
  };
  return [...(interlaced ? '1234567' : '1')].flatMap((pass) => {
    const rows = picture
      .map((row, y) => pack([...row].filter((_, x) => !interlaced || ADAM7[y % 8][x % 8] === pass)))
      .filter((row) => row.length > 0);
    return rows.flatMap((row, y) =>
      filtered((y + 4) % 5, row, rows[y - 1] ?? [], Math.ceil((dark.length * depth) / 8)),
    );
  });
}

function png(kind: Kind, interlaced = false, picture = PICTURE, rows = scanlines(kind, interlaced, picture)) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, kind.depth, kind.type, 0, 0, Number(interlaced)]);
  header.writeUInt32BE(picture[0].length, 0);
  header.writeUInt32BE(picture.length, 4);
  const data = deflateSync(Uint8Array.from(rows));
  return Buffer.concat([
    Buffer.from([137, 80, 78, 71, 13, 10, 26, 10]),
    chunk('IHDR', header),
    ...Object.entries(kind.chunks ?? {}).map(([type, bytes]) => chunk(type, Uint8Array.from(bytes))),
    chunk('IDAT', data.subarray(0, 5)),
    chunk('IDAT', data.subarray(5)),
    chunk('IEND', new Uint8Array()),
  ]);
}

function dotsIn(bytes: Uint8Array) {
  const { width, height, lit } = readBitmap(join(folderWith({ 'a.png': bytes }), 'a.png'), 132, 128);
  return range(height).map((y) => range(width).reduce((row, x) => row + (lit(x, y) ? '#' : '.'), ''));
}

const grey = (depth: number): Kind => ({ type: 0, depth, dark: [2 ** (depth - 1) - 1], light: [2 ** (depth - 1)] });
const YELLOW_NAVY = [255, 255, 0, 0, 0, 128];
const KINDS: Record<string, Kind> = {
  ...Object.fromEntries([1, 2, 4, 8, 16].map((depth) => [`${depth}-bit grey, either side of the middle`, grey(depth)])),
  ...Object.fromEntries(
    [1, 2, 4, 8].map((depth) => [
      `a ${depth}-bit palette`,
      { type: 3, depth, dark: [1], light: [0], chunks: { PLTE: YELLOW_NAVY } },
    ]),
  ),
  'a palette with clear black': {
    type: 3,
    depth: 2,
    dark: [1],
    light: [0],
    chunks: { PLTE: [0, 0, 0, 0, 0, 0], tRNS: [0] },
  },
  'grey with a clear level': { type: 0, depth: 4, dark: [1], light: [2], chunks: { tRNS: [0, 2] } },
  'colour with a clear one': {
    type: 2,
    depth: 8,
    dark: [1, 2, 4],
    light: [1, 2, 3],
    chunks: { tRNS: [0, 1, 0, 2, 0, 3] },
  },
  'purple on green': { type: 2, depth: 8, dark: [255, 0, 255], light: [0, 255, 0] },
  '16-bit colour': { type: 2, depth: 16, dark: [255, 255, 255], light: [0xff00, 0xff00, 0xff00] },
  'grey and alpha': { type: 4, depth: 8, dark: [0, 128], light: [0, 127] },
  '16-bit grey and alpha': { type: 4, depth: 16, dark: [0, 0xff00], light: [0, 0x00ff] },
  'colour and alpha': { type: 6, depth: 8, dark: [9, 9, 9, 255], light: [9, 9, 9, 0] },
  '16-bit colour and alpha': { type: 6, depth: 16, dark: [9, 9, 9, 0xffff], light: [9, 9, 9, 0x0100] },
};

describe('reading a PNG', () => {
  it.each(Object.entries(KINDS))('takes %s, plain or interlaced', (_, kind) => {
    for (const interlaced of [false, true]) {
      for (const picture of [PICTURE, ['#'], ['#.#', '..#']]) {
        expect(dotsIn(png(kind, interlaced, picture))).toEqual(picture);
      }
    }
  });

  it('takes what another encoder writes', () => {
    const data = Uint8Array.from(PICTURE.join(''), (dot) => (dot === '#' ? 20 : 240));
    expect(dotsIn(encode({ width: 11, height: 10, channels: 1, data }))).toEqual(PICTURE);
  });

  const good = png(grey(8));
  it.each([
    ['an empty file', Buffer.alloc(0), /not a PNG/],
    ['another format', Buffer.from(`GIF89a${' '.repeat(60)}`), /not a PNG/],
    ['a picture too wide', png(grey(1), false, ['#'.repeat(133)]), /133 x 1\. Crop or scale it to at most 132 x 128/],
    ['a picture too tall', png(grey(1), false, Array(129).fill('#')), /1 x 129/],
    ['no width', png(grey(1), false, ['']), /header is not valid/],
    ['a depth that its type cannot have', png({ ...grey(4), type: 2 }), /header is not valid/],
    ['a file cut short', good.subarray(0, 70), /damaged/],
    ['a changed byte', good.map((byte, at) => (at === 70 ? ~byte : byte)), /damaged/],
    ['too few rows', png(grey(8), false, PICTURE, Array(30).fill(0)), /ends too soon/],
    ['far too much data', png(grey(8), false, PICTURE, Array(100_000).fill(0)), /damaged/],
    ['an unknown filter', png(grey(8), false, ['#'], [5, 0]), /filter 5/],
    ['a colour beyond the palette', png({ ...KINDS['a 2-bit palette'], dark: [2] }), /no colour 2/],
  ])('refuses %s, and names the file', (_, bytes, reason) => {
    expect(() => dotsIn(bytes)).toThrow(InputError);
    expect(() => dotsIn(bytes)).toThrow(/a\.png: /);
    expect(() => dotsIn(bytes)).toThrow(reason);
  });
});

describe('the image step', () => {
  const files = { 'art/my picture.png': png(grey(1), true), 'art/draw.lcd': 'cmd AB AF\nimage my picture.png\n' };
  const show = ['show', '--chip', 's6b0728', '--script', 'art/draw.lcd'];

  it.each(['6800-8', 'spi3'])('draws a file beside the script at the top left, on %s', async (bus) => {
    const { json } = await comsegJson([...show, '--bus', bus], { cwd: folderWith(files) });
    expect(json.glass).toEqual(range(128).map((y) => (PICTURE[y] ?? '').padEnd(132, '.')));
  });

  it('comes out again in show --png', async () => {
    const { status, cwd } = await comseg([...show, '--png', 'glass.png'], { cwd: folderWith(files) });
    expect(status).toBe(0);
    const { width, height, data, channels } = decode(readFileSync(join(cwd, 'glass.png')));
    // Dots are 6 pixels apart, within a margin of 12.
    expect([width, height]).toEqual([132 * 6 + 24, 128 * 6 + 24]);
    const dot = (x: number, y: number) => (data[((14 + 6 * y) * width + 14 + 6 * x) * channels] < 128 ? '#' : '.');
    const rows = range(128).map((y) => range(132).reduce((row, x) => row + dot(x, y), ''));
    expect(rows).toEqual(range(128).map((y) => (PICTURE[y] ?? '').padEnd(132, '.')));
  });

  it.each([
    ['a missing file', 's6b0728', 'gone.png', /draw\.lcd:2: .*gone\.png/],
    ['a folder', 's6b0728', '.', /draw\.lcd:2: .*Name a PNG/],
    ['a character chip', 's6a0093', 'my picture.png', /draw\.lcd:2: .*shows characters, not pictures/],
  ])('names the line for %s', async (_, chip, name, message) => {
    const cwd = folderWith({ ...files, 'art/draw.lcd': `reset\nimage ${name}\n` });
    const { status, stderr } = await comseg(['show', '--chip', chip, '--script', 'art/draw.lcd'], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});
