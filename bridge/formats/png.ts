/**
 * A PNG reader for small pictures. fast-png 8 scrambles interlaced files of under 8 bits, the usual kind for an LCD.
 * pngjs 7 takes a picture with no width, and sets no bound on what an interlaced file unpacks to.
 */
import { inflateSync } from 'node:zlib';
import { encode } from 'fast-png';

/** Red, green, blue and opacity, each from 0 to 1. */
export type Colour = readonly [number, number, number, number];

export interface Png {
  readonly width: number;
  readonly height: number;
  /** Unpacks the picture, so look at its size first. Throws a plain reason if the file is damaged. */
  pixels(): Colour[][];
}

const SIGNATURE = '\x89PNG\r\n\x1a\n\0\0\0\rIHDR';
const HEADER_END = 33;
const PALETTE = 3;
/** For each colour type, its channels and the depths that it may have. */
const TYPES: Readonly<Record<number, readonly [number, readonly number[]]>> = {
  0: [1, [1, 2, 4, 8, 16]],
  2: [3, [8, 16]],
  [PALETTE]: [1, [1, 2, 4, 8]],
  4: [2, [8, 16]],
  6: [4, [8, 16]],
};
/** For each interlace method, its passes: the first pixel's x and y, and the steps across and down. */
// biome-ignore format: a table
const PASSES = [
  [[0, 0, 1, 1]],
  [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]],
];

/** The contents of all the chunks of one type, joined. */
function chunk(bytes: Buffer, type: string): Buffer {
  const parts: Buffer[] = [];
  for (let at = HEADER_END; at + 8 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    if (bytes.toString('latin1', at + 4, at + 8) !== type) continue;
    parts.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
  }
  return Buffer.concat(parts);
}

/** Undoes a row's filter in place. `step` is the distance in bytes to the pixel on the left. */
function unfilter(filter: number, row: Buffer, above: Buffer, step: number): void {
  if (filter > 4) throw new Error(`a row has filter ${filter}`);
  for (let at = 0; at < row.length; at++) {
    const [left, up, corner] = [row[at - step] ?? 0, above[at] ?? 0, above[at - step] ?? 0];
    const error = (guess: number): number => Math.abs(left + up - corner - guess);
    const paeth = [left, up, corner].reduce((best, guess) => (error(guess) < error(best) ? guess : best));
    row[at] += [0, left, up, (left + up) >> 1, paeth][filter];
  }
}

function sampleAt(row: Buffer, index: number, depth: number): number {
  if (depth === 16) return row.readUInt16BE(2 * index);
  const bit = index * depth;
  return (row[bit >> 3] >> (8 - depth - (bit & 7))) & (2 ** depth - 1);
}

/** How a pixel's samples become a colour. */
function colouring(bytes: Buffer, type: number, depth: number): (samples: number[]) => Colour {
  const [palette, clear] = [chunk(bytes, 'PLTE'), chunk(bytes, 'tRNS')];
  if (type === PALETTE) {
    return ([index]) => {
      if (3 * index + 3 > palette.length) throw new Error(`its palette has no colour ${index}`);
      const [red, green, blue] = palette.subarray(3 * index);
      return [red / 255, green / 255, blue / 255, (clear[index] ?? 255) / 255];
    };
  }
  return (samples) => {
    const levels = samples.map((sample) => sample / (2 ** depth - 1));
    const keyed =
      clear.length === 2 * samples.length && samples.every((sample, at) => sample === sampleAt(clear, at, 16));
    const opacity = samples.length % 2 === 0 ? levels[levels.length - 1] : Number(!keyed);
    return samples.length < 3 ? [levels[0], levels[0], levels[0], opacity] : [levels[0], levels[1], levels[2], opacity];
  };
}

function unpack(bytes: Buffer, width: number, height: number): Colour[][] {
  const [depth, type, , , interlace] = bytes.subarray(24);
  const [channels, depths] = TYPES[type] ?? [0, []];
  if (!depths.includes(depth) || !PASSES[interlace] || width * height === 0) throw new Error('its header is not valid');
  const colour = colouring(bytes, type, depth);
  // No picture of this size needs more: eight bytes a pixel, and a filter byte for each row of each pass.
  const data = inflateSync(chunk(bytes, 'IDAT'), { maxOutputLength: 9 * width * height });
  const pixels = Array.from({ length: height }, (): Colour[] => []);
  let at = 0;
  for (const [left, top, across, down] of PASSES[interlace]) {
    const count = Math.ceil((width - left) / across);
    const length = Math.ceil((count * channels * depth) / 8);
    let above = data.subarray(0, 0);
    for (let y = top; y < height && count > 0; y += down, at += 1 + length) {
      const row = data.subarray(at + 1, at + 1 + length);
      if (row.length < length) throw new Error('it ends too soon');
      unfilter(data[at], row, above, Math.ceil((channels * depth) / 8));
      above = row;
      for (let x = 0; x < count; x++) {
        const samples = Array.from({ length: channels }, (_, channel) => sampleAt(row, x * channels + channel, depth));
        pixels[y][left + x * across] = colour(samples);
      }
    }
  }
  return pixels;
}

/** Nothing, if these bytes do not start as a PNG does. */
export function openPng(bytes: Buffer): Png | undefined {
  if (bytes.length < HEADER_END || bytes.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE) return undefined;
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  return { width, height, pixels: () => unpack(bytes, width, height) };
}

const PITCH = 6;
const MARGIN = 12;
const COLOURS: Readonly<Record<string, readonly number[]>> = {
  ' ': [190, 205, 160],
  '.': [178, 194, 148],
  '#': [32, 44, 32],
};

/** A picture of rows of `#` (lit), `.` (dark) and spaces (no dot), as an LCD would show them. */
export function glassToPng(rows: readonly string[]): Uint8Array {
  const width = (rows[0]?.length ?? 0) * PITCH + 2 * MARGIN;
  const height = rows.length * PITCH + 2 * MARGIN;
  const data = new Uint8Array(width * height * 3);
  const dotAt = (pixel: number): number =>
    (pixel - MARGIN) % PITCH === PITCH - 1 ? -1 : Math.floor((pixel - MARGIN) / PITCH);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) data.set(COLOURS[rows[dotAt(y)]?.[dotAt(x)] ?? ' '], (y * width + x) * 3);
  }
  return encode({ width, height, data, channels: 3, depth: 8 });
}
