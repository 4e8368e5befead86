import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../bridge/base/errors.js';
import { findChip } from '../../../bridge/base/names.js';
import { compile } from '../../../bridge/stimulus/compile.js';
import { formatStep, parseScript, readScript } from '../../../bridge/stimulus/script.js';
import type { Step } from '../../../models/steps.js';
import { comseg, comsegJson, scriptFile } from '../../support/cli.js';
import { ENCODINGS, scratch } from '../base/fixtures.js';

const { save } = scratch();
const bare = (steps: readonly Step[]) =>
  JSON.parse(JSON.stringify(steps, (key, value) => (key === 'where' ? undefined : value)));
const parse = (text: string) => bare(parseScript(text, 's.lcd').steps);
const check = async (text: string, chip = 's6a0093') => compile(parseScript(text, 's.lcd').steps, findChip(chip));

const EVERY_STEP = `version 1
reset # café
cmd 15 0x0e 27h
data 20*64 1f
text "a # \\"b\\""
read 3
status
wait 1.5 ms
wait 7 clocks
frames 2.5
pin dirs 1
clock external
host timing tight
deselected data 41
cut 5 cmd 80
bits 1111 10
repeat 2
  read
end
`;

it('reads every step', () => {
  expect(parse(EVERY_STEP)).toEqual([
    { op: 'reset' },
    { op: 'cmd', bytes: [0x15, 0x0e, 0x27] },
    { op: 'data', bytes: [0x20, 0x1f], repeats: [64, 1] },
    { op: 'text', text: 'a # "b"' },
    { op: 'read', count: 3 },
    { op: 'status' },
    { op: 'wait', picoseconds: 1.5e9 },
    { op: 'clocks', count: 7 },
    { op: 'frames', count: 2.5 },
    { op: 'pin', name: 'dirs', level: 1 },
    { op: 'clock', source: 'external' },
    { op: 'host', style: { timing: 'tight' } },
    { op: 'deselected', step: { op: 'data', bytes: [0x41] } },
    { op: 'cut', count: 5, step: { op: 'cmd', bytes: [0x80] } },
    { op: 'bits', bits: '111110' },
    { op: 'repeat', count: 2, steps: [{ op: 'read', count: 1 }] },
  ]);
});

it('includes a file from beside the script, and refuses a loop', () => {
  save('a part.lcd', 'cmd 01');
  expect(bare(readScript(save('s.lcd', 'include a part.lcd\ninclude "a part.lcd"')).steps)).toEqual(
    parse('cmd 01\ncmd 01'),
  );
  expect(() => readScript(save('s.lcd', '\ninclude s.lcd'))).toThrow(/s.lcd:2: .*includes itself/);
  expect(() => readScript(save('s.lcd', '\ninclude none.lcd'))).toThrow(/s.lcd:2: .*none.lcd.*no such file/);
});

describe('a script as people save it', () => {
  const outsideText = (change: (line: string) => string) => (text: string) => text.replace(/^(?!text).*$/gm, change);
  const EDITS: Record<string, (text: string) => string> = {
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    tabs: outsideText((line) => `\t${line.replaceAll(' ', '\t')}`),
    'trailing spaces': (text) => text.replaceAll('\n', '  \n'),
    capitals: outsideText((line) => line.toUpperCase()),
    'no last newline': (text) => text.trimEnd(),
  };

  it.each(Object.keys(EDITS))('is the same with %s, in every encoding', (edit) => {
    for (const encode of Object.values(ENCODINGS))
      expect(bare(readScript(save('s.lcd', encode(EDITS[edit](EVERY_STEP)))).steps)).toEqual(parse(EVERY_STEP));
  });

  it('takes a legacy code page in a comment, and names it in text', () => {
    expect(bare(readScript(save('s.lcd', Buffer.from(EVERY_STEP, 'latin1'))).steps)).toEqual(parse(EVERY_STEP));
    expect(() => readScript(save('s.lcd', Buffer.from('text "é"', 'latin1')))).toThrow(/s.lcd:1: .*as UTF-8/);
  });

  it('shows the same through the command, with its accents composed or not', async () => {
    const text = 'cmd 0E 80\r\ndata 20*32\r\ncmd 80\r\ntext "cafe\u0301"\r\ncmd 29\r\nframes 3';
    const script = save('é s.lcd', ENCODINGS['UTF-16 LE with a mark'](text));
    const { json } = await comsegJson(['show', '--chip', 's6a0093', '--script', script]);
    expect(json.text[0].trimEnd()).toBe('café');
  });
});

