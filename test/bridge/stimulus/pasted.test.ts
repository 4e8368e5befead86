/** Scripts as people paste them from firmware and datasheets. */
import { describe, expect, it } from 'vitest';
import { formatStep, parseScript, readScript } from '../../../bridge/stimulus/script.js';
import { folderWith } from '../../support/cli.js';
import { onModel } from '../../support/model.js';

const stepsOf = (text: string) => parseScript(text, 's.lcd').steps.map(formatStep);
const shown = async (lines: string) => {
  const { glass, codes, time } = await onModel('s6a0074', `reset\ncmd 38 0C\n${lines}\n`);
  return { glass, codes, time };
};

describe('a pasted line', () => {
  it.each([
    'data 0x48, 0x69',
    'data 0x48,0x69,',
    'data {0x48, 0x69};',
    'data {\n  0x48, // H\n  0x69, /* i */\n};',
    'data(0x48, 0x69);',
    'data 48 69 // a "greeting',
    'data 48 69; a greeting',
    '; data 41\n// data 42\ndata 48 69 ; reset',
    'data 0b01001000 0B0110_1001',
    'data B01001000 01101001b',
    "data 8'h48, 8'H69",
    "data 8'b0100_1000 8'd105",
    'data $48 %01101001',
    'data x"48", X"69"',
    'text "\\x48\\x69";',
    'text "\\110i"',
    'text("\\u0048i")',
  ])('gives the same glass as the plain one: %j', async (line) => {
    const pasted = await shown(line);
    expect(pasted.codes?.[0]).toMatch(/^48 69 20/);
    expect(pasted).toEqual(await shown('data 48 69'));
  });

  it.each([
    ['delay 1.5ms', 'wait 1500us'],
    ['delay(40 us);', 'wait 40us'],
    ['wait 1,53 ms', 'wait 1530us'],
    ['wait 0,039ms', 'wait 39us'],
    ['frames 2,5', 'frames 2.5'],
    ['bits 1111_1000', 'bits 11111000'],
    ['cmd {38, 0C}', 'cmd 38 0C'],
    ['text "a;b//c{#"', 'text "a;b//c{#"'],
    ['text "\\\'\\\\\\"\\0"', 'text "\'\\\\\\"\\x00"'],
  ])('%j is %j', (pasted, plain) => {
    expect(stepsOf(pasted)).toEqual([plain]);
  });

  it('sends \\xDF as that code, and the letter after it as a letter', async () => {
    expect((await shown('text "25\\xDFC"')).codes?.[0]).toMatch(/^32 35 DF 43 20/);
  });

  it.each([
    ['text "a\\n"', /\\n is a new line/],
    ['text "\\q"', /\\q is not an escape/],
    ['text "\\400"', /\\400 is above/],
    ['cmd 38; cmd 0C', /"cmd 0C" follows a ;/],
    ['cmd(0x38); delay(5ms);', /follows a ;/],
    ['data {4, 10, 31}', /10 in braces may be hex or decimal/],
    ['data {0x48,\ncmd 01', /never closed/],
    ['data 48}', /has no \{/],
    ['data ,', /needs at least one byte/],
    ['/* two\nlines */', /does not end on its line/],
    ['cmd 00111000', /write 0b00111000/],
    ["cmd 4'h38", /is not a byte/],
    ["cmd 9'h138", /is not a byte/],
    ["cmd 8'b0011_xxxx", /is not a byte/],
    ["data 'A'", /text "Hello"/],
    ['wait 1,500us', /Write 1500 or 1.500/],
    ['delay(5)', /"5" is not a time/],
  ])('is refused by name where its meaning is in doubt: %j', (line, message) => {
    expect(() => stepsOf(`reset\n${line}`)).toThrow(/^s.lcd:2: /);
    expect(() => stepsOf(`reset\n${line}`)).toThrow(message);
  });
});

describe('a script of the first release', () => {
  it('keeps the hex bytes that look binary', () => {
    expect(stepsOf('cmd 0b 0b0 0B1 b1 01b 0b1h')).toEqual(['cmd 0B B0 B1 B1 1B B1']);
  });

  it('keeps the marks in the names of its files', () => {
    const name = 'a;b (1), {c}.lcd';
    const main = `include parts//${name}\ninclude "parts/${name}"; // twice\nimage "c:\\new\\x41.png"`;
    const folder = folderWith({ [`parts/${name}`]: 'reset', 'main.lcd': main });
    expect(readScript(`${folder}/main.lcd`).steps).toMatchObject([
      { op: 'reset' },
      { op: 'reset' },
      { file: 'c:\\new\\x41.png' },
    ]);
  });
});
