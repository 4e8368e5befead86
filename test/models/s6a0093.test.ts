import { describe, expect, it } from 'vitest';
import { EXTERNAL_CLOCK } from '../../models/pins.js';
import { type Options, onModel } from '../support/model.js';

const CHIPS = ['s6a0093', 'st7093'];
const BUSES = ['6800-8', '6800-4', '8080-8', '8080-4', 'serial'];

/** Steps may be separated by semicolons here. */
const run = (steps: string, options?: Options, chip = 's6a0093') => onModel(chip, steps.replaceAll(';', '\n'), options);
const reads = async (...args: Parameters<typeof run>) => (await run(...args)).reads.join(' ');
const warned = async (...args: Parameters<typeof run>) => (await run(...args)).warnings.map(({ rule }) => rule);
const lines = async (...args: Parameters<typeof run>) => (await run(...args)).text?.map((line) => line.trimEnd());
const glass = async (...args: Parameters<typeof run>) => (await run(...args)).glass;

/** One cell's five SEG pins on some COM pins. */
const cell = (rows: readonly string[], column: number, first = 0, count = 8) =>
  rows.slice(first, first + count).map((row) => row.slice(5 * column, 5 * column + 5));

const CLEAR = 'cmd 80; data 20*64; cmd C0; data 00*64; cmd 40; data 00*16';
/** KS0093, Initializing by Instruction. */
const INITIALIZE = `reset; cmd 11 50; data 08; cmd 0E 27; ${CLEAR}; wait 20ms; cmd 29`;
const NUMBERED = `${INITIALIZE}; cmd 80; text "one"; cmd 90; text "two"; cmd A0; text "three"; cmd B0; text "four"`;
/** Table 6, pattern 4, as code 03h in the first cell. */
const PATTERN = `${INITIALIZE}; cmd D8; data 0E 15 1B 15 0E 1F 1F 1F; cmd 80; data 03`;
const PATTERN_DOTS = ['.###.', '#.#.#', '##.##', '#.#.#', '.###.', '#####', '#####', '#####'];
const SHOW = 'frames 3';

describe.each(CHIPS)('the flows of the datasheet on the %s', (chip) => {
  it.each(BUSES)('starts up on %s', async (bus) => {
    const outcome = await run(`${INITIALIZE}; cmd 80; text "Hello"; ${SHOW}`, { bus }, chip);
    expect(outcome).toMatchObject({ text: ['Hello'.padEnd(16), ' '.repeat(16)], warnings: [] });
  });

  it('sleeps with nothing lit and no supply, and wakes with its RAM and modes', async () => {
    const asleep = `${NUMBERED}; cmd 15 19 28 0D 20; ${SHOW}`;
    const outcome = await run(asleep, {}, chip);
    expect(outcome.glass.join('')).not.toContain('#');
    expect(outcome.supply).toMatchObject({ vout: 0, levels: [0, 0, 0, 0, 0, 0] });
    expect(await lines(`${asleep}; cmd 0E 27; wait 20ms; cmd 29; ${SHOW}`, {}, chip)).toEqual(['two', 'three', 'four']);
  });
});

describe("Rockbox's driver, on the serial bus with the clock idling high", () => {
  const START = `host idle high; reset; cmd 11 50; data 08; cmd 0E 27; ${CLEAR}; cmd 29 50; data 01`;
  const TEXT = `${START}; cmd 80; text "Top"; cmd 90; text "Bottom"`;
  const serial = { bus: 'serial' };

  it('leaves the glass blank and on, with lines at 80h and 90h', async () => {
    expect((await glass(`${START}; ${SHOW}`, serial)).join('')).not.toContain('#');
    expect(await lines(`${TEXT}; ${SHOW}`, serial)).toEqual(['Top', 'Bottom']);
  });

  it('doubles line 1 and hides line 2 with 09h', async () => {
    const plain = await glass(`${TEXT}; ${SHOW}`, serial);
    const doubled = await glass(`${TEXT}; cmd 09; ${SHOW}`, serial);
    expect(doubled.slice(0, 16)).toEqual(plain.slice(0, 8).flatMap((row) => [row, row]));
  });
});