describe('a mistake in a script', () => {
  it.each([
    ['frame 3', /unknown step "frame". Did you mean "frames"/],
    ['cmd 100', /"100" is not a byte/],
    ['cmd', /needs at least one byte/],
    ['data 20*1F', /"1F" is not a count/],
    ['text Hello', /straight double quotes/],
    ['text “Hello”', /straight double quotes/],
    ['text "a€"', /no character "€" \(U\+20AC\)/],
    ['wait 20', /"20" is not a time/],
    ['pin dir 1', /Did you mean "dirs"/],
    ['pin osc 1', /osc is a clock/],
    ['host timing tite', /Known: normal, tight, slow/],
    ['bits 102', /only 0 and 1/],
    ['cut 3 reset', /unknown transfer "reset"/],
    ['reset now', /one word too many/],
    ['image a.png', /shows characters/],
    ['repeat 2', /has no `end`/],
    ['end', /has no `repeat`/],
    ['version 2', /Upgrade/],
    ['data 00*1000001', /limit of 1,000,000/],
    ['repeat 1000001\nend', /limit of 1,000,000/],
    [`data${' 00*1000000'.repeat(17)}`, /limit of 16,777,216 bytes/],
    ['wait 9001s', /0 to 9,000 s/],
    ['repeat 1000000\nrepeat 1000\nreset\nend\nend', /limit of 1,000,000,000 steps/],
  ])('is named with its line: %s', async (line, message) => {
    await expect(check(`reset\n${line}`)).rejects.toThrow(message);
    await expect(check(`reset\n${line}`)).rejects.toThrow(/^s\.lcd:2: /);
  });

  it('is refused past the limits on nesting and on steps, and not before', () => {
    const nested = (depth: number) => `${'repeat 1\n'.repeat(depth - 1)}reset\n${'end\n'.repeat(depth - 1)}`;
    expect(parse(nested(200))).toHaveLength(1);
    expect(() => parse(nested(201))).toThrow(/s.lcd:201: nested over the limit of 200/);
    expect(() => parse('reset\n'.repeat(1_000_001))).toThrow(/s.lcd:1000001: over the limit of 1,000,000 steps/);
  });

  it.each([
    ['s6a0093', 'rset', [], /test.lcd:1: unknown step "rset". Did you mean "reset"/],
    ['s6a0074', 'text "é"', [], /test.lcd:1: the s6a0074 has no character "é"/],
    ['s6b0728', 'text "a"', [], /has no characters/],
    ['s6a0093', 'wait 5000s\nwait 5000s', [], /test.lcd:2: .*limit of 9,000 s/],
    ['s6a0093', 'reset', ['--bus', 'seriel'], /Did you mean "serial"/],
    ['s6a093', 'reset', [], /Did you mean "s6a0093"/],
  ])('exits 2 with one line and no stack trace: %s, %j %j', async (chip, text, flags, message) => {
    const { status, stderr } = await comseg(['show', '--chip', chip, '--script', scriptFile(text), ...flags]);
    expect(stderr).toMatch(message);
    expect([status, stderr.trimEnd().split('\n').length]).toEqual([2, 1]);
  });
});

describe('the script reader', () => {
  const count = fc.integer({ min: 2, max: 1_000_000 });
  const transfer = fc.oneof(
    fc.record({ op: fc.constantFrom('cmd', 'data'), bytes: fc.array(fc.nat(255), { minLength: 1 }) }),
    fc.record({
      op: fc.constant('data'),
      bytes: fc.tuple(fc.nat(255), fc.nat(255)),
      repeats: fc.tuple(count, fc.nat(2)),
    }),
    fc.record({ op: fc.constant('text'), text: fc.string({ unit: fc.constantFrom(...'a é#"\\*\t') }) }),
    fc.record({ op: fc.constantFrom('read'), count }),
    fc.record({ op: fc.constant('bits'), bits: fc.stringMatching(/^[01]{1,40}$/) }),
  );
  const single = fc.oneof(
    transfer,
    fc.record({ op: fc.constant('wait'), picoseconds: fc.maxSafeNat() }),
    fc.record({ op: fc.constantFrom('clocks', 'frames'), count }),
    fc.record({ op: fc.constant('cut'), count, step: transfer }),
    fc.record({ op: fc.constant('deselected'), step: transfer }),
  );
  const step = fc.oneof(single, fc.record({ op: fc.constant('repeat'), count, steps: fc.array(single) }));

  it('reads back any steps that were written', () => {
    const property = fc.property(fc.array(step), (steps) => {
      expect(parse((steps as Step[]).map(formatStep).join('\n'))).toEqual(steps);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('gives steps, or an InputError with a line, for any words', async () => {
    const word = fc.oneof(
      {
        arbitrary: fc.constantFrom(...EVERY_STEP.split(/ +|(\n)/).filter(Boolean), 'constructor', '#:', '*', '-1'),
        weight: 9,
      },
      fc.string({ unit: 'binary', maxLength: 3 }),
    );
    const property = fc.asyncProperty(fc.array(word, { maxLength: 6 }), (words) =>
      check(words.join(' ')).then(
        Array.isArray,
        (error) => error instanceof InputError && /^s\.lcd:\d+: /.test(error.message),
      ),
    );
    await fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
