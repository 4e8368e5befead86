/** The S6A0074's model against its datasheet, and against what public drivers send. */
import { describe, expect, it } from 'vitest';
import type { Probe } from '../../bridge/scoreboard/probe.js';
import { hex, range } from '../../models/format.js';
import { E, RS, RW } from '../../models/pins.js';
import { run } from '../support/s6a0074.js';

/** The lines as the datasheet prints them, with `_` before the character that the cursor underlines. */
async function shown(script: string, ie: number) {
  const { text = [], glass } = await run(script, { ie });
  return text.map((line, index) => {
    const underline = glass[8 * index + 8].indexOf('#####');
    return (underline < 0 ? line : `${line.slice(0, underline / 5)}_${line.slice(underline / 5)}`).trimEnd();
  });
}

describe('Example of Instruction and Display Correspondence', () => {
  // biome-ignore format: a table
  const LOW = [
    ['2',  'cmd 30',  ''],
    ['3',  'cmd 0E',  '_'],
    ['4',  'cmd 06',  '_'],
    ['5',  'data 53', 'S_'],
    ['6',  'data 41', 'SA_'],
    ['7',  'data 4D', 'SAM_'],
    ['8',  'data 53', 'SAMS_'],
    ['9',  'data 55', 'SAMSU_'],
    ['10', 'data 4E', 'SAMSUN_'],
    ['11', 'data 47', 'SAMSUNG_'],
    ['12', 'cmd 14',  'SAMSUNG _'],
    ['13', 'cmd 07',  'SAMSUNG _'],
    ['14', 'data 53', 'AMSUNG S_'],
    ['15', 'data 36', 'MSUNG S6_'],
    ['16', 'data 41', 'SUNG S6A_'],
    // Step 17 stands for two writes, so the pictures printed for 17 to 20 are one shift short. That of 21 is right.
    ['17', 'data 30', 'UNG S6A0_'],
    ['17', 'data 30', 'NG S6A00_'],
    ['18', 'data 37', 'G S6A007_'],
    ['19', 'data 33', ' S6A0073_'],
    ['20', 'cmd 10',  ' S6A007_3'],
    ['21', 'data 34', 'S6A0074_'],
    ['22', 'cmd 02',  '_SAMSUNG S6A0074'],
    ['23', 'cmd 01',  '_'],
  ];

  it('IE low, step by step', async () => {
    let script = 'reset';
    for (const [step, sent, line] of LOW) {
      script += `;${sent}`;
      expect(await shown(script, 0), `step ${step}`).toEqual([line]);
    }
  });

  const THREE = ['SAMSUNG', 'S6A0074', 'LCD DRIVER'];
  const HOME = ['_SAMSUNG', 'S6A0074', 'LCD DRIVER', '& CONTROLLER'];
  type Step = readonly [number, string, readonly string[]];
  /** One step for each character, on the line below `above`. */
  const typed = (first: number, above: string[], line: string): Step[] =>
    [...line].map((character, at) => [
      first + at,
      `data ${hex(character.charCodeAt(0))}`,
      [...above, `${line.slice(0, at + 1)}_`, '', '', ''].slice(0, 4),
    ]);
  // biome-ignore format: a table
  const HIGH: Step[] = [
    [2,  'cmd 3C', ['', '']],
    [3,  'cmd 09', ['', '', '', '']],
    [4,  'cmd 38', ['', '', '', '']],
    [5,  'cmd 0E', ['_', '', '', '']],
    ...typed(6, [], 'SAMSUNG'),
    [13, 'cmd A0', ['SAMSUNG', '_', '', '']],
    ...typed(14, ['SAMSUNG'], 'S6A0074').map(([step, ...rest]): Step => [Math.min(step, 19), ...rest]),
    [20, 'cmd C0', ['SAMSUNG', 'S6A0074', '_', '']],
    ...typed(21, ['SAMSUNG', 'S6A0074'], 'LCD DRIVER'),
    [31, 'cmd E0', [...THREE, '_']],
    ...typed(32, THREE, '& CONTROLLER'),
    [44, 'cmd 3A', [...THREE, '& CONTROLLER_']],
    [45, 'cmd 3C', [...THREE, '& CONTROLLER_']],
    [46, 'cmd 18', [...THREE, '& CONTROLLER_']],
    [47, 'cmd 3A', [...THREE, '& CONTROLLER_']],
    [48, 'cmd 18', [...THREE, ' CONTROLLER_']],
    [49, 'cmd 18', [...THREE, 'CONTROLLER_']],
    [50, 'cmd 18', [...THREE, 'ONTROLLER_']],
    [51, 'cmd 18', [...THREE, 'NTROLLER_']],
    [52, 'cmd 02', HOME],
    [53, 'cmd 3B', HOME],
    [54, 'cmd 1C', [...HOME.slice(0, 3), ' & CONTROLLER']],
    [55, 'cmd 1C', [...HOME.slice(0, 3), '  & CONTROLLER']],
    [56, 'cmd 02', HOME],
    [57, 'cmd 38', HOME],
    [58, 'cmd 3C', HOME],
    [59, 'cmd 07', HOME],
    [60, 'cmd 01', ['_', '', '', '']],
    ...typed(61, [], 'BID'),
  ];

  it('IE high, step by step', async () => {
    const textRows = async (script: string) => (await run(script)).glass.slice(1, 33);
    const invert = (row: string) => row.replace(/./g, (dot) => (dot === '#' ? '.' : '#'));
    let script = 'reset';
    // Steps 53 to 56 print the picture reversed, and those from 59 mirrored. `plain` leaves out those two bits.
    let plain = script;
    for (const [step, sent, lines] of HIGH) {
      script += `;${sent}`;
      plain += `;${step === 53 ? 'cmd 3A' : step === 59 ? 'cmd 06' : sent}`;
      expect(await shown(plain, 1), `step ${step}`).toEqual(lines);
      let rows = await textRows(plain);
      if (step >= 53 && step <= 56) rows = rows.map(invert);
      if (step >= 59) rows = rows.map((row) => [...row].reverse().join(''));
      expect(await textRows(script), `step ${step}`).toEqual(rows);
    }
  });
});

