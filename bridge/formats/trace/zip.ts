import { pipeline, Readable } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import crc32 from 'crc-32';
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from 'yauzl';
import { InputError, quoted } from '../../base/errors.js';
import { formatSize, LIMITS } from '../../base/limits.js';
import type { Source } from './source.js';

const STORED = 0;
const DEFLATED = 8;
/** The fixed part of a member's entry in the directory (PKWARE's APPNOTE, 4.3.12). */
const ENTRY_BYTES = 46;
const CHUNK_BYTES = 256 * 1024;

export interface ZipMember {
  readonly name: string;
  /** Unpacked. A member that yields more is refused as soon as it does. */
  readonly size: number;
  readonly zip: ZipFile;
  readonly entry: Entry;
}

class SourceReader extends RandomAccessReader {
  constructor(private readonly source: Source) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    const { size } = this.source;
    return Readable.from(this.source.chunks(Math.min(start, size), Math.min(end, size)));
  }
}

function damaged({ file }: Source, how: string): InputError {
  return new InputError(`the capture is damaged: ${how}. Copy or save it again.`, { file });
}

/** Puts an error of yauzl's or zlib's in the user's terms. */
function asDamage(error: unknown, source: Source, how: string): InputError {
  return error instanceof InputError ? error : damaged(source, how);
}

async function readDirectory(source: Source, zip: ZipFile): Promise<Map<string, ZipMember>> {
  const members = new Map<string, ZipMember>();
  let bytes = 0;
  for await (const entry of zip.eachEntry()) {
    bytes += ENTRY_BYTES + entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
    if (bytes > LIMITS.traceHeaderBytes) {
      throw damaged(source, `its directory is over the limit of ${formatSize(LIMITS.traceHeaderBytes)}`);
    }
    const name = entry.fileNameRaw.toString('utf8');
    if (members.has(name)) throw damaged(source, 'its directory is garbled');
    members.set(name, { name, size: entry.uncompressedSize, zip, entry });
  }
  return members;
}

/** The members of a zip file, by name. */
export async function listZip(source: Source): Promise<Map<string, ZipMember>> {
  const options = { autoClose: false, decodeStrings: false };
  const zip = await fromRandomAccessReaderPromise(new SourceReader(source), source.size, options).catch((error) => {
    throw asDamage(error, source, 'its end is cut off or garbled');
  });
  return readDirectory(source, zip).catch((error) => {
    throw asDamage(error, source, 'its directory is garbled');
  });
}

/** yauzl's own stream would unpack 16 KiB at a time, with a trip to the thread pool for each. */
async function unpacked(source: Source, { zip, entry }: ZipMember): Promise<AsyncIterable<Buffer>> {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const packed = source.chunks(fileDataStart, fileDataStart + entry.compressedSize);
  if (entry.compressionMethod === STORED) return packed;
  // An error in the pipeline also ends the loop that reads it, so its callback has nothing to do.
  return pipeline(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
}

/** Unpacks a member chunk by chunk, and checks its length and its checksum, which yauzl does not. */
export async function* unzip(source: Source, member: ZipMember): AsyncGenerator<Buffer> {
  const { entry } = member;
  const name = quoted(member.name);
  if (entry.isEncrypted() || ![STORED, DEFLATED].includes(entry.compressionMethod)) {
    const message = `${name} is encrypted, or packed in a way that sigrok does not use. Save the capture again.`;
    throw new InputError(message, { file: source.file });
  }
  let size = 0;
  let crc = 0;
  try {
    for await (const chunk of await unpacked(source, member)) {
      size += chunk.length;
      if (size > member.size) throw damaged(source, `${name} unpacks to more than its stated size`);
      crc = crc32.buf(chunk, crc);
      yield chunk;
    }
  } catch (error) {
    throw asDamage(error, source, `${name} does not unpack`);
  }
  if (size !== member.size || crc >>> 0 !== entry.crc32) throw damaged(source, `${name} fails its checksum`);
}
