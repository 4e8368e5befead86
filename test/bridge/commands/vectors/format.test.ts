import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../../bridge/base/errors.js';
import { findChip } from '../../../../bridge/base/names.js';
import type { Change } from '../../../../bridge/formats/vectors/format.js';
import { readVectors } from '../../../../bridge/formats/vectors/reader.js';
import { VectorWriter } from '../../../../bridge/formats/vectors/writer.js';
import { FROZEN, FROZEN_TEXT, replaced, vectorFile } from './support.js';

const chip = findChip('s6a0093');
const read = (file: string) => [...readVectors(file).changes].map(({ line: _, ...change }) => change);

function write(changes: Change[]) {
  const parts: string[] = [];
  const writer = new VectorWriter(
    { write: (part) => parts.push(part) },
    { chip, bus: chip.buses[0], halves: [50, 50] },
  );
  for (const change of changes) writer.add(change);
  return parts.join('');
}

/** A scan that shows these states, 100 ps apart. A negative one is a change of DB instead. */
function scan(states: number[]): Change[] {
  const changes = states.map((state, index): Change => {
    const time = 100 * (index + 1);
    if (state < 0) return { kind: 'db', time, pattern: '01xzzzzz' };
    return { kind: 'show', time, com: '4'.repeat(26), seg: state.toString(6).padEnd(80, 'x'), on: state % 5 > 0 };
  });
  return [{ kind: 'in', time: 0, pins: 0 }, ...changes, { kind: 'end', time: 100 * states.length + 5 }];
}

describe('writing and reading back', () => {
  it('keeps every change, whatever repeats', () => {
    const cycles = fc.array(fc.tuple(fc.array(fc.integer({ min: -1, max: 6 })), fc.nat(6)));
    const property = fc.property(cycles, (parts) => {
      const changes = scan(parts.flatMap(([cycle, times]) => Array(times).fill(cycle).flat()));
      expect(read(vectorFile(write(changes)))).toEqual(changes);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it.each([
    ['a scan longer than the history', (index: number) => index % 17, 140_000, /^again 17 139983$/m],
    ['more states than there may be names', (index: number) => index, 66_000, /^forget$/m],
  ])('keeps %s', (_, state, length, line) => {
    const changes = scan(Array.from({ length }, (_, index) => state(index)));
    const text = write(changes);
    expect(line.test(text)).toBe(true);
    const key = (change: Change) => (change.kind === 'show' ? `${change.time} ${change.seg}` : change.kind);
    expect(read(vectorFile(text)).map(key).join() === changes.map(key).join()).toBe(true);
  });
});

describe('files as people save them', () => {
  it.each([
    ['CRLF', FROZEN_TEXT.replaceAll('\n', '\r\n')],
    ['CR', FROZEN_TEXT.replaceAll('\n', '\r')],
    ['a byte-order mark', `\uFEFF${FROZEN_TEXT}`],
    ['UTF-16', Buffer.from(`\uFEFF${FROZEN_TEXT}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(FROZEN_TEXT, 'utf16le').swap16()],
    ['tabs and trailing spaces', FROZEN_TEXT.replaceAll(' ', '\t').replaceAll('\n', '  \n')],
    ['capitals', FROZEN_TEXT.toUpperCase()],
    ['no last newline', FROZEN_TEXT.trimEnd()],
    ['a legacy code page in a comment', Buffer.from(`# caf\xe9\n${FROZEN_TEXT}`, 'latin1')],
  ])('reads %s', (_, text) => {
    expect(read(vectorFile(text))).toEqual(read(FROZEN));
  });

  it('counts a CRLF once when a block ends inside it', () => {
    const file = vectorFile(`#${'\r\n'.repeat(200_000)}wrong`);
    expect(() => read(file)).toThrow(`${file}:200001:`);
  });
});

describe('damage', () => {
  it.each([
    ['comseg-vectors 1', 'comseg-vectors 3', /:2: .*version 2 of the format, not "3"/],
    ['0000022022 x*70', '0000022022 u*70', /"u\*70" is not levels. Write 0 to 5, d or x/],
    ['comseg-vectors 1', 'reset', /:2: this is not a vector file/],
    ['chip s6a0093', 'chip s6a0039', /:3: .*s6a0093/],
    ['bus 6800-8', 'buss 6800-8', /:4: .*"?bus\b/],
    ['bus 6800-8', '', /:8: the header has no bus line/],
    [/half-periods \d+/, 'half-periods 0', /:5: "0" is not a half period/],
    [' dirs=0', '', /:8: .*Add dirs/],
    ['resetb=0', 'reset=0', /:9: .*resetb/],
    ['resetb=0', 'resetb=2', /:9: .*resetb=0 or resetb=1/],
    ['+2000015', '+2000010', /:9: this line falls at 2000010 ps/],
    ['+2000015', `+${'9'.repeat(30)}5`, /:9: .*limit of 9,000 s/],
    ['5*26', '5*25', /:10: this gives 25 levels, but the s6a0093 has 26 com pins/],
    ['5*26', '7*26', /:10: "7\*26" is not levels/],
    ['seg all5 5*80', 'com all5 5*26', /:11: .*defined twice/],
    ['show all5 all5', 'show all5 all6', /:12: no seg line above defines "all6"/],
    ['+641382235', '+641382236', /:12: this show falls at/],
    ['db 01001000', 'db 48', /eight characters/],
    [/again \d+/, 'again 999', /reaches back 999 show lines/],
    [/again .*/, 'again 1 1000001', /1 to 1,000,000/],
    [/ end\n/, ' end\n+10 in rs=1\n', /after the `end` line/],
    ['bus 6800-8', `bus ${'8'.repeat(100_000)}`, /:4: the line is over the limit/],
  ])('refuses %s made wrong (%#)', (from, to, message) => {
    expect(() => read(vectorFile(replaced(FROZEN_TEXT, from, to)))).toThrow(message);
  });

  it('refuses a file that is cut short anywhere', () => {
    const property = fc.property(fc.nat(FROZEN_TEXT.trimEnd().length - 1), (length) => {
      expect(() => read(vectorFile(FROZEN_TEXT.slice(0, length)))).toThrow(InputError);
    });
    fc.assert(property, { seed: 2, numRuns: 150, examples: [[0], [FROZEN_TEXT.lastIndexOf('+')]] });
  });

  it('reads any other damage to the end, or refuses it by name', () => {
    const property = fc.property(fc.nat(FROZEN_TEXT.length), fc.nat(12), fc.string(), (at, cut, text) => {
      const file = vectorFile(FROZEN_TEXT.slice(0, at) + text + FROZEN_TEXT.slice(at + cut));
      let last: unknown;
      try {
        last = read(file).at(-1)?.kind;
      } catch (error) {
        last = error instanceof InputError && error.message.startsWith(file) ? 'refused' : error;
      }
      expect(['end', 'refused']).toContain(last);
    });
    fc.assert(property, { seed: 3, numRuns: 200 });
  });
});
