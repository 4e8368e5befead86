/** Traces that must be unpacked first: gzip as it is read, and FST by GTKWave's converter. */
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../base/errors.js';
import { formatSize, LIMITS } from '../../base/limits.js';
import { Child, needTool, onExit } from '../../base/processes.js';
import { makeTemporaryFolder } from '../../base/temporary.js';
import { fileSource, type Source } from './source.js';

const CHUNK_BYTES = 256 * 1024;
/** An FST's header block, before any signal or value. */
const FST_HEADER_BYTES = 330;

async function* gunzip(packed: Source, start: number, end: number): AsyncGenerator<Buffer> {
  const { file } = packed;
  // Either stream's error reaches the loop below.
  const unpacked = pipeline(
    Readable.from(packed.chunks(0, packed.size)),
    createGunzip({ chunkSize: CHUNK_BYTES }),
    () => undefined,
  );
  let at = 0;
  try {
    for await (const chunk of unpacked as AsyncIterable<Buffer>) {
      if (at + chunk.length > start) yield chunk.subarray(Math.max(start - at, 0), Math.min(end - at, chunk.length));
      at += chunk.length;
      if (at >= end) return;
      if (at > LIMITS.captureBytes) {
        const limit = formatSize(LIMITS.captureBytes);
        throw new InputError(`it unpacks to over the limit of ${limit}. Record a shorter trace.`, { file });
      }
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
    throw new InputError('the gzip data is damaged or cut off. Pack or copy the trace again.', { file });
  }
}

/** The text inside a gzip file. Its size is not known, and each read starts again from the top. */
export function gzipSource(packed: Source): Source {
  return { file: packed.file, size: Infinity, chunks: (start, end) => gunzip(packed, start, end) };
}

/** The VCD that fst2vcd makes of an FST, in a temporary file that lasts until this process ends. */
export async function fstSource({ file, size }: Source, wrapped: boolean): Promise<Source> {
  const damaged = (why: string): InputError =>
    new InputError(`fst2vcd cannot read this FST file${why}. Let the simulation finish, and record it again.`, {
      file,
    });
  if (!wrapped && size <= FST_HEADER_BYTES) throw damaged(', which ends within its header');
  const tool = needTool('fst2vcd');
  const folder = makeTemporaryFolder('comseg-fst-');
  onExit(() => rmSync(folder, { recursive: true, force: true }));
  const vcd = join(folder, 'trace.vcd');
  const converter = new Child(tool, ['--fstname', resolve(file), '--output', vcd]);
  const { code } = await converter.exited;
  if (code !== 0) throw damaged(converter.output ? ` (${converter.output.split('\n')[0]})` : '');
  return { ...fileSource(vcd), file };
}
