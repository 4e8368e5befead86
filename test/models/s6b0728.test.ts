import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { clockHalves } from '../../bridge/config/config.js';
import { hex, range } from '../../models/format.js';
import { s6b0728 } from '../../models/s6b0728/chip.js';
import { type Options, onModel } from '../support/model.js';

const run = (script: string, options?: Options) => onModel('s6b0728', script.replaceAll('; ', '\n'), options);
const reads = async (script: string, options?: Options) => (await run(script, options)).reads.join(' ');
const warnings = async (script: string, options?: Options) =>
  (await run(script, options)).warnings.map(({ rule }) => rule);

/** The lit dots, as `COM,SEG`. */
async function lit(script: string, options?: Options) {
  const { glass } = await run(`cmd AB AF; ${script}`, options);
  return glass.flatMap((row, com) => [...row].flatMap((dot, seg) => (dot === '#' ? [`${com},${seg}`] : [])));
}

describe('the picture', () => {
  it.each(['6800-8', '8080-8', 'spi4', 'spi3'])('has DB0 at the top of a page (Figure 9), on %s', async (bus) => {
    expect(await lit('data 01 80; cmd BF 18 03; data 80', { bus })).toEqual(['0,0', '7,1', '127,131']);
  });

  // One dot, on RAM line 10 in column 5.
  it.each([
    ['A1', ['10,126']],
    ['C8', ['117,5']],
    ['C7', ['10,5']],
    ['40 08', ['2,5']],
    ['43 8B', ['127,5']],
    ['44 08', ['18,5']],
    ['47 FF', ['9,5']],
    ['44 08 40 03 C8', ['112,5']],
    ['48 10 40 7B', ['15,5']],
    ['48 10 40 7A', []],
    ['48 10 48 0F 48 81 48 00 40 7B', ['15,5']],
    ['48 10 48 81 48 90 40 7A', []],
    ['AE', []],
    ['A9', []],
    ['A9 E1', ['10,5']],
    ['40 08 A1 44 01 E2', ['11,126']],
  ])('after %s shows %j', async (commands, dots) => {
    expect(await lit(`cmd B1 10 05; data 04; cmd ${commands}`)).toEqual(dots);
  });

  it('reverses, and puts Entire Display above reverse', async () => {
    expect(await lit('data 01; cmd 48 10 A7')).toHaveLength(16 * 132 - 1);
    expect(await lit('data 01; cmd 48 10 A7 A5')).toHaveLength(16 * 132);
  });

  it('keeps the RAM through RESETB, and nothing else', async () => {
    const script = 'data 02; cmd B3 14 40 05 44 09 48 10 A1 A5 A7 C8 A9; reset; cmd AB AF 03; data 01';
    expect(await lit(script)).toEqual(['0,3', '1,0']);
  });

  it('follows Figure 4 bit for bit, with E8h for its FCh', async () => {
    const script = `bits 10110001 00010000 00001000 11101000 00001001 ${'00000001 '.repeat(10)} 10100001`;
    // The byte after the ten is an instruction, ADC = 1, which mirrors columns 8 to 17.
    expect(await lit(script, { bus: 'spi3' })).toEqual(range(10).map((index) => `8,${114 + index}`));
  });

  it('ends a data string when the chip is deselected', async () => {
    expect(await lit('cmd E8 05 01; cmd A1', { bus: 'spi3' })).toEqual(['0,131']);
  });

  it('takes no notice of Set Data Length on four pins', async () => {
    expect(await lit('data 01; cmd E8 A7 A1', { bus: 'spi4' })).toEqual(['0,131']);
  });

  it("runs the GAMBY driver's start-up: 1/64 duty, mirrored both ways, from column 32", async () => {
    const start = 'host idle high; cmd E2 48 40 51 C8 A1 AB 64 21 81 1B 51 2F E1 A6 AF';
    const script = `${start}; cmd B0 12 00; data 01 02; cmd B7 12 00; data 80; cmd B8 12 00; data FF; frames 4`;
    expect(await lit(script, { bus: 'spi4' })).toEqual(['64,99', '126,98', '127,99']);
    expect(await run(script, { bus: 'spi4' })).toMatchObject({ supply: { duty: 64, bias: 6 }, warnings: [] });
  });
});

