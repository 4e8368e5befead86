import { readFileSync, statSync } from 'node:fs';
import { convertIndexedToRgb, decode } from 'fast-png';
import { InputError } from '../files/errors.js';
import { formatSize, LIMITS } from '../files/limits.js';
import { fileError } from '../files/system-error.js';

export interface Bitmap {
  readonly width: number;
  readonly height: number;
  lit(x: number, y: number): boolean;
}

function readBytes(file: string): Buffer {
  try {
    const stat = statSync(file);
    if (!stat.isFile() || stat.size > LIMITS.textFileBytes) {
      throw new InputError(`it is not a file of at most ${formatSize(LIMITS.textFileBytes)}. Name a PNG`, { file });
    }
    return readFileSync(file);
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

/** Reads a PNG of at most the given size. A dot is lit where the picture, laid over white, is darker than mid-grey. */
export function readBitmap(file: string, maxWidth: number, maxHeight: number): Bitmap {
  const bytes = readBytes(file);
  const notPng = (why: string): InputError => new InputError(`${why}. Save the picture as a PNG`, { file });
  if (bytes.length < 24 || bytes.toString('latin1', 1, 4) !== 'PNG') throw notPng('it is not a PNG file');
  // The size is taken from the header, so that a huge picture is refused before it is unpacked.
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (width > maxWidth || height > maxHeight) {
    throw new InputError(`it is ${width} x ${height}. Crop or scale it to at most ${maxWidth} x ${maxHeight}`, {
      file,
    });
  }
  try {
    return { width, height, lit: dotsOf(decode(bytes)) };
  } catch (error) {
    throw notPng(`it cannot be decoded (${(error as Error).message})`);
  }
}

function dotsOf(png: ReturnType<typeof decode>): Bitmap['lit'] {
  const data = png.palette && png.channels === 1 ? convertIndexedToRgb(png) : png.data;
  const indexed = data !== png.data;
  const channels = indexed ? (png.palette?.[0].length ?? 3) : png.channels;
  const depth = indexed ? 8 : png.depth;
  const full = 2 ** depth - 1;
  const sample = (x: number, y: number, channel: number): number => {
    if (depth >= 8) return data[(y * png.width + x) * channels + channel];
    const bit = x * depth;
    return (data[y * Math.ceil((png.width * depth) / 8) + (bit >> 3)] >> (8 - depth - (bit & 7))) & full;
  };
  return (x, y) => {
    const colour = (channels < 3 ? [0, 0, 0] : [0, 1, 2]).map((channel) => sample(x, y, channel));
    const keyed = !indexed && png.transparency?.every((value, channel) => value === colour[channel]);
    const alpha = keyed ? 0 : channels % 2 === 0 ? sample(x, y, channels - 1) / full : 1;
    const grey = (0.299 * colour[0] + 0.587 * colour[1] + 0.114 * colour[2]) / full;
    return alpha * (1 - grey) > 0.5;
  };
}