describe('the frame frequency', () => {
  it.each([
    ['10', 16 * 17, 27_200],
    ['14', 16 * 25, 40_000],
  ])('is 100 Hz after Function Set %sh', async (code, clocks, hertz) => {
    const start = `reset; cmd ${code} 0E 29; frames 4`;
    const [before, after] = [await run(start), await run(`${start}; frames 100`)];
    const seconds = (after.time - before.time) / 1e12;
    expect(seconds).toBeCloseTo(1, 3);
    expect(Math.abs(after.tally.edges - before.tally.edges - 2 * 100 * clocks)).toBeLessThanOrEqual(1);
    expect((100 * clocks) / seconds / hertz).toBeCloseTo(1, 3);
  });

  it("follows the ST7093's 160 kHz oscillator", async () => {
    expect((await run('wait 1s', {}, 'st7093')).tally.edges / 2 / 160_000).toBeCloseTo(1, 3);
  });
});

describe('the picture', () => {
  it.each([
    ['15 18', 'one two three'],
    ['15 19', 'two three four'],
    ['15 1A', 'three four one'],
    ['15 1B', 'four one two'],
    ['1B', 'four one'],
    ['09', 'one'],
    ['0A', 'one two'],
    ['15 09 1B', 'four one'],
    ['15 0A', 'one two'],
    ['15 0B', 'one two three'],
  ])('after %s has the lines %s (Figures 10 to 16)', async (codes, expected) => {
    expect(await lines(`${NUMBERED}; cmd ${codes}; ${SHOW}`)).toEqual(expected.split(' '));
  });

  it('shows CGRAM only with CG = 1 (Table 6)', async () => {
    expect(cell(await glass(`${PATTERN}; ${SHOW}`), 0)).toEqual(PATTERN_DOTS);
    expect(cell(await glass(`${PATTERN}; cmd 10; ${SHOW}`), 0)).not.toEqual(PATTERN_DOTS);
  });

  it('shows CGRAM for code 0Bh on the ST7093 alone', async () => {
    expect(cell(await glass(`${PATTERN} 0B; ${SHOW}`, {}, 'st7093'), 1)).toEqual(PATTERN_DOTS);
    expect(cell(await glass(`${PATTERN} 0B; ${SHOW}`), 1)).not.toEqual(PATTERN_DOTS);
  });

  it('puts the top row on COM16 or COM24 with S = 1 (Table 9)', async () => {
    expect(cell(await glass(`${PATTERN}; cmd 13; ${SHOW}`), 0, 8)).toEqual(PATTERN_DOTS.toReversed());
    expect(cell(await glass(`${PATTERN}; cmd 17; ${SHOW}`), 0, 16)).toEqual(PATTERN_DOTS.toReversed());
  });

  it('puts icons S1, S7 and S80 on both COMI pins, and mirrors them with DIRS = 1 (Tables 7 and 8)', async () => {
    const steps = `${INITIALIZE}; cmd 4F; data 01 F0 08; ${SHOW}`;
    const icons = `#.....#${'.'.repeat(72)}#`;
    expect((await glass(steps)).slice(24)).toEqual([icons, icons]);
    expect((await glass(steps, { pins: { dirs: 1 } }))[24]).toBe([...icons].reverse().join(''));
  });

  it('underlines the cell at AC, and nothing while AC is elsewhere', async () => {
    expect(cell(await glass(`${INITIALIZE}; cmd 2D 92; ${SHOW}`), 2, 14, 2)).toEqual(['.....', '#####']);
    for (const address of ['A2', 'C2', '42', '50']) {
      expect((await glass(`${INITIALIZE}; cmd 2D ${address}; ${SHOW}`)).join('')).not.toContain('#');
    }
  });

  it('inverts the cell for half a second in each second, only with both C and B', async () => {
    const top = async (code: string, wait: string) =>
      cell(await glass(`${PATTERN}; cmd 80 ${code}; wait ${wait}`), 0)[0];
    expect([await top('2F', '400ms'), await top('2F', '600ms'), await top('2F', '1100ms')]).toEqual([
      '.###.',
      '#...#',
      '.###.',
    ]);
    expect(await top('2B', '600ms')).toBe('.###.');
  });
});

