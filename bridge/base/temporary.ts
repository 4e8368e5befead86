/** The system's folder for temporary files, and errors that say when it or another folder is at fault. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ToolError } from './errors.js';

/** More than a compiler that ran out of room is likely to have freed by removing its own files. */
const PROBE_BYTES = 2 * 1024 * 1024;

const FAULTS: Readonly<Record<string, string>> = {
  ENOSPC: 'is on a disk that is full',
  EDQUOT: 'is over its disk quota',
  ENOENT: 'does not exist',
  ENOTDIR: 'is not a folder',
  EROFS: 'is read-only',
  EACCES: 'is read-only',
};

/** `TMPDIR` may be relative, and tools run in other folders than ours. */
export const temporaryRoot = (): string => resolve(tmpdir());

function folderFault(error: unknown, folder: string, role: string, variable: string): ToolError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const fault = FAULTS[code] ?? `cannot be written to (${message})`;
  return new ToolError(`${role} ${folder} ${fault}. Mend that, or set ${variable} to another folder`);
}

/** Makes a folder that only this user can enter. */
export function makeTemporaryFolder(prefix: string, root = temporaryRoot()): string {
  try {
    return mkdtempSync(join(root, prefix));
  } catch (error) {
    throw folderFault(error, root, 'the temporary folder', 'TMPDIR');
  }
}

/** Throws if a folder takes no more files. Call it after a tool has failed, since tools tend to blame their input. */
export function checkRoom(folder: string, role: string, variable: string): void {
  let probe: string | undefined;
  try {
    probe = mkdtempSync(join(folder, 'comseg-room-'));
    writeFileSync(join(probe, 'probe'), Buffer.alloc(PROBE_BYTES));
  } catch (error) {
    throw folderFault(error, folder, role, variable);
  } finally {
    if (probe !== undefined) rmSync(probe, { recursive: true, force: true });
  }
}