describe('Frame Frequency', () => {
  it.each([
    ['1/17', 5, 'cmd 34 08 30', 200, 79.4],
    ['1/17', 6, 'cmd 34 0C 30', 240, 66.2],
    ['1/33', 5, 'cmd 3C 08 38', 100, 81.8],
    ['1/33', 6, 'cmd 3C 0D 38', 120, 68.2],
  ])('at %s duty with the %i-dot font', async (_duty, _dots, mode, clocks, hertz) => {
    const starts: { line: number; edge: number; time: number }[] = [];
    const probe: Probe = {
      span({ expected: { kind, line }, edge, time }) {
        if (kind === 'line' && line !== starts.at(-1)?.line) starts.push({ line, edge, time });
      },
    };
    await run(`reset; ${mode} 0C; frames 4`, { probe, exact: true });
    const [before, last] = starts.filter(({ line }) => line === 1).slice(-2);
    expect(1e12 / (last.time - before.time)).toBeCloseTo(hertz, 1);
    expect(starts[starts.indexOf(before) + 1].edge - before.edge).toBe(2 * clocks);
  });
});

describe('Figures 2 to 7', () => {
  const MODES = { 1: ['34 08 30', '34 0C 30'], 2: ['3C 08 38', '3C 0C 38'], 4: ['3C 09 38', '3C 0D 38'] };
  const STARTS = { 1: [0x00], 2: [0x00, 0x40], 4: [0x00, 0x20, 0x40, 0x60] };

  // The first, second and last address of each line.
  // biome-ignore format: a table
  it.each([
    [1, 0, '',   ['00 01 1F']],
    [1, 0, '18', ['01 02 20']],
    [1, 0, '1C', ['4F 00 1E']],
    [2, 0, '',   ['00 01 1F', '40 41 5F']],
    [2, 0, '18', ['01 02 20', '41 42 60']],
    [2, 0, '1C', ['27 00 1E', '67 40 5E']],
    [4, 0, '',   ['00 01 0F', '20 21 2F', '40 41 4F', '60 61 6F']],
    [4, 0, '18', ['01 02 10', '21 22 30', '41 42 50', '61 62 70']],
    [4, 0, '1C', ['13 00 0E', '33 20 2E', '53 40 4E', '73 60 6E']],
    [1, 1, '',   ['00 01 19']],
    [2, 1, '',   ['00 01 19', '40 41 59']],
    [4, 1, '',   ['00 01 0C', '20 21 2C', '40 41 4C', '60 61 6C']],
    [4, 1, '18', ['01 02 0D', '21 22 2D', '41 42 4D', '61 62 6D']],
    [4, 1, '1C', ['13 00 0B', '33 20 2B', '53 40 4B', '73 60 6B']],
  ] as const)('%i lines, FW=%i, shifted by "%s"', async (lines, fw, shift, addresses) => {
    const own = STARTS[lines].flatMap((start) => range(80 / lines).map((column) => hex(start + column)));
    const { codes = [] } = await run(`reset; cmd ${MODES[lines][fw]}; data ${own.join(' ')}; cmd 0C ${shift}`, { ie: 0 });
    expect(codes.map((line) => `${line.slice(0, 5)} ${line.slice(-2)}`)).toEqual(addresses);
  });
});

