/** An error on its way from one thread to another, which would otherwise lose its class. */
import { InputError, ToolError } from './errors.js';

export type ErrorParcel = Pick<Error, 'message' | 'stack'> & { readonly kind: 'input' | 'tool' | 'bug' };

export function packError(error: unknown): ErrorParcel {
  const { message, stack } = error as Error;
  if (error instanceof InputError) return { kind: 'input', message };
  return { kind: error instanceof ToolError ? 'tool' : 'bug', message, stack };
}

export function unpackError({ kind, message, stack }: ErrorParcel): Error {
  if (kind === 'input') return new InputError(message);
  return kind === 'tool' ? new ToolError(message) : Object.assign(new Error(message), { stack });
}