describe('reads', () => {
  it.each([
    ['a dummy comes first', 'cmd 80; data 41 42; cmd 80; read 3', 'xx 41 42'],
    ['the dummy moves AC', 'cmd 80; read 1; data 41; cmd 81; read 2', 'xx xx 41'],
    ['a write makes the next one a dummy', 'cmd 80; data 41 42 43; cmd 80; read 1; data 44; read 2', 'xx xx 43'],
    ['other instructions keep the pipeline', 'cmd 80; data 41; cmd 02; read 1; cmd 00 19; status; read 1', 'xx xx 41'],
    ['00h follows 7Fh', 'cmd FF; data 15 41; cmd FF; read 3', 'xx x5 41'],
    ['icon address 00h follows 0Fh', 'cmd 4F; data 03 07; cmd 40; read 2', 'xx x7'],
    ['EV keeps AC', 'cmd 50; data 01 02; read 2', 'xx x2'],
    ['reset clears EV and keeps RAM', 'data 41; cmd 50; data 07; reset; read 2; cmd 50; read 2', 'xx 41 xx x0'],
    ['RAM never written is unknown', 'cmd 80; read 2', 'xx xx'],
    ['reserved icon addresses are unknown', 'cmd 51; read 2', 'xx xx'],
    [
      'a write after a read at EV loses ICONRAM',
      'cmd 40; data 03; cmd 50; read 1; data 00; cmd 40; read 2',
      'xx xx xx',
    ],
    ['but not DDRAM', 'data 41; cmd 50; read 1; data 00; cmd 80; read 2', 'xx xx 41'],
    ['an undefined code loses the RAM', 'data 41; cmd 01; reset; read 2', 'xx xx'],
  ])('%s', async (_, steps, expected) => {
    expect(await reads(`reset; ${steps}`)).toBe(expected);
  });

  it('give AC for an instruction read on the ST7093 alone', async () => {
    const steps = 'reset; cmd A5; status; data 41; status; cmd 4A; status';
    expect(await reads(steps)).toBe('xx xx xx');
    expect(await reads(steps, {}, 'st7093')).toBe('x5 x6 xA');
  });

  it.each([
    ['s6a0093', [0xa, 0x5]],
    ['st7093', [0x5, 0xa]],
  ])('carry 5Ah in the nibble order of the %s', async (chip, expected) => {
    const nibbles = new Map<number, number>();
    const probe: Options['probe'] = {
      inputs: (_pins, _time, drive) => void (drive.required && nibbles.set(drive.window, drive.value >> 4)),
    };
    await run('reset; data 5A; cmd 80; read 2', { bus: '8080-4', probe }, chip);
    expect([...nibbles.values()]).toEqual(expected);
  });

  it('cannot count on an ST7093 write that reset cut short', async () => {
    const steps = 'reset; data 41 42; pin resetb 0; wait 10us; pin resetb 1; wait 10us; read 3';
    expect(await reads(steps)).toBe('xx 41 42');
    expect(await reads(steps, {}, 'st7093')).toBe('xx 41 xx');
  });
});

