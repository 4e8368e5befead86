import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../bridge/base/errors.js';
import { LIMITS } from '../../../bridge/base/limits.js';
import { readText } from '../../../bridge/base/text.js';
import { ENCODINGS, scratch } from './fixtures.js';

const { folder, save } = scratch();
const read = (data: string | Uint8Array): string => readText(save('a.lcd', data));

describe('readText', () => {
  it.each(Object.entries(ENCODINGS))('reads %s with any line end', (_, encode) => {
    const line = fc.string({ unit: fc.constantFrom(...'ab #\t"é€Ā表😀'), maxLength: 8 }).map((text) => `cmd ${text}`);
    const property = fc.property(fc.array(line), fc.constantFrom('\n', '\r\n', '\r'), (lines, end) => {
      expect(read(encode(lines.join(end)))).toBe(lines.join('\n'));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('turns bytes of a legacy code page into U+FFFD and keeps the line end after them', () => {
    expect(read(Buffer.from('# caf\xe9\ncmd 01', 'latin1'))).toBe('# caf\uFFFD\ncmd 01');
  });

  it('names a missing file and a folder', () => {
    expect(() => readText(join(folder, 'none'))).toThrow(/none: cannot read it: there is no such file/);
    expect(() => readText(folder)).toThrow(/it is a folder/);
  });

  it('refuses binary data, with its line', () => {
    expect(() => read('reset\ncmd 01\0\n')).toThrow(/a.lcd:2: this is binary data/);
    expect(() => read(Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x10\0\0\0\x10', 'latin1'))).toThrow(/binary/);
  });

  it('holds to the limits on line length and size', () => {
    const longest = 'x'.repeat(LIMITS.lineLength);
    expect(read(longest)).toBe(longest);
    expect(() => read(`\n${longest}x`)).toThrow(/a.lcd:2: the line is over the limit of 100,000/);
    expect(() => read(Buffer.alloc(LIMITS.textFileBytes + 1, 'x\n'))).toThrow(/over the limit of 16 MiB/);
  });

  it('gives clean text or an InputError for any bytes', () => {
    const property = fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
      try {
        return !/[\r\0]/.test(read(bytes));
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});
