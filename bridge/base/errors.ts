import type { Where } from '../../models/steps.js';

export type { Where };

/** Bad usage or input. The message says what to change, and is shown with no stack trace. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  readonly exitCode: number = 2;

  constructor(message: string, where?: Where) {
    super(where ? located(message, where) : message);
  }
}

/** A simulator, a tool or the machine failed, hung or ended early. Shown with no stack trace. */
export class ToolError extends Error {
  override readonly name: string = 'ToolError';
  readonly exitCode: number = 3;
}

/** `file:line: message`, the form that editors can jump to. */
export function located(message: string, { file, line }: Where): string {
  return `${file}${line === undefined ? '' : `:${line}`}: ${message}`;
}

/** A piece of a user's file, made short and printable for a message. */
export function quoted(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 60)}...` : text;
  return `"${shown.replace(/[\p{Cc}\p{Cf}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)}"`;
}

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
