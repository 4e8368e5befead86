import fc from 'fast-check';
import { InputError } from '../../../../bridge/base/errors.js';

/** Overwrites a few bytes of a file, mostly with ones that mean something in it. */
export const damage: fc.Arbitrary<(file: Uint8Array) => Buffer> = fc
  .array(fc.tuple(fc.noBias(fc.nat()), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('#$b01x \n\0')))), {
    minLength: 1,
    maxLength: 4,
  })
  .map((edits) => (file) => {
    const bytes = Buffer.from(file);
    for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
    return bytes;
  });

/** The result, or the message of an InputError. Any other error is a crash, and is thrown. */
export async function outcome<T>(attempt: Promise<T>): Promise<T | string> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
