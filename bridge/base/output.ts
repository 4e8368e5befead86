import { randomBytes } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, renameSync, rmSync, statSync, writeSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileError, InputError } from './errors.js';

const BUFFER_BYTES = 64 * 1024;
/** UTF-8 takes at most this many bytes for one UTF-16 unit. */
const BYTES_PER_UNIT = 3;

const unfinished = new Set<OutputFile>();

function discardUnfinished(): void {
  for (const file of unfinished) file.discard();
}

/** One level at a time, since a recursive `mkdirSync` reports a read-only file system as a missing folder. */
function makeFolders(folder: string): void {
  if (existsSync(folder)) return;
  makeFolders(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another run may have made it meanwhile.
    if (!existsSync(folder)) throw error;
  }
}

/**
 * A buffered file that takes its final name only at `commit()`. Until then it is a temporary in the same folder,
 * which an error or the process's exit removes. A signal skips exit handlers, so the command line must turn each one
 * into `process.exit`.
 */
export class OutputFile {
  readonly path: string;
  private readonly target: string;
  private readonly temporary: string;
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private used = 0;
  private descriptor: number | undefined;

  constructor(path: string) {
    this.path = path;
    this.target = resolve(path);
    this.temporary = join(dirname(this.target), `.comseg-${randomBytes(8).toString('hex')}.tmp`);
    try {
      makeFolders(dirname(this.target));
      // A rename would replace a device or a pipe rather than write to it.
      const existing = statSync(this.target, { throwIfNoEntry: false });
      if (existing && !existing.isFile()) {
        const kind = existing.isDirectory() ? 'a folder' : 'not a regular file';
        throw new InputError(`cannot write it: it is ${kind}. Name a file.`, { file: path });
      }
      this.descriptor = openSync(this.temporary, 'wx');
    } catch (error) {
      throw fileError(error, 'write', path);
    }
    if (unfinished.size === 0) process.on('exit', discardUnfinished);
    unfinished.add(this);
  }

  write(text: string): void {
    if (this.makeRoom(text.length * BYTES_PER_UNIT)) this.used += this.buffer.write(text, this.used);
    else this.send(Buffer.from(text));
  }

  /** The caller may reuse `bytes` afterwards. */
  writeBytes(bytes: Uint8Array): void {
    if (this.makeRoom(bytes.length)) {
      this.buffer.set(bytes, this.used);
      this.used += bytes.length;
    } else {
      this.send(bytes);
    }
  }

  /** Gives the file its final name, replacing any older one. */
  commit(): void {
    this.flush();
    try {
      this.close();
      renameSync(this.temporary, this.target);
    } catch (error) {
      this.fail(error);
    }
    this.forget();
  }

  /** Drops what was written. It does nothing after `commit()`, so it suits a `finally` block. */
  discard(): void {
    if (!unfinished.has(this)) return;
    this.forget();
    try {
      rmSync(this.temporary, { force: true });
      this.close();
    } catch {
      // The error that led here matters more than a failure to tidy up.
    }
  }

  /** Flushes if need be. False if the buffer could never hold that much. */
  private makeRoom(bytes: number): boolean {
    if (this.used + bytes > BUFFER_BYTES || this.descriptor === undefined) this.flush();
    return bytes <= BUFFER_BYTES;
  }

  private flush(): void {
    this.send(this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  private send(bytes: Uint8Array): void {
    if (this.descriptor === undefined) throw new Error(`${this.path} is already committed or discarded`);
    try {
      for (let sent = 0; sent < bytes.length; ) sent += writeSync(this.descriptor, bytes, sent);
    } catch (error) {
      this.fail(error);
    }
  }

  private close(): void {
    const descriptor = this.descriptor;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private forget(): void {
    unfinished.delete(this);
    if (unfinished.size === 0) process.off('exit', discardUnfinished);
  }

  private fail(error: unknown): never {
    this.discard();
    throw fileError(error, 'write', this.path);
  }
}

/** Writes a whole file, creating its folders. On any failure an older file of that name is left as it was. */
export function writeFileAtomic(path: string, data: string | Uint8Array): void {
  const file = new OutputFile(path);
  if (typeof data === 'string') file.write(data);
  else file.writeBytes(data);
  file.commit();
}
