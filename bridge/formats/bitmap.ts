import { readFileSync, statSync } from 'node:fs';
import { fileError, InputError } from '../base/errors.js';
import { formatSize, LIMITS } from '../base/limits.js';
import { type Colour, openPng } from './png.js';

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

/** Whether the colour, laid over white, is darker than mid-grey. */
function isDark([red, green, blue, opacity]: Colour): boolean {
  return opacity * (1 - (0.299 * red + 0.587 * green + 0.114 * blue)) > 0.5;
}

/** Reads a PNG of at most the given size. Its dark pixels are the lit dots. */
export function readBitmap(file: string, maxWidth: number, maxHeight: number): Bitmap {
  const png = openPng(readBytes(file));
  if (!png) throw new InputError('it is not a PNG file. Save the picture as a PNG', { file });
  const { width, height } = png;
  if (width > maxWidth || height > maxHeight) {
    const fix = `Crop or scale it to at most ${maxWidth} x ${maxHeight}`;
    throw new InputError(`it is ${width} x ${height}. ${fix}`, { file });
  }
  try {
    const pixels = png.pixels();
    return { width, height, lit: (x, y) => isDark(pixels[y][x]) };
  } catch (error) {
    throw new InputError(`it is damaged (${(error as Error).message}). Save the picture as a PNG again`, { file });
  }
}