describe('the scan', () => {
  /** The selected COM pin and M at each clock edge from the last instruction on. */
  async function scan(commands: string, clocks: number) {
    const edges: { com: number; m: number }[] = [];
    const span: NonNullable<Options['probe']>['span'] = ({ count, expected: { kind, first, m } }) => {
      if (kind === 'line') edges.push(...range(count).map(() => ({ com: first, m })));
    };
    await run(`cmd ${commands} AF AB; wait ${clocks} clocks`, { exact: true, probe: { span } });
    return edges;
  }
  const runs = (values: number[]) => (values.join('').match(/0+|1+/g) ?? []).map((run) => run.length / 4);

  it('runs at 85 frames a second (Table 19), with two clocks a line (Table 26)', async () => {
    const edges = await scan('E3', 300);
    expect(edges.slice(0, 516).map(({ com }) => com)).toEqual(range(516).map((edge) => (edge >> 2) % 128));
    expect(1e12 / (512 * clockHalves(s6b0728)[0])).toBeCloseTo(85, 2);
  });

  it.each([
    ['48 55', [85, 85]],
    ['48 55 4C 04', Array(36).fill(5)],
    ['48 11 4F FF', [32, 32, 32]],
    ['48 55 4C 04 E4', [85, 85]],
  ])('after %s flips M as Figures 10 and 11 do', async (commands, lines) => {
    expect(runs((await scan(commands, 400)).map(({ m }) => m)).slice(0, lines.length)).toEqual(lines);
  });
});

it('takes a new initial line only as the next frame begins (Line Address Circuit)', async () => {
  const lit: number[] = [];
  const span: NonNullable<Options['probe']>['span'] = ({ expected: { kind, line, row } }) => {
    if (kind === 'line' && row.isLit(0, 0) && lit.at(-1) !== line) lit.push(line);
  };
  // One dot, on RAM line 10. The initial line becomes 2 while the first frame is on row 4.
  const start = 'data 00; cmd B1 10 00; data 04; cmd B2 10 00; data 00; cmd 48 10 AF AB';
  await run(`${start}; wait 9 clocks; cmd 40 02; frames 2`, { exact: true, probe: { span } });
  expect(lit).toEqual([10, 8]);
});

describe('reads', () => {
  it.each([
    ['start with a dummy (Figure 6)', 'cmd 00; read 4', 'xx 11 22 33'],
    ['are not moved by a status read', 'cmd 00; read 2; status; read 1', 'xx 11 60 22'],
    ['need a new dummy after Set Page', 'cmd 00; read 1; cmd B0; read 2', 'xx xx 22'],
    ['need a new dummy after a write', 'cmd 00; read 1; data 99; read 2', 'xx xx 33'],
    ['need a new dummy after Reset', 'cmd 01; read 1; cmd E2; read 2', 'xx xx 11'],
    ['do not know RAM that was never written', 'cmd 02; read 3', 'xx 33 xx'],
    ['stop at column 84h', 'cmd 18 03; data AA BB CC; cmd 03; read 4; cmd 10 00; read 2', 'xx AA xx xx xx 11'],
    ['stand still in modify-read', 'cmd 00 E0; read 3; data 44; read 2; cmd EE; read 3', 'xx 11 11 xx 22 xx 44 22'],
    ['count again after Reset', 'cmd E0 E2; read 3', 'xx 11 22'],
    ['work in power save', 'cmd A9 00; data 55; cmd 00; read 2', 'xx 55'],
  ])('%s', async (_, script, bytes) => {
    expect(await reads(`data 11 22 33; ${script}`)).toBe(bytes);
  });

  it('give ADC as 1 for normal, ON as 0 for on, and BUSY and RES in reset', async () => {
    expect(await reads('status; cmd AF; status; cmd A1; status; cmd AE; status')).toBe('60 40 00 20');
    const answers: number[][] = [];
    const transfer: NonNullable<Options['probe']>['transfer'] = ({ byte, required }) => answers.push([byte, required]);
    await run('pin resetb 0; wait 2us; status', { probe: { transfer } });
    expect(answers).toEqual([[0xf0, 0xff]]);
  });
});

