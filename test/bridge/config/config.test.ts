import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../bridge/base/errors.js';
import { readConfig, resolveConfig } from '../../../bridge/config/config.js';
import { configJsonSchema, configSchema } from '../../../bridge/config/schema.js';
import { comseg, folderWith, ROOT } from '../../support/cli.js';
import { ENCODINGS, scratch } from '../base/fixtures.js';

const { folder, save } = scratch();
save('top.v', '');
save('font.hex', '15\n'.repeat(2048));
save('short.hex', '15\n'.repeat(1024));

const LEAST = 'chip: s6a0093\ntop: lcd\nsources: top.v\n';
const FULL = `version: 1
chip: ks0093 # café
top: Lcd
sources: ["*.v"]
language: systemverilog
roots: glbl
includes: [.]
defines: {FAST: 1, Bare: , ON: true}
parameters: {FILE: 'a"b.hex', W: 8, MASK: 8'hF0, HZ: 50_000_000}
flags: {icarus: -gspecify, verilator: [--unroll-count, 99]}
plusargs: +verbose
font: font.hex
buses: [serial, 8080-4]
pins:
    dirs: 1
clock: 2.5MHz
clocks: {Clk: 40 MHz}
resets: {Sys_n: 0}
outputs: {bits: 2, com: [0, 1, 4, 5], seg: [0, 2, 3, 5]}
ports:
    resetb: "!Rst"
    db: {in: d_in}
power_on_reset: false
tie: {Test: 0, mode: 2'b10}
waive: [double-height]
board: {vdd: 3.3}
`;

const resolved = (text: string) => resolveConfig(text, join(folder, 'c.yaml'));
function read(contents: string | Uint8Array) {
  const { locate: _, ...config } = readConfig(save('c.yaml', contents));
  return config;
}

it('reads every key', () => {
  expect(FULL.match(/^\w+/gm)).toEqual(Object.keys(configSchema.shape));
  const { chip, buses, font, ...rest } = read(FULL);
  expect([chip.name, ...buses.map(({ name }) => name)]).toEqual(['s6a0093', 'serial', '8080-4']);
  expect(font).toEqual(new Uint8Array(2048).fill(0x15));
  expect(rest).toMatchObject({
    rtl: {
      top: 'Lcd',
      sources: [join(folder, 'top.v')],
      language: 'systemverilog',
      roots: ['glbl'],
      includes: [folder],
      flags: { icarus: ['-gspecify'], verilator: ['--unroll-count', '99'] },
      defines: { FAST: '1', Bare: '', ON: '1' },
      parameters: { FILE: '"a\\042b.hex"', W: '8', MASK: "8'hF0", HZ: '50_000_000' },
    },
    plusargs: ['+verbose'],
    pins: { dirs: 1 },
    halves: [200_000, 200_000],
    clocks: { Clk: 12_500 },
    resets: { Sys_n: 0 },
    resetBy: 'pin',
    coding: { bits: 2, levels: { com: [0, 1, 4, 5], seg: [0, 2, 3, 5] } },
    ports: { resetb: '!Rst', db: { in: 'd_in' } },
    tie: { Test: '0', mode: "2'b10" },
    waive: ['double-height'],
    board: { vdd: 3.3 },
  });
});

describe('a config as people save it', () => {
  const EDITS: Record<string, (text: string) => string> = {
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    tabs: (text) => text.replaceAll('    ', '\t').replaceAll(': ', ':\t'),
    'trailing spaces': (text) => text.replaceAll('\n', '  \n'),
    'no-break spaces': (text) => text.replaceAll(': ', ':\u00A0').replaceAll('    ', '\u00A0\u00A0'),
    capitals: (text) => text.replace(/^ *\w+:|ks0093|serial|double-height|MHz/gm, (word) => word.toUpperCase()),
    'no last newline': (text) => text.trimEnd(),
    backslashes: (text) => text.replace('font.hex', '.\\font.hex'),
  };

  it.each(Object.keys(EDITS))('is the same with %s, in every encoding', (edit) => {
    const expected = read(FULL);
    for (const encode of Object.values(ENCODINGS)) expect(read(encode(EDITS[edit](FULL)))).toEqual(expected);
  });

  it('takes a legacy code page in a comment, and names it anywhere else', () => {
    expect(read(Buffer.from(FULL, 'latin1'))).toEqual(read(FULL));
    expect(() => read(Buffer.from(`${LEAST}font: café.hex`, 'latin1'))).toThrow(/c.yaml:4: .*Save the file as UTF-8/);
  });
});

