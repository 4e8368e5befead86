import { encode } from 'fast-png';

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
