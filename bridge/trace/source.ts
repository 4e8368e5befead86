import { createReadStream, statSync } from 'node:fs';
import { InputError } from '../files/errors.js';
import { fileError } from '../files/system-error.js';

const CHUNK_BYTES = 1024 * 1024;

/** The bytes of a trace, which can be read many times and from anywhere. */
export interface Source {
  /** The name that messages give. */
  readonly file: string;
  readonly size: number;
  /** The bytes from `start` up to `end`, in chunks of any size. */
  chunks(start: number, end: number): AsyncIterable<Buffer>;
}

export function fileSource(file: string): Source {
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new InputError('cannot read it: it is a folder. Name a file.', { file });
    if (!stats.isFile()) throw new InputError('a trace cannot be a pipe or a device. Save it to a file.', { file });
    return { file, size: stats.size, chunks: (start, end) => fileChunks(file, start, end) };
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

async function* fileChunks(file: string, start: number, end: number): AsyncGenerator<Buffer> {
  if (start >= end) return;
  try {
    yield* createReadStream(file, { start, end: end - 1, highWaterMark: CHUNK_BYTES });
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

/** Joins a short run of chunks. */
export async function gather(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}
