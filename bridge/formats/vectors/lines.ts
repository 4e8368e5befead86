import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { fileError, InputError, type Where } from '../../base/errors.js';
import { formatCount, LIMITS } from '../../base/limits.js';
import { detectEncoding } from '../../base/text.js';

const BLOCK_BYTES = 256 * 1024;

/** A line that holds something: its words in lower case, without any comment. */
export interface Line extends Where {
  readonly words: readonly string[];
}

/** Opens the file for each block, so that a reader which stops early leaves nothing open. */
export function readBlock(file: string, position: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    if (!fstatSync(descriptor).isFile()) throw new InputError('vectors must be in a regular file.', { file });
    const block = Buffer.allocUnsafe(BLOCK_BYTES);
    return block.subarray(0, readSync(descriptor, block, 0, BLOCK_BYTES, position));
  } catch (error) {
    throw fileError(error, 'read', file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Streams a text file of any size, in UTF-8 or UTF-16 and with any line ends. */
export function* readLines(file: string): Generator<Line, void> {
  let block = readBlock(file, 0);
  const decoder = new TextDecoder(detectEncoding(block).name);
  let rest = '';
  let line = 0;
  const checkLength = (text: string): void => {
    if (text.length <= LIMITS.lineLength) return;
    const limit = formatCount(LIMITS.lineLength);
    throw new InputError(`the line is over the limit of ${limit} characters. Is this a vector file?`, {
      file,
      line: line + 1,
    });
  };
  for (let position = 0; ; block = readBlock(file, position)) {
    const last = block.length === 0;
    position += block.length;
    // A CR at the end of a block may be half of a CRLF.
    const texts = (rest + decoder.decode(block, { stream: !last })).toLowerCase().split(/\r\n|\n|\r(?!$)/);
    rest = last ? '' : (texts.pop() ?? '');
    for (const text of texts) {
      checkLength(text);
      line++;
      const comment = text.indexOf('#');
      const words = (comment < 0 ? text : text.slice(0, comment)).match(/\S+/g);
      if (words) yield { file, line, words };
    }
    checkLength(rest);
    if (last) return;
  }
}
