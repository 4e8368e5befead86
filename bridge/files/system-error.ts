import { InputError, located, ToolError } from './errors.js';

/** Faults that another path would cure. Any other is the machine's. */
const PATH_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  ENOTDIR: 'part of its path is a file, not a folder. Check the path.',
  EEXIST: 'part of its path is a file, not a folder. Check the path.',
  EACCES: 'permission denied. Check the permissions of the file and its folders.',
  EPERM: 'permission denied. Check the permissions of the file and its folders.',
  EROFS: 'the file system is read-only. Choose another folder.',
  ELOOP: 'its symbolic links form a loop. Check the path.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
  ERR_INVALID_ARG_VALUE: 'it is not a valid path. Check the path.',
};

const MACHINE_FAULTS: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space, or choose another folder.',
  EDQUOT: 'the disk quota is used up. Free some space, or choose another folder.',
  EFBIG: 'it is larger than this system allows (see ulimit -f).',
  EMFILE: 'too many files are open (see ulimit -n).',
};

/** Turns a failure of node:fs into an error that names the file and the fix. Any other error comes back as it is. */
export function fileError(error: unknown, action: 'read' | 'write', file: string): unknown {
  if (!(error instanceof Error)) return error;
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (code === undefined) return error;
  if (code in PATH_FAULTS) return new InputError(`cannot ${action} it: ${PATH_FAULTS[code]}`, { file });
  if (syscall === undefined) return error;
  return new ToolError(located(`cannot ${action} it: ${MACHINE_FAULTS[code] ?? error.message}`, { file }));
}