describe('CGRAM and SEGRAM', () => {
  const A = ['.###.', '#...#', '#...#', '#####', '#...#', '#...#', '#...#', '.....'];

  it('shows pattern 1 of Table 4 for codes 00h and 08h, with both fonts', async () => {
    const script = 'reset; cmd 40; data 0E 11 11 1F 11 11 11 00; cmd 80; data 00 08; cmd 0C';
    const corner = async (more: string, dots: number) =>
      (await run(script + more)).glass.slice(1, 9).map((row) => row.slice(0, dots));
    expect(await corner('', 10)).toEqual(A.map((row) => row + row));
    expect(await corner(' 3C 0C', 12)).toEqual(A.map((row) => `.${row}.${row}`));
  });

  it('puts the icons of Table 5 on COM0 and the pin after the last row', async () => {
    const icons = 'cmd 40; data 31 00*11 21 00 00 01';
    const narrow = await run(`reset; cmd 0C 3C; ${icons}`);
    expect(narrow.glass[0]).toBe(`#...#${'.'.repeat(59)}#${'.'.repeat(14)}#`);
    expect(narrow.glass[33]).toBe(narrow.glass[0]);
    const wide = await run(`reset; cmd 0C 34 0C; ${icons}`);
    expect(wide.glass[0]).toBe(`##...#${'.'.repeat(66)}#....#..`);
    expect(wide.glass[17]).toBe(wide.glass[0]);
    expect(wide.dots(16).slice(78)).toBe('--');
  });

  it.each([
    ['3C 08', '##### ##### ##### #####'],
    ['3E 08', '##### B#### BBBBB BBBBB'],
    ['3E 0C', '###### B##### BBBBBB BBBBBB'],
  ])('blinks the dots that the notes to Table 5 name, after %s', async (mode, cells) => {
    const bytes = 'data 3F 7F BF FF';
    const { dots } = await run(`reset; data 00; cmd 40; ${bytes}; cmd 0C ${mode} 40; ${bytes}`);
    const each = cells.split(' ');
    expect(dots(32).slice(0, 4 * each[0].length)).toBe(each.join(''));
    expect(range(4).map((row) => dots(row).slice(0, each[0].length))).toEqual(each);
  });
});