describe('a waiver leaves unknown', () => {
  it.each([
    ['reset-defaults', 's6a0093', '6800-8', 'data 41; cmd 45 02; read 2'],
    ['reset-defaults', 's6a0093', '6800-8', 'data 41; cmd 45; reset; read 2'],
    ['reset-defaults', 'st7093', '6800-8', 'data 41; cmd 85; reset; read 2'],
    ['nibble-order', 'st7093', '6800-4', 'data 41; cmd 80; read 2'],
    ['icon-wrap', 'st7093', '6800-8', 'cmd 40; data 01; cmd 4F; read 3'],
    ['sleep-access', 's6a0093', '6800-8', 'data 41; cmd 80 0D; read 2'],
    ['sleep-access', 's6a0093', '6800-8', 'cmd 0D; data 41; cmd 0E 80; read 2'],
    ['sleep-access', 's6a0093', '6800-8', 'data 41; cmd 0D 80 0E; read 2'],
    ['sleep-access', 'st7093', '6800-8', 'cmd 81 0D; status'],
    ['cgram-off', 's6a0093', '6800-8', 'cmd 11 C0; data 01; cmd 10 C0; read 2'],
    ['cgram-off', 'st7093', '6800-8', 'cmd C0; data 01; cmd 11 C0; read 2'],
    ['volume-read', 'st7093', '6800-8', 'cmd 50; data 01; read 2'],
    ['nop', 'st7093', '6800-8', 'data 41; cmd 00 80; read 2'],
  ])('what %s rules on the %s with %s: %s', async (rule, chip, bus, steps) => {
    expect(await reads(`reset; ${steps}`, { bus }, chip)).toMatch(/1$/);
    expect(await reads(`reset; ${steps}`, { bus, waive: [rule] }, chip)).toMatch(/xx$/);
  });
});

describe('a waiver still requires', () => {
  it.each([
    ['sleep-access', 's6a0093', 'RAM and AC through a sleep', 'data 41; cmd 80 0D 20 0E 27; read 2'],
    ['sleep-access', 's6a0093', 'the bytes beside one written asleep', 'data 41; cmd 0D; data 42; cmd 0E 80; read 2'],
    ['cgram-off', 's6a0093', 'the write that it states', 'cmd C0; data 01; cmd 11 C0; read 2'],
    ['cgram-off', 'st7093', 'CGRAM that is used with CG = 1', 'cmd 11 C0; data 01; cmd 10 11 C0; read 2'],
    ['volume-read', 'st7093', 'ICONRAM', 'cmd 40; data 01; cmd 40; read 2'],
  ])('with %s on the %s, %s', async (rule, chip, _what, steps) => {
    expect(await reads(`reset; ${steps}`, { waive: [rule] }, chip)).toMatch(/1$/);
  });

  const compared = async (steps: string, rule: string, chip = 's6a0093') => {
    const share = async (waive: string[]) =>
      (await run(`${INITIALIZE}; ${steps}; frames 30`, { waive }, chip)).tally.required;
    return (await share([rule])) / (await share([]));
  };

  it("the LS and BS that the ST7093's reset list names", async () => {
    const steps = 'cmd 19 1D; reset; cmd 0E 29';
    expect(await compared(steps, 'reset-defaults', 'st7093')).toBe(1);
    expect(await compared(steps, 'reset-defaults')).toBeLessThan(0.5);
  });

  it('a serial byte that is whole, and not one that a deselect cuts short', async () => {
    const locked = async (steps: string, waive: string[]) =>
      (await run(`reset; ${steps}; cmd 0E 29; frames 4`, { bus: 'serial', waive }, 'st7093')).tally.locked > 0;
    expect(await locked('cut 8 cmd 80', ['serial-deselect'])).toBe(true);
    expect(await locked('cut 3 cmd 80', ['serial-deselect'])).toBe(false);
    expect(await locked('cut 3 cmd 80', [])).toBe(true);
  });

  it('the lines above a wrap', async () => {
    expect(await compared('cmd 1A', 'line-wrap')).toBe(1);
    // Eight of the 17 lines lose their 80 SEG pins, of 106 pins in all.
    expect(await compared('cmd 1B', 'line-wrap')).toBeCloseTo(1 - (8 * 80) / (17 * 106), 1);
  });

  it('a register that was changed during sleep, once it is set again', async () => {
    expect(await compared('cmd 0D 19 0E', 'sleep-access')).toBeLessThan(0.5);
    expect(await compared('cmd 0D 19 0E 19', 'sleep-access')).toBeCloseTo(1);
  });
});

