import { statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { fileError, InputError } from '../../base/errors.js';

const CHUNK_BYTES = 1024 * 1024;

/** The bytes of a trace, which can be read many times and from anywhere. */
export interface Source {
  /** The name that messages give. */
  readonly file: string;
  /** Infinity where it is known only once all has been read. */
  readonly size: number;
  /**
   * The bytes from `start` up to `end`, in chunks of any size. With `reuse` each may overwrite the one before, which
   * spares the garbage collector.
   */
  chunks(start: number, end: number, reuse?: boolean): AsyncIterable<Buffer>;
}

export function fileSource(file: string): Source {
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new InputError('cannot read it: it is a folder. Name a file.', { file });
    if (!stats.isFile()) throw new InputError('a trace cannot be a pipe or a device. Save it to a file.', { file });
    return { file, size: stats.size, chunks: (start, end, reuse) => fileChunks(file, start, end, reuse) };
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

async function* fileChunks(file: string, start: number, end: number, reuse = false): AsyncGenerator<Buffer> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(file);
    let buffer: Buffer | undefined;
    for (let at = start; at < end; ) {
      const length = Math.min(CHUNK_BYTES, end - at);
      if (!buffer || !reuse) buffer = Buffer.allocUnsafe(length);
      const { bytesRead } = await handle.read(buffer, 0, length, at);
      if (bytesRead === 0) return;
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  } catch (error) {
    throw fileError(error, 'read', file);
  } finally {
    await handle?.close();
  }
}

/** Joins a short run of chunks. */
export async function gather(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}
