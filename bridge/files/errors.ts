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
