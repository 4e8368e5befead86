import type { Mismatch } from './types.js';

/** The design differs from the model. The message is the report that `comseg run` prints. */
export class MismatchError extends Error {
  override readonly name: string = 'MismatchError';

  constructor(
    message: string,
    readonly mismatches: readonly Mismatch[],
  ) {
    super(message);
  }
}