describe('the serial bus', () => {
  /** SID at each rising edge of SCLK while CS is low, first bit leftmost, in hex. */
  async function onWire(script: string) {
    let bits = '';
    let before = 0;
    const probe: Probe = {
      inputs(pins) {
        if (pins & ~before & E && !(pins & RS)) bits += pins & RW ? '1' : '0';
        before = pins;
      },
    };
    const outcome = await run(`reset; ${script}`, { bus: 'serial', probe });
    return { ...outcome, wire: bits.match(/.{1,8}/g)?.map((byte) => hex(Number.parseInt(byte, 2))) };
  }

  it('pads the example byte of Write Operation', async () => {
    // D0 to D7 are 10110001, which is 8Dh.
    expect((await onWire('data 8D')).wire).toEqual(['FA', 'B0', '10']);
  });

  const BUS_PIRATE = ['F8 F0 00 80 00', 'FA 40 20 A0 A0 C0 A0'];
  const raw = (bytes: string) =>
    `bits ${bytes.replace(/\w\w/g, (byte) => Number.parseInt(byte, 16).toString(2).padStart(8, '0'))}`;

  it.each([
    ['as raw bits', BUS_PIRATE.map(raw).join('; wait 2ms;')],
    ['from the host driver', 'cmd 0F 01; text "BUS"'],
  ])('carries the Bus Pirate demo %s', async (_how, script) => {
    const { wire, lines, dots, warned } = await onWire(script);
    expect(wire).toEqual(BUS_PIRATE.join(' ').split(' '));
    expect(lines).toEqual(['BUS', '']);
    expect([dots(0).slice(15, 21), dots(7).slice(15, 21)]).toEqual(['ccccc.', '#####.']);
    expect(warned).toEqual([]);
  });

  it("runs lcdproc's extended mode", async () => {
    const writes = ['80', 'A0', 'C0', 'E0'].map((address, line) => `cmd ${address}; text "line ${line + 1}"`);
    for (const ie of [0, 1]) {
      const { lines, warned } = await run(`reset; cmd 3C 09 38 08 01 06 02 0C; ${writes.join(';')}`, {
        bus: 'serial',
        ie,
      });
      expect(lines).toEqual(['line 1', 'line 2', 'line 3', 'line 4']);
      expect(warned).toEqual([]);
    }
  });

  it('restarts at five 1s, in a write and in a read', async () => {
    const write = 'bits 11111010 1010000 11111010 10000000 00100000';
    const read = 'cmd 80; host select hold; bits 11111110; wait 20 clocks; bits 00; status; read';
    const { lines, reads } = await onWire(`cmd 0C; ${write}; ${read}`);
    expect(lines).toEqual(['A', '']);
    expect(reads).toEqual(['00', '41']);
  });

  it('requires every byte of a continuous read', async () => {
    expect((await onWire('text "abc"; cmd 80; read 3; status')).reads).toEqual(['61', '62', '63', '03']);
  });

  it('warns of a start byte that ends in 1, and requires nothing more', async () => {
    const { warned, reads } = await onWire('bits 11111001; status');
    expect(warned).toEqual(['serial']);
    expect(reads).toEqual(['xx']);
  });
});

describe('voltages', () => {
  it('divides the LCD voltage as Table 13 does', async () => {
    // R, R, R0, R, R: R0 is R at 1/17 duty and 2.7R at 1/33.
    const one = await run('reset; cmd 30', { board: { vdd: 5, vlcd: 5 } });
    expect(one.supply).toMatchObject({ bias: 5, duty: 17, levels: [5, 4, 3, 2, 1, 0] });
    const two = await run('reset', { board: { vdd: 5, vlcd: 6.7 } });
    expect(two.supply.levels).toEqual([5, 4, 3, 0.3, -0.7, -1.7].map((volts) => expect.closeTo(volts)));
    expect([...one.warned, ...two.warned]).toEqual([]);
  });

  // DC Characteristics: VOUT2 is -4.2 V at Vci = 4.5 V, and VOUT3 is -5.1 V at Vci = 2.7 V, for any VDD and under load.
  it.each([2.7, 5.5])('converts from VSS, whatever VDD is (%f V)', async (vdd) => {
    expect((await run('reset', { board: { vdd, vci: 4.5, boost: 2 } })).supply.vout).toBeCloseTo(-4.5);
    const { supply } = await run('reset', { board: { vdd, vci: 2.7, boost: 3 } });
    expect([supply.vout, supply.levels?.[5]]).toEqual([expect.closeTo(-5.4), expect.closeTo(-5.4)]);
  });

  it('stops the converter in power down', async () => {
    const board = { vdd: 2.7, vci: 2.7, boost: 3 };
    expect((await run('reset; cmd 3C 03', { board })).supply).toMatchObject({ vout: 2.7, rmsLit: 0 });
  });

  it.each([
    [{ vdd: 6 }, 'rating', /VDD is 6.00 V/],
    [{ vlcd: 13.5 }, 'rating', /outside 3 to 13 V/],
    [{ vdd: 3, vci: 4.32, boost: 3 }, 'rating', /VCI is 4.32 V, outside 1 to 4.3 V/],
    [{ vci: 3, vlcd: 9 }, 'v0-above-vout', /above the converter's 8.00 V/],
  ])('warns of %o', async (board, rule, message) => {
    const { warnings } = await run('reset', { board });
    expect(warnings).toMatchObject([{ rule, message: expect.stringMatching(message) }]);
  });
});