describe('a mistake in a config', () => {
  it.each([
    ['bus: [serial]', /unknown key "bus". Did you mean "buses"/],
    ['board: {vddd: 3}', /Did you mean "vdd"/],
    ['ports: {db: {inn: d}}', /Did you mean "in"/],
    ['buses: [8080_8]', /Did you mean "8080-8"/],
    ['buses: []', /buses is empty/],
    ['pins: {dir: 0}', /Did you mean "dirs"/],
    ['pins: {dirs: 2}', /each level 0 or 1/],
    ['pins: {ps: 1}\nbuses: serial', /serial needs ps = 0/],
    ['waive: [double-hight]', /Did you mean "double-height"/],
    ['waive: [ddram]', /cannot be waived: the datasheet states it/],
    ['clock: fast', /not a frequency/],
    ['outputs: logik', /"logik". Write outputs: level, outputs: logic/],
    ['outputs: {bits: 1, com: [0, 1, 4], seg: [0, 2]}', /only 2 codes/],
    ['board: {vdd: "3.3"}', /"3.3" is in quotes/],
    ['ports: {resetb: !rst }', /Put it in quotes: "!rst"/],
    ['includes: [*.vh]', /quotes around a value that starts with \*/],
    ['includes: nowhere', /"nowhere" is not a folder/],
    ['font: none.hex', /no font file/],
    ['tie: {a: high}', /"high" is not a level/],
    ['defines: {A: 1, A: 2}', /"A" is given twice/],
    ['Top: other', /"top" is given twice/],
    ['defines: {A-B: 1}', /not a Verilog name/],
    ['parameters: {A: 0xFFFFFFFFFFFFFFFF}', /too large to be exact/],
    ['version: 2', /the only one that this comseg reads/],
    ['```', /Markdown/],
    [`tie: ${'['.repeat(201)}`, /limit of 200 deep/],
    [`clocks: {${Array.from({ length: 17 }, (_, index) => `c${index}: 1MHz`)}}`, /limit of 16 clocks/],
  ])('is named with its line: %s', (line, message) => {
    expect(() => resolved(LEAST + line)).toThrow(message);
    expect(() => resolved(LEAST + line)).toThrow(/c\.yaml:4: /);
  });

  it.each([
    [LEAST.replace('s6a0093', 's6a093'), /c.yaml:1: unknown chip "s6a093". Did you mean "s6a0093"/],
    [LEAST.replace('top: lcd', ''), /top is missing/],
    [LEAST.replace('top.v', 'rtl/*.v'), /c.yaml:3: no file matches/],
    [`${LEAST}font: short.hex`, /short.hex: the font can be read in 2 ways. Put the right one in a comment/],
    [`${LEAST.replace('s6a0093', 's6b0728')}font: learn`, /has no character ROM/],
    ['', /lines of `key: value`/],
  ])('exits 2 with one line and no stack trace: %#', async (text, message) => {
    const { status, stderr } = await comseg(['run', save('c.yaml', text)]);
    expect(stderr).toMatch(message);
    expect([status, stderr.trimEnd().split('\n').length]).toEqual([2, 1]);
  });

  it('lists every line that init left open, at once', async () => {
    const text = `${LEAST}outputs: FILL_IN  # level or logic\nports:\n  rs: a0\n  com: [row, FILL_IN]\n`;
    const { status, stderr } = await comseg(['run'], { cwd: folderWith({ 'comseg.yaml': text }) });
    expect(status).toBe(2);
    expect(stderr.trimEnd().split('\n').slice(1)).toEqual([
      'comseg.yaml:4: outputs: FILL_IN # level or logic',
      'comseg.yaml:7: com: [row, FILL_IN]',
    ]);
  });
});

describe('the config reader', () => {
  function givesConfigOrAdvice(text: string) {
    try {
      expect(resolved(text).buses.length).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect((error as Error).message).toMatch(/\.(yaml|hex)/);
      expect((error as Error).message).not.toContain('Write undefined');
    }
  }

  it('gives a config or an InputError after any edit', () => {
    const pieces = fc.constantFrom(
      ...':-[]{},"\'!&*#|>?%@\n\t ',
      '\n---\n',
      '<<: ',
      '&a ',
      '*a',
      '!!set ',
      '"\\0"',
      '',
    );
    const edit = fc.tuple(fc.nat(FULL.length), fc.nat(6), pieces);
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) =>
      givesConfigOrAdvice(
        edits.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), FULL),
      ),
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('gives a config or an InputError for any value under any key', () => {
    const odd = fc.constantFrom(
      '\0',
      'a\0*',
      '',
      '/',
      { constructor: 1 },
      { db: {} },
      { toString: 0 },
      [[]],
      ['top.v/x'],
    );
    const keys = fc.constantFrom(...Object.keys(configSchema.shape), 'constructor');
    const property = fc.property(keys, fc.oneof(fc.jsonValue({ maxDepth: 2 }), odd), (key, value) =>
      givesConfigOrAdvice(JSON.stringify({ chip: 's6a0093', top: 'lcd', sources: 'top.v', [key]: value })),
    );
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

it('ships a JSON Schema that is up to date: `make generated` remakes it', () => {
  const shipped = readFileSync(join(ROOT, 'bridge/config/comseg.schema.json'), 'utf8');
  expect(shipped).toBe(configJsonSchema());
  expect(JSON.parse(shipped)).toMatchObject({ required: ['chip', 'top', 'sources'], additionalProperties: false });
});

it('has every key in the manual', () => {
  const manual = readFileSync(join(ROOT, 'docs/config.md'), 'utf8');
  for (const key of Object.keys(configSchema.shape)) expect(manual).toContain(`| \`${key}\` |`);
});
