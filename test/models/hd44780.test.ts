/** The HD44780 against its datasheet, and the glass of a module on each character chip. */
import { describe, expect, it } from 'vitest';
import { openDut, openModel, steps } from '../../bridge/index.js';
import { comseg, scriptFile } from '../support/cli.js';
import { onModel } from '../support/model.js';

const ON = 'reset; cmd 38 0C';

async function run(script: string, bus = '6800-8') {
  const outcome = await onModel('hd44780', script.replaceAll(';', '\n'), { bus });
  const lines = outcome.text?.map((line) => line.trimEnd());
  return { ...outcome, lines, warned: outcome.warnings.map(({ rule }) => rule), read: outcome.reads.join(' ') };
}

describe.each(['6800-8', '6800-4'])('on %s', (bus) => {
  it.each([
    ['starts with one line, and off', 'reset; text "A"', ['', '']],
    ['shows only the first line until N is set', 'reset; cmd 0C; text "A"; cmd C0; text "B"', ['A', '']],
    ['needs no reset step', 'cmd 0C; text "A"', ['A', '']],
    ['starts line 2 at 40h', `${ON}; text "A"; cmd C1; text "B"`, ['A', ' B']],
    ['goes on from 27h to 40h, and from 67h to 00h', `${ON}; cmd A7; text "xB"; cmd E7; text "xA"`, ['A', 'B']],
    ['decrements', `${ON}; cmd 04 82; text "CBA"`, ['ABC', '']],
    ['shifts both lines', `${ON}; text "AB"; cmd C0; text "CD"; cmd 18`, ['B', 'D']],
    ['shifts right, and comes home', `${ON}; text "A"; cmd 1C 1C 02 1C`, [' A', '']],
    ['shifts as it writes', `${ON}; cmd 07 82; text "AB"`, ['AB', '']],
    ['moves the cursor', `${ON}; text "AB"; cmd 10; text "C"; cmd 14; text "D"`, ['AC D', '']],
    ['sets I/D when it clears', `${ON}; text "x"; cmd 04 01; text "AB"`, ['AB', '']],
    ['takes DB2 of Function Set for F', 'reset; cmd 3C 0C; text "A"', ['A', '']],
    ['has the map A00', `${ON}; data 5C 7E 7F B1 DF E4 F4 FF`, ['¥→←ｱ°µΩ█', '']],
  ])('%s', async (_, script, lines) => {
    expect(await run(script, bus)).toMatchObject({ lines, warned: [] });
  });

  it('reads AC and both RAMs', async () => {
    expect((await run(`${ON}; cmd C5; text "AB"; status; cmd C5; read 2; status`, bus)).read).toBe('47 41 42 47');
    expect((await run(`${ON}; cmd 7F; data 15 0A; cmd 7F; read 3`, bus)).read).toBe('15 0A xx');
  });
});

describe('the busy flag', () => {
  const statusAfter = async (sent: string, wait: string) => {
    const lcd = await openModel({ chip: 'hd44780' });
    const strobe = (rs: 0 | 1, rw: 0 | 1) => [
      steps.pin('rs', rs),
      steps.pin('rw', rw),
      steps.pin('e', 1),
      steps.pin('e', 0),
    ];
    await lcd.run(sent === 'data' ? steps.text('A') : steps.cmd(0x02));
    return (await lcd.run(steps.wait(wait), ...strobe(0, 1))).status[0];
  };

  // Table 6 and Figure 10. The strobe's own steps take 5 us.
  it.each([
    ['data', '30us', 0x80],
    ['data', '34us', 0x00],
    ['data', '38us', 0x01],
    ['home', '1510us', 0x80],
    ['home', '1520us', 0x00],
  ])('after %s and %s reads %i', async (sent, wait, status) => {
    expect(await statusAfter(sent, wait)).toBe(status);
  });
});

describe('the glass', () => {
  it('draws CGRAM, also at 08h, and the cursor', async () => {
    const { glass } = await run(`${ON}; cmd 48; data 11*8; cmd 80 0E; data 01 09`);
    expect([glass.length, glass[0].length]).toEqual([16, 80]);
    expect([glass[0].slice(0, 15), glass[7].slice(0, 15)]).toEqual(['#...##...#.....', '#...##...######']);
  });

  it.each([
    ['hd44780', '16x4', [0x38, 0x0c], [0x80, 0xc0, 0x90, 0xd0]],
    ['hd44780', '20x4', [0x38, 0x0c], [0x80, 0xc0, 0x94, 0xd4]],
    ['s6a0074', '20x4', [0x3c, 0x09, 0x38, 0x0c], [0x80, 0xa0, 0xc0, 0xe0]],
    ['s6a0093', '8x2', [0x0e, 0x29], [0x80, 0x90]],
  ])('on the %s has the lines of a %s', async (chip, glass, setUp, starts) => {
    const lcd = await openModel({ chip, glass });
    const texts = starts.map((_, line) => `${line}`.repeat(Number.parseInt(glass, 10)));
    await lcd.run(steps.cmd(...setUp), ...starts.flatMap((start, line) => [steps.cmd(start), steps.text(texts[line])]));
    expect(lcd.text).toEqual(texts);
  });

  it.each([
    ['hd44780', '40x4', /at most .* 80 cells/],
    ['hd44780', '4x20', /Did you mean 20x4/],
    ['hd44780', 'big', /such as 16x2/],
    ['s6a0093', '20x4', /at most 16 columns, 3 lines/],
    ['s6b0728', '16x2', /shows dots/],
  ])('on the %s cannot be %s', async (chip, glass, message) => {
    await expect(openModel({ chip, glass })).rejects.toThrow(message);
  });

  it('is given to show with --glass', async () => {
    const script = scriptFile('cmd 38 0C D4\ntext "four"');
    const { stdout } = await comseg(['show', '--chip', 'hd44780', '--glass', '20x4', '--script', script]);
    expect(stdout).toContain(`text       |${'four'.padEnd(20)}|`);
  });
});

it('has no clone', async () => {
  await expect(openDut({ chip: 'hd44780' })).rejects.toThrow(/the hd44780 has no clone/);
});
