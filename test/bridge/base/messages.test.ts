import { describe, expect, it } from 'vitest';
import { fileError, InputError, quoted, ToolError } from '../../../bridge/base/errors.js';
import { unknownName } from '../../../bridge/base/names.js';

describe('errors', () => {
  it('put the file and the line first', () => {
    expect(new InputError('bad', { file: 'a.lcd', line: 3 }).message).toBe('a.lcd:3: bad');
    expect(new InputError('bad', { file: 'a.lcd' }).message).toBe('a.lcd: bad');
    expect(new InputError('bad').message).toBe('bad');
  });

  it('carry their exit status', () => {
    expect([new InputError('').exitCode, new ToolError('').exitCode]).toEqual([2, 3]);
  });

  it('quote text short and printable', () => {
    expect(quoted('a\x1b[2J')).toBe('"a\\u{1b}[2J"');
    expect(quoted('x'.repeat(1000))).toBe(`"${'x'.repeat(60)}..."`);
  });

  it.each([
    ['EACCES', InputError, 'permission denied'],
    ['EROFS', InputError, 'read-only'],
    ['ENOSPC', ToolError, 'the disk is full'],
    ['EIO', ToolError, 'raw text'],
  ])('explain %s', (code, kind, words) => {
    const error = fileError(Object.assign(new Error('raw text'), { code, syscall: 'write' }), 'write', 'out.vcd');
    expect(error).toBeInstanceOf(kind);
    expect((error as Error).message).toMatch(new RegExp(`^out.vcd: cannot write it: .*${words}`));
  });

  it('do not pass a bug off as a file fault', () => {
    const bug = new TypeError('oops');
    expect(fileError(bug, 'read', 'a')).toBe(bug);
  });
});

describe('unknownName', () => {
  const known = ['6800-4', '6800-8', 'serial', 'sources'];

  it('suggests the nearest name and lists all', () => {
    expect(unknownName('bus', '6800_8', known)).toBe(
      'unknown bus "6800_8". Did you mean "6800-8"? Known: 6800-4, 6800-8, serial, sources',
    );
  });

  it.each(['SERIAL', 'seiral', 'serail', 'ser', 'serials'])('takes %s for serial', (slip) => {
    expect(unknownName('bus', slip, known)).toContain('Did you mean "serial"?');
  });

  it.each(['i2c', '', 'z'.repeat(100_000)])('makes no wild guess (%#)', (word) => {
    expect(unknownName('bus', word, known)).not.toContain('Did you mean');
  });

  it('shortens a long list', () => {
    const ports = Array.from({ length: 100 }, (_, index) => `p${index}`);
    expect(unknownName('port', 'clock', ports)).toMatch(/p39 and 60 more$/);
  });
});
