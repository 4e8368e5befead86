import { pipeline } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { InputError, quoted } from '../../base/errors.js';
import { formatSize, LIMITS } from '../../base/limits.js';
import { gather, type Source } from './source.js';

// Signatures, lengths and field offsets follow PKWARE's APPNOTE, section 4.3.
const LOCAL = { signature: 0x04034b50, length: 30 };
const CENTRAL = { signature: 0x02014b50, length: 46 };
const END = { signature: 0x06054b50, length: 22 };
const END_64 = { signature: 0x06064b50, length: 56 };
const LOCATOR_64 = { signature: 0x07064b50, length: 20 };
const EXTRA_64 = 1;
/** A 32-bit field holds this when its value is in the Zip64 extra field. */
const SEE_EXTRA = 0xffffffff;
const LONGEST_COMMENT = 0xffff;
const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED = 1;
const CHUNK_BYTES = 256 * 1024;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export interface ZipMember {
  readonly name: string;
  /** Unpacked. A member that yields more is refused as soon as it does. */
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
  readonly method: number;
  readonly encrypted: boolean;
  readonly crc: number;
}

function damaged({ file }: Source, how: string): InputError {
  return new InputError(`the capture is damaged: ${how}. Copy or save it again.`, { file });
}

async function readAt(source: Source, start: number, length: number): Promise<Buffer> {
  const bytes = start + length <= source.size ? await gather(source.chunks(start, start + length)) : undefined;
  if (bytes?.length !== length) throw damaged(source, 'part of it is missing');
  return bytes;
}

function holds(bytes: Buffer, at: number, record: typeof END): boolean {
  return at >= 0 && at + record.length <= bytes.length && bytes.readUInt32LE(at) === record.signature;
}

function readUInt64(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

async function readDirectory(source: Source): Promise<Buffer> {
  const tailLength = Math.min(source.size, LOCATOR_64.length + END.length + LONGEST_COMMENT);
  const tail = await readAt(source, source.size - tailLength, tailLength);
  let at = tail.length - END.length;
  while (at >= 0 && !holds(tail, at, END)) at--;
  if (at < 0) throw damaged(source, 'its end is cut off');
  let [length, start] = [tail.readUInt32LE(at + 12), tail.readUInt32LE(at + 16)];
  if (holds(tail, at - LOCATOR_64.length, LOCATOR_64)) {
    const end = await readAt(source, readUInt64(tail, at - LOCATOR_64.length + 8), END_64.length);
    if (!holds(end, 0, END_64)) throw damaged(source, 'its directory is lost');
    [length, start] = [readUInt64(end, 40), readUInt64(end, 48)];
  }
  if (length > LIMITS.traceHeaderBytes) {
    throw damaged(source, `its directory is over the limit of ${formatSize(LIMITS.traceHeaderBytes)}`);
  }
  return readAt(source, start, length);
}

/** Replaces each value that defers to the Zip64 extra field, which holds them in the order given. */
function widen(values: number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== EXTRA_64) at += 4 + extra.readUInt16LE(at + 2);
  at += 4;
  return values.map((value) => {
    if (value !== SEE_EXTRA || at + 8 > extra.length) return value;
    at += 8;
    return readUInt64(extra, at - 8);
  });
}

/** The members of a zip file, by name. */
export async function listZip(source: Source): Promise<Map<string, ZipMember>> {
  const directory = await readDirectory(source);
  const members = new Map<string, ZipMember>();
  for (let at = 0; at < directory.length; ) {
    if (!holds(directory, at, CENTRAL)) throw damaged(source, 'its directory is garbled');
    const entry = directory.subarray(at);
    const nameEnd = CENTRAL.length + entry.readUInt16LE(28);
    const extraEnd = nameEnd + entry.readUInt16LE(30);
    const name = entry.toString('utf8', CENTRAL.length, nameEnd);
    const narrow = [24, 20, 42].map((field) => entry.readUInt32LE(field));
    const [size, packedSize, offset] = widen(narrow, entry.subarray(nameEnd, extraEnd));
    const encrypted = (entry.readUInt16LE(8) & ENCRYPTED) !== 0;
    at += extraEnd + entry.readUInt16LE(32);
    if (at > directory.length || members.has(name)) throw damaged(source, 'its directory is garbled');
    const [method, crc] = [entry.readUInt16LE(10), entry.readInt32LE(16)];
    members.set(name, { name, size, packedSize, offset, method, encrypted, crc });
  }
  return members;
}

function updateCrc(previous: number, bytes: Buffer): number {
  let crc = ~previous;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc;
}

/** Unpacks a member chunk by chunk, and checks its length and checksum. */
export async function* unzip(source: Source, member: ZipMember): AsyncGenerator<Buffer> {
  const name = quoted(member.name);
  if (member.encrypted || (member.method !== STORED && member.method !== DEFLATED)) {
    const message = `${name} is encrypted, or packed in a way that sigrok does not use. Save the capture again.`;
    throw new InputError(message, { file: source.file });
  }
  const local = await readAt(source, member.offset, LOCAL.length);
  const start = member.offset + LOCAL.length + local.readUInt16LE(26) + local.readUInt16LE(28);
  if (!holds(local, 0, LOCAL) || start + member.packedSize > source.size) throw damaged(source, `${name} is lost`);
  const packed = source.chunks(start, start + member.packedSize);
  // An error in the pipeline also ends the loop below, so its callback has nothing to do.
  const chunks: AsyncIterable<Buffer> =
    member.method === STORED ? packed : pipeline(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
  let size = 0;
  let crc = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > member.size) throw damaged(source, `${name} unpacks to more than its stated size`);
      crc = updateCrc(crc, chunk);
      yield chunk;
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damaged(source, `${name} does not unpack`) : error;
  }
  if (size !== member.size || crc !== member.crc) throw damaged(source, `${name} fails its checksum`);
}