describe('open rules', () => {
  it.each([
    ['EEh outside modify-read', 'cmd 01 EE; read 2'],
    ['E0h inside it', 'cmd 01 E0 02 E0 EE; read 2'],
    ['an undefined code', 'cmd 01 65; read 2'],
    ['an undefined code and RESETB', 'cmd 65; reset; cmd 01; read 2'],
  ])('leave reads unknown after %s, which the reference ignores', async (_, script) => {
    expect(await reads(`data 11 22 33; ${script}`)).toBe('xx xx');
    expect(await reads(`data 11 22 33; ${script}`, { exact: true })).toBe('xx 22');
  });

  it('warn of exactly the opcodes that Table 17 lacks', async () => {
    const gaps = [
      [0x30, 0x3f],
      [0x58, 0x5f],
      [0x65, 0x80],
      [0x82, 0x9f],
      [0xa2, 0xa3],
      [0xa8, 0xa8],
      [0xaa, 0xaa],
    ];
    gaps.push([0xac, 0xad], [0xd0, 0xdf], [0xe5, 0xe7], [0xe9, 0xed], [0xef, 0xff]);
    for (const code of range(256)) {
      const warned = (await warnings(`cmd ${hex(code)}`)).includes('undefined-code');
      expect(warned, hex(code)).toBe(gaps.some(([first, last]) => code >= first && code <= last));
    }
  });

  it('do not say whether RESETB ends a serial byte or a data string, which a deselect does', async () => {
    const spi3 = { bus: 'spi3' };
    for (const begun of ['bits 101', 'cmd E8 05 01']) {
      expect(await warnings(`host select hold; ${begun}; reset; cmd E3`, spi3)).toEqual(['serial-reset']);
      expect(await warnings(`host select hold; ${begun}; reset; deselected cmd E3; cmd E3`, spi3)).toEqual([]);
    }
  });

  it('allow only a status read or, off three pins, a deselect between two bytes', async () => {
    expect(await warnings('cmd 40; status; deselected data 00; cmd 01')).toEqual([]);
    expect(await warnings('cmd 40; data 01')).toEqual(['second-byte']);
    expect(await warnings('cmd 81; read 1')).toEqual(['second-byte']);
    expect(await warnings('cut 8 cmd 40 01', { bus: 'spi3' })).toEqual(['second-byte']);
  });
});

