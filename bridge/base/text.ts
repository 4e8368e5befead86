import { closeSync, openSync, readSync } from 'node:fs';
import { fileError, InputError } from './errors.js';
import { formatCount, formatSize, LIMITS } from './limits.js';
export interface Encoding {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be';
  /** The length of the byte-order mark, or 0. */
  readonly markBytes: number;
}

const SNIFFED_BYTES = 4096;

/** Tells a text file's encoding from its first bytes. */
export function detectEncoding(head: Uint8Array): Encoding {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return { name: 'utf-8', markBytes: 3 };
  if (head[0] === 0xff && head[1] === 0xfe) return { name: 'utf-16le', markBytes: 2 };
  if (head[0] === 0xfe && head[1] === 0xff) return { name: 'utf-16be', markBytes: 2 };
  // With no mark, UTF-16 shows by the zero beside each ASCII character. UTF-8 text has no zeros at all.
  let little = 0;
  let big = 0;
  const pairs = Math.min(head.length, SNIFFED_BYTES) >> 1;
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [head[2 * pair], head[2 * pair + 1]];
    if (second === 0 && isAsciiText(first)) little++;
    if (first === 0 && isAsciiText(second)) big++;
  }
  // One stray zero in a longer UTF-8 file must not pass for UTF-16.
  if (Math.max(little, big) < Math.max(Math.min(pairs, 2), pairs / 16, 1)) return { name: 'utf-8', markBytes: 0 };
  return { name: little >= big ? 'utf-16le' : 'utf-16be', markBytes: 0 };
}

function isAsciiText(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || byte === 0x09 || byte === 0x0a || byte === 0x0d;
}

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
