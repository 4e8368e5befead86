import { InputError, type Where } from '../../base/errors.js';
import { formatSize, LIMITS } from '../../base/limits.js';
import type { Encoding } from '../../base/text.js';
import type { Source } from './source.js';

/** Tokens are runs of bytes above this one. */
export const SPACE = 0x20;
export const LF = 0x0a;
export const CR = 0x0d;

export const FORMATS = "A trace must be a VCD, an FST, a sigrok .sr capture or a logic analyser's CSV.";

export function isWhiteSpace(byte: number): boolean {
  return byte === SPACE || (byte >= 0x09 && byte <= CR);
}

/** Where a parser stands in its file. The two line ends are counted apart, so that LF, CRLF and CR all count once. */
export class Position {
  readonly file: string;
  lineFeeds = 0;
  returns = 0;

  constructor(file: string) {
    this.file = file;
  }

  /** Takes note of a byte between tokens. */
  pass(byte: number): void {
    if (byte === LF) this.lineFeeds++;
    else if (byte === CR) this.returns++;
  }

  where(): Where {
    return { file: this.file, line: 1 + Math.max(this.lineFeeds, this.returns) };
  }

  copy(): Position {
    return Object.assign(new Position(this.file), this);
  }
}

export interface TokenParser {
  readonly position: Position;
  /** True once it wants no more. */
  readonly done: boolean;
  /**
   * Parses `bytes` up to `end`, where the last byte is never part of a token, so scanning one needs no bounds check.
   * Returns how many bytes it used; it gets the rest again, with more after them.
   */
  parse(bytes: Buffer, end: number): number;
}

/** The file as UTF-8, with no byte-order mark, from `offset` in that text on. A chunk lasts until the next. */
export async function* textChunks(source: Source, encoding: Encoding, offset: number): AsyncGenerator<Buffer> {
  if (encoding.name === 'utf-8') return yield* source.chunks(encoding.markBytes + offset, source.size, true);
  const decoder = new TextDecoder(encoding.name);
  let skip = offset;
  for await (const chunk of source.chunks(0, source.size)) {
    const text = Buffer.from(decoder.decode(chunk, { stream: true }));
    if (skip < text.length) yield text.subarray(skip);
    skip = Math.max(0, skip - text.length);
  }
}

/** Feeds whole tokens to a parser until it is done or the text ends. Returns the bytes that it did not use. */
export async function feed(chunks: AsyncIterable<Buffer>, parser: TokenParser): Promise<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const unused of feedByChunk(chunks, parser)) rest = unused;
  return rest;
}

/** As `feed`, but pauses after each chunk, and gives the bytes that are unused so far. */
export async function* feedByChunk(chunks: AsyncIterable<Buffer>, parser: TokenParser): AsyncGenerator<Buffer> {
  let window = Buffer.alloc(0);
  let held = 0;
  for await (const chunk of chunks) {
    if (held + chunk.length > window.length) window = Buffer.concat([window], 2 * (held + chunk.length));
    const before = held;
    held += chunk.copy(window, held);
    let end = held;
    while (end > before && window[end - 1] > SPACE) end--;
    const used = end > before ? parser.parse(window, end) : 0;
    window.copyWithin(0, used, held);
    held -= used;
    yield window.subarray(0, held);
    if (parser.done) return;
    if (held > LIMITS.traceItemBytes) throw itemTooLong(parser.position.where());
  }
}

/** The last bytes of a file, made fit for `parse`. */
export function terminated(rest: Buffer): Buffer {
  return Buffer.concat([rest, Buffer.of(SPACE)]);
}

export function itemTooLong(where: Where): InputError {
  const limit = formatSize(LIMITS.traceItemBytes);
  return new InputError(
    `this value or declaration is over the limit of ${limit}. Check that the file is a VCD.`,
    where,
  );
}

export function binaryData(where: Where): InputError {
  return new InputError(`this is binary data. ${FORMATS}`, where);
}