describe('the external clock', () => {
  /** Whether CK runs at the end. */
  async function runs(steps: string) {
    const words: number[] = [];
    const { warnings } = await run(`reset; ${steps}`, { probe: { inputs: (pins) => void words.push(pins) } });
    expect(warnings).toEqual([]);
    return (words[words.length - 1] & EXTERNAL_CLOCK) !== 0;
  }

  it('is held still by the host while OS = 1 (Table 3)', async () => {
    expect(await runs('clock external; cmd 0C')).toBe(true);
    expect(await runs('clock external; cmd 18 0E')).toBe(false);
    expect(await runs('clock external; cmd 0E; cmd 0C')).toBe(true);
    expect(await runs('clock external; cmd 0E; reset')).toBe(true);
    expect(await runs('clock external; cmd 0E; clock internal; cmd 0C')).toBe(false);
  });

  it('leaves COM and SEG open if a script starts it all the same', async () => {
    const { tally } = await run('reset; cmd 0E; clock external; cmd 29; frames 4');
    expect(tally.locked).toBe(0);
  });
});

describe('warnings', () => {
  it.each([
    ['cmd 01', 'undefined-code'],
    ['cmd 07', 'undefined-code'],
    ['cmd 30', 'undefined-code'],
    ['cmd 60', 'undefined-code'],
    ['cmd 51; data 00', 'address-range'],
    ['cut 1 data 41; cut 1 read 1', 'nibble-order'],
    ['pin resetb 0; wait 5us; pin resetb 1', 'reset-pulse'],
    ['cmd 0E 26', 'power-combination'],
    ['cut 1 status; read 1', 'nibble-order'],
    ['cmd 0E; clock external', 'clock-source'],
    ['cmd 0E 29; frames 3; cmd 0C; frames 3', 'dc'],
  ])('%s draws %s', async (steps, rule) => {
    expect(await warned(`reset; ${steps}`, { bus: '6800-4' })).toEqual([rule]);
  });
});

describe('the voltages', () => {
  const ON = 'reset; cmd 0E 27';
  const near = (volts: number[]) => volts.map((level) => expect.closeTo(level, 3));

  it('are 7.2 V from the converter, and fifths or quarters of V0 (Table 3)', async () => {
    expect((await run(ON)).supply).toMatchObject({ vout: 7.2, levels: near([5, 4, 3, 2, 1, 0]), duty: 17 });
    const quarter = (await run(`${ON} 1D 14`)).supply;
    expect(quarter).toMatchObject({ levels: near([5, 3.75, 2.5, 2.5, 1.25, 0]), duty: 25 });
  });

  it('need the oscillator for the converter, and CK will not do (Power Control Set, note)', async () => {
    const { supply, warnings } = await run('reset; clock external; cmd 27');
    expect(supply.vout).toBe(0);
    expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringMatching(/oscillator off/));
  });

  it('fall by 1/150 with each step of EV, from VREF or VEXT (equations 3 and 4)', async () => {
    const steps = `${ON} 50; data 0F`;
    expect((await run(steps)).supply.levels?.[0]).toBeCloseTo(4.5);
    const board = { ra: 1e6, rb: 2e6, ref: 1, vext: 1.8 };
    expect((await run(steps, { board })).supply.levels?.[0]).toBeCloseTo(4.86);
  });

  it('give a lit dot 1.553 V and a dark one 1.213 V RMS at 5 V, 1/5 bias and 1/17 duty', async () => {
    const { rmsLit, rmsDark } = (await run(ON)).supply;
    expect([rmsLit, rmsDark]).toEqual(near([1.553, 1.213]));
  });

  it.each([
    ['s6a0093', { rb: 2.25e6 }, ['rating']],
    ['st7093', { rb: 2.25e6 }, []],
    ['s6a0093', { vdd: 5 }, []],
    ['s6a0093', { vdd: 5.5 }, ['rating']],
    ['st7093', { vdd: 5 }, ['rating']],
  ])('are held to the ratings of the %s with %o', async (chip, board, expected) => {
    expect(await warned(ON, { board }, chip)).toEqual(expected);
  });
});