describe('the supply', () => {
  const POWER = 'cmd AB 64 2F';

  it.each([
    ['00', 8.1],
    ['20', 10],
    ['3F', 11.83],
  ])('gives Table 15 with the external resistors: volume %sh is %f V', async (volume, volts) => {
    const { supply } = await run(`${POWER} 81 ${volume}`, { board: { intrs: 0, ra: 1.69e6, rb: 8.31e6 } });
    expect(Math.abs((supply.levels?.[0] ?? 0) - volts)).toBeLessThan(0.01);
  });

  it.each([...[2.6, 3.4, 4.2, 5, 5.8, 6.6, 7.4, 8.3].entries()])('has Table 14: R = %i is %f', async (r, gain) => {
    expect((await run(`${POWER} 81 3F 2${r}`)).supply.levels?.[0]).toBeCloseTo(2 * gain);
  });

  it('boosts VCI, and divides V0 as Table 3 does', async () => {
    const { supply } = await run('cmd AB 61 23 81 3F 50 2F', { board: { vci: 3 } });
    expect(supply.vout).toBe(12);
    expect(supply.levels).toEqual([10, 8, 6, 4, 2, 0]);
    // 1/128 of the time at 10 V or 6 V, and the rest at 2 V.
    expect(supply.rmsLit).toBeCloseTo(2.179, 3);
    expect(supply.rmsDark).toBeCloseTo(2.062, 3);
  });

  it('takes VEXT with REF low, and goes back to R = 0 and volume 32 on Reset', async () => {
    const { supply } = await run(`${POWER} 27 81 3F E2`, { board: { ref: 0, vext: 2.5 } });
    expect(supply.levels?.[0]).toBeCloseTo(2.6 * 0.845 * 2.5);
  });

  it.each([
    ['AB 64 26 2F', {}, []],
    ['AB 64 26 2F', { vci: 3 }, ['rating']],
    ['AB 64 20 81 00 2F', {}, ['rating']],
    ['E3', { vdd: 5 }, ['rating']],
    ['E3', { ref: 0, vext: 3.1 }, ['rating']],
    ['AB 60 26 2F', {}, ['v0-above-vout']],
    ['AB 2C', {}, ['power-combination']],
    ['AB AF 4C 01', {}, ['dc']],
    ['AB AF 4C 01 48 14', {}, ['dc']],
    ['AB AF 4C 03 48 14', {}, []],
  ])('after %s on the board %j warns of %j', async (commands, board, rules) => {
    expect(await warnings(`cmd ${commands}`, { board })).toEqual(rules);
  });
});

describe('coverage', () => {
  const covered = async (script: string) =>
    (await run(`cmd AB AF; data 00*132; cmd B1 10 00; data 00*132; ${script}`)).covered;

  it.each([
    ['Set Page P=2', 'cmd B2 10; data 01; frames 4', 'cmd B2 B3 10; data 01; frames 4'],
    ['Set Page P=2', 'cmd B2 10; data 01; frames 4', 'cmd B2 10 48 10; data 01; frames 24'],
    ['picture ADC=1 SHL=0 REV=0', 'cmd A1 48 10; frames 24', 'cmd A1 48 10; frames 2'],
    ['picture ADC=1 SHL=0 REV=0', 'cmd A1 48 10; frames 24', 'cmd A1 48 10 40 40; frames 24'],
    ['Release N-line', 'cmd 4C 01 E4; frames 4', 'cmd 4C 01 E4 4C 00; frames 4'],
    ['RESETB restores: SHL', 'cmd C8; reset; cmd AB AF; frames 4', 'cmd C8; reset; cmd AB AF C0; frames 4'],
    ['Reset ends modify-read', 'cmd E0 E2; read 3', 'cmd E0 E2; read 2'],
  ])('credits %s after `%s`, and not after `%s`', async (point, seen, unseen) => {
    expect(await covered(seen)).toContain(point);
    expect(await covered(unseen)).not.toContain(point);
  });
});

it('fills the RAM for the scenarios with bytes that tell any two of a page, or of a column, apart', () => {
  const pagesOf = (name: string) =>
    readFileSync(new URL(`../../vectors/s6b0728/parts/${name}.lcd`, import.meta.url), 'utf8')
      .split(/^cmd .*/m)
      .slice(1)
      .map((page) => (page.match(/\b[\dA-F]{2}\b/g) ?? []).map((byte) => Number.parseInt(byte, 16)));
  const pages = pagesOf('pattern');
  expect(pages.map((page) => new Set(page).size)).toEqual(Array(16).fill(132));
  expect(range(132).map((column) => new Set(pages.map((page) => page[column])).size)).toEqual(Array(132).fill(16));
  expect(pagesOf('inverse').reverse()).toEqual(pages.map((page) => page.map((byte) => byte ^ 0xff)));
});
