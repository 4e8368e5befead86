import { closeSync, openSync, readSync } from 'node:fs';
import { detectEncoding } from './encoding.js';
import { InputError } from './errors.js';
import { formatCount, formatSize, LIMITS } from './limits.js';
import { fileError } from './system-error.js';

const BLOCK_BYTES = 64 * 1024;

/** Counts as it reads, since a pipe has no size to ask for. */
function readBytes(path: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const block = Buffer.allocUnsafe(BLOCK_BYTES);
    const blocks: Buffer[] = [];
    for (let total = 0; total <= LIMITS.textFileBytes; ) {
      const count = readSync(descriptor, block);
      if (count === 0) return Buffer.concat(blocks);
      blocks.push(Buffer.from(block.subarray(0, count)));
      total += count;
    }
  } catch (error) {
    throw fileError(error, 'read', path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  const limit = formatSize(LIMITS.textFileBytes);
  throw new InputError(`the file is over the limit of ${limit}. Check that it is the right one.`, { file: path });
}

function checkLines(text: string, file: string): void {
  const zero = text.indexOf('\0');
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    if (zero >= 0 && zero < end) {
      throw new InputError('this is binary data, not text. Save the file as UTF-8 or UTF-16 text.', { file, line });
    }
    if (end - start > LIMITS.lineLength) {
      const limit = formatCount(LIMITS.lineLength);
      throw new InputError(`the line is over the limit of ${limit} characters. Split it.`, { file, line });
    }
    start = end + 1;
  }
}

/**
 * Reads a user's small text file, in UTF-8 or UTF-16, with or without a byte-order mark. Every line end becomes LF.
 * Bytes of a legacy code page become U+FFFD, which is harmless in a comment; a parser refuses it anywhere else.
 */
export function readText(path: string): string {
  const bytes = readBytes(path);
  // The decoder drops the byte-order mark.
  const text = new TextDecoder(detectEncoding(bytes).name).decode(bytes).replace(/\r\n?/g, '\n');
  checkLines(text, path);
  return text;
}
