/** What each of the S6A0074's rules requires, what it leaves open, and what waiving it leaves unchecked. */
import { describe, expect, it } from 'vitest';
import { findChip } from '../../bridge/base/names.js';
import { E, RESET_N, strap } from '../../models/pins.js';
import { run, type Setup } from '../support/s6a0074.js';

const reads = async (script: string, setup?: Setup) => (await run(`reset; ${script}`, setup)).reads.join(' ');

/** CGRAM pattern 0 has `##..#` on every row and is in the first cell. The icons of the first cell are `#.##.`. */
const MARK = 'reset; cmd 40; data 19*8; cmd 3C 40; data 16 00*15; cmd 38 80; data 00; cmd 80 0C';

/** The first ten dots of a line of the scan. */
const corner = async (script: string, line: number, setup?: Setup) =>
  (await run(`${MARK}; ${script}`, setup)).dots(line).slice(0, 10);

const UNKNOWN = 'x'.repeat(10);
const PLAIN = '##..#.....';

describe('busy', () => {
  /** A raw strobe, which the host does not hold back. The pull-ups make a write FFh. */
  const strobe = (rs: number, rw: number) => `pin rs_cs ${rs}; pin rw_sid ${rw}; pin e_sclk 1; pin e_sclk 0`;

  // 39 us, 43 us and 1.53 ms at 270 kHz (Table 6), and 6/5 as long with the 6-dot font.
  // biome-ignore format: a table
  describe.each([
    ['cmd 06',              11],
    ['data 41',             12],
    ['cmd 01',              414],
    ['cmd 02',              414],
    ['cmd 3C 0C 38 06',     14],
    ['cmd 3C 0C; data 41',  15],
    ['cmd 3C 0C 01',        497],
    ['pin reset 0; wait 270 clocks; pin reset 1', 8100],
  ])('after %s, printed as %i clocks', (sent, clocks) => {
    it('leaves BF and AC open until two clocks later', async () => {
      expect(await reads(`${sent}; wait ${clocks} clocks; ${strobe(0, 1)}`)).toBe('xx');
      expect(await reads(`${sent}; wait ${clocks + 3} clocks; ${strobe(0, 1)}`)).toMatch(/^0[01]$/);
    });

    it('warns of an early transfer', async () => {
      const warned = async (wait: number) => (await run(`reset; ${sent}; wait ${wait} clocks; ${strobe(1, 0)}`)).warned;
      // The strobe's own steps take two clocks, and `clocks` is rounded up by more than one with the 6-dot font.
      expect(await warned(clocks - 4)).toEqual(['busy']);
      expect(await warned(clocks)).toEqual([]);
    });
  });

  it('carries out an early transfer', async () => {
    expect(await reads(`cmd 85; ${strobe(1, 0)}; cmd 85; read`)).toBe('FF');
  });

  it('lets a host go on once BF reads 0', async () => {
    const [polled, waited] = await Promise.all(['poll', 'wait'].map((how) => run(`host busy ${how}; reset; cmd 0C`)));
    expect(polled.warned).toEqual([]);
    expect(polled.tally.edges).toBeLessThan(2 * (2700 + 500));
    expect(waited.tally.edges).toBeGreaterThan(2 * (2700 + 8100));
  });

  it('does not know a byte whose write was cut short by reset', async () => {
    const reset = 'pin reset 0; wait 270 clocks; pin reset 1; cmd 40; read 2';
    expect(await reads(`cmd 40; data 11 12; ${reset}`)).toBe('11 xx');
    expect(await reads(`cmd 40; data 11 12; wait 15 clocks; ${reset}`)).toBe('11 12');
  });
});

describe('reset', () => {
  const pulse = (clocks: number) => `pin reset 0; wait ${clocks} clocks; pin reset 1`;

  it('warns of a pulse under 1 ms, which a clone may have missed', async () => {
    expect(await run(`reset; cmd 85; ${pulse(268)}; status`)).toMatchObject({ warned: ['reset-pulse'], reads: ['xx'] });
    expect(await run(`reset; cmd 85; ${pulse(270)}; status`)).toMatchObject({ warned: [], reads: ['00'] });
  });

  it('still knows the state after a short pulse if nothing was written before it', async () => {
    expect(await run(`${pulse(10)}; status`)).toMatchObject({ warned: ['reset-pulse'], reads: ['00'] });
  });

  it('is known to ignore writes only once it has been low for 10 ms', async () => {
    const written = (after: number) =>
      reads(`cmd 40; data 11; wait 20 clocks; pin reset 0; wait ${after} clocks; data 12; reset; cmd 40; read`);
    expect([await written(2600), await written(2720)]).toEqual(['xx', '11']);
  });

  it.each(['6800-8', '6800-4', 'serial'])('comes by itself at power-on, and is waited out on %s', async (bus) => {
    const outcome = await run('reset; text "on"; cmd 0C; status', { powerOn: true, bus });
    expect(outcome).toMatchObject({ warned: [], reads: ['02'], lines: ['on', ''] });
    expect(outcome.tally.edges / 2).toBeGreaterThan(8100);
    expect(outcome.tally.edges / 2).toBeLessThan(8100 + 2700);
  });

  it('leaves BF open for 30 ms after power-on', async () => {
    const status = async (clocks: number) =>
      (await run(`wait ${clocks} clocks; pin rw_sid 1; pin e_sclk 1; pin e_sclk 0`, { powerOn: true })).reads;
    expect([await status(8090), await status(8110)]).toEqual([['xx'], ['00']]);
  });

  it('draws no warning from version 1 vectors, which hold it for 18 clocks and then wait 10 ms', () => {
    const warned = (replaying: boolean) => {
      const rules: string[] = [];
      const model = findChip('s6a0074').create({
        exact: true,
        replaying,
        onWarning: (_time, rule) => rules.push(rule),
      });
      const parallel = strap(0) | RESET_N | 0xff0c;
      const changes = [
        [0, parallel],
        [1, strap(0)],
        [19, parallel],
        [2722, parallel | E],
        [2723, parallel],
      ];
      for (const [clocks, pins] of changes) model.inputs(pins, (clocks / 270_000) * 1e12, 2 * clocks, -1);
      return rules;
    };
    expect([warned(true), warned(false)]).toEqual([[], ['reset-pulse', 'busy']]);
  });

  it('cannot come again without a pin', async () => {
    await expect(run('reset; cmd 0C; reset', { powerOn: true })).rejects.toThrow(/no reset pin/);
  });
});

describe('serial', () => {
  const serial = (script: string, exact = false) => run(`reset; ${script}`, { bus: 'serial', exact });

  // The start byte is 8 bits, and D7 is the twelfth after it.
  // biome-ignore format: a table
  it.each([
    [19, [],         '05 20 20'],
    [20, ['serial'], 'xx xx 20'],
    [23, ['serial'], 'xx xx 20'],
    [24, [],         '06 41 20'],
  ])('a data write that is cut after %i bits', async (bits, warned, bytes) => {
    const outcome = await serial(`cmd 85; cut ${bits} data 41; status; cmd 85; read 2`);
    expect(outcome).toMatchObject({ warned, reads: bytes.split(' ') });
  });

  it('waits out a data write that is cut in its padding, since a clone may carry it out', async () => {
    expect((await serial('cut 21 data 41; cmd 85')).warned).toEqual(['serial']);
  });

  it('knows nothing after an instruction that is cut in its padding, which the reference drops', async () => {
    expect(await serial('cut 20 cmd 85; status')).toMatchObject({ warned: ['serial'], reads: ['xx'] });
    expect(await serial('cut 20 cmd 85; status', true)).toMatchObject({ warned: ['serial'], reads: ['00'] });
  });

  it('leaves what a byte may change open from D7 to the end of its padding', async () => {
    const after = (bits: string) => serial(`cmd 0C; frames 3; host select hold; bits 11111000 ${bits}`);
    const [early, shifted, off] = await Promise.all(['00010000 000', '00010000 1000', '00010000 0000'].map(after));
    expect([early.dots(0)[0], shifted.dots(0)[0]]).toEqual(['.', '?']);
    expect([early, shifted, off].map(({ model }) => model.screen.mode)).toEqual(['scanning', 'scanning', 'open']);
    expect((await after('00010000 10000000')).dots(0)[0]).toBe('.');
  });

  it('does not know whether reset ends a transfer, unless the chip is deselected or is between bytes', async () => {
    const held = (script: string) => serial(`host select hold; ${script}; status`);
    expect(await held('bits 11111010 101; reset')).toMatchObject({ reads: ['xx'] });
    expect((await held('bits 11111010 101; reset')).warned).toContain('serial-reset');
    expect(await held('bits 11111010 101; reset; deselected cmd 01')).toMatchObject({ warned: [], reads: ['00'] });
    expect(await held('data 41; reset')).toMatchObject({ warned: [], reads: ['00'] });
  });
});

describe('ac-wrap', () => {
  // biome-ignore format: a table
  it.each([
    ['30',       'CF', '4F', '80', '00'],
    ['38',       'A7', '27', 'C0', '40'],
    ['38',       'E7', '67', '80', '00'],
    ['3C 09 38', '93', '13', 'A0', '20'],
    ['3C 09 38', 'B3', '33', 'C0', '40'],
    ['3C 09 38', 'D3', '53', 'E0', '60'],
    ['3C 09 38', 'F3', '73', '80', '00'],
  ])('after %s, wraps at %s both ways', async (mode, setLast, last, setFirst, first) => {
    const script = `cmd ${mode} ${setLast}; data 41; status; cmd 04 ${setFirst}; data 41; status`;
    expect(await reads(script)).toBe(`${first} ${last}`);
    expect(await reads(script, { waive: ['ac-wrap'] })).toBe('xx xx');
  });

  it('wraps CGRAM and SEGRAM, which keep all 8 bits, and leaves the status bits above them open', async () => {
    expect(await reads('cmd 7F; data E1 D2; status; cmd 40; read')).toBe('x1 D2');
    expect(await reads('cmd 3C 4F; data E1 D2; status; cmd 40; read')).toBe('x1 D2');
  });

  it('warns of an address outside every line, and a write there loses DDRAM', async () => {
    const script = 'reset; cmd A8; status; data 41; cmd C0; read';
    expect(await run(script)).toMatchObject({ warned: ['ac-wrap'], reads: ['xx', 'xx'] });
    expect(await run(script, { exact: true })).toMatchObject({ warned: ['ac-wrap'], reads: ['40', '41'] });
  });
});

describe('line-mode-change', () => {
  it('keeps DDRAM only if it is still blank', async () => {
    expect(await reads('data 41*80; cmd 01 30 A8; read')).toBe('20');
    expect(await reads('data 41*80; cmd 30 A8; read')).toBe('xx');
    expect(await reads('cmd C0; data 41; cmd 80 30 A8; read')).toBe('xx');
    expect(await reads('cmd C0; data 41; cmd 80 30 A8; read', { exact: true })).toBe('41');
  });

  it('keeps AC only if it is 00h', async () => {
    expect(await reads('cmd 30; status; cmd 85 38; status; cmd 45 30; status')).toBe('00 xx xx');
  });

  it('keeps the shift only if it is zero, and not merely a whole turn', async () => {
    const dot = async (shifts: string) => (await run(`reset; cmd 0C ${shifts} 30`, { ie: 0 })).dots(0)[0];
    expect([await dot('18 1C'), await dot('18'), await dot('18*40')]).toEqual(['.', 'x', 'x']);
  });

  it('does not know an N that was changed while NW = 1', async () => {
    const mode = async (more: string, exact = false) =>
      (await run(`reset; cmd 0C 3C 09 34 08 ${more}`, { exact })).model.screen.mode;
    expect([await mode(''), await mode('30'), await mode('', true)]).toEqual(['open', 'scanning', 'scanning']);
  });

  it('ignores such an N in the reference, since N is variable only while NW is low', async () => {
    expect((await run('reset; cmd 0C 3C 09 34 08')).lines).toHaveLength(2);
  });
});

describe('read-pipeline', () => {
  // biome-ignore format: a table
  it.each([
    ['an address set',               'cmd 81',                       '62 63'],
    ['a cursor shift',               'cmd 80 14',                    '62 63'],
    ['an unrelated instruction',     'cmd 81 0C 06; status',         '01 62 63'],
    ['a write',                      'cmd 80; data 41',              'xx 63'],
    ['Return Home',                  'cmd 02',                       'xx 62'],
    ['Clear Display',                'cmd 01',                       'xx 20'],
    ['reset',                        'reset',                        'xx 20'],
    ['a cursor shift outside DDRAM', 'cmd 40; data 01 02 03; cmd 40 14', 'xx 03'],
    ['power-up, in CGRAM',           'cmd 40',                       'xx xx'],
  ])('reads after %s', async (_what, script, bytes) => {
    for (const bus of ['6800-8', '6800-4', 'serial']) {
      expect(await reads(`text "abc"; ${script}; read 2`, { bus }), bus).toBe(bytes);
    }
  });

  it('with serial-read waived, knows neither the byte nor AC', async () => {
    const setup = { bus: 'serial', waive: ['serial-read'] };
    expect(await reads('cmd 80; read; status', setup)).toBe('xx xx');
    expect(await corner('cmd 85; read; data 20', 0, setup)).toBe(UNKNOWN);
    expect(await corner('cmd 85; read; cmd 85; data 20', 0, setup)).toBe(PLAIN);
  });
});

describe('function-set', () => {
  it("goes by the instruction's own RE bit", async () => {
    expect(await corner('cmd 3D', 0)).toBe(PLAIN);
    expect(await corner('cmd 3C 39', 0)).toBe('..##.#####');
    expect(await corner('cmd 39', 0, { ie: 0 })).toBe(PLAIN);
  });

  it('takes a lone nibble 2 as 2Fh, and switches DL at the strobe', async () => {
    const texts: string[] = [];
    const script = 'reset; cut 2 cmd 38; cut 1 data 40; cut 1 cmd 20; cmd 28 80; read';
    const outcome = await run(script, { bus: '6800-4', probe: { transfer: ({ text }) => void texts.push(text) } });
    expect(texts[0]).toBe('Function Set RE=1 DL=0 N=1 BE=1');
    expect(outcome.reads).toEqual(['4F']);
  });

  it('waived, doubts the low bits until they are set with RE unchanged, and DS and HS until reset', async () => {
    const waived = (script: string, ie = 1) => corner(script, 0, { ie, waive: ['function-set'] });
    expect(await waived('cmd 3C 38')).toBe(PLAIN);
    expect(await waived('cmd 3E 38')).toBe(UNKNOWN);
    expect(await waived('cmd 3C 3D')).toBe(UNKNOWN);
    expect(await waived('cmd 39', 0)).toBe(UNKNOWN);
    expect(await waived('cmd 3E 3C 38 38')).toBe(PLAIN);
    expect(await waived('cmd 3A 3C 1F 38 38 3C 3C')).toBe(UNKNOWN);
  });
});

describe('the picture', () => {
  const RIGHT = '.....##..#';

  // biome-ignore format: a table
  it.each([
    ['display-shift', 0, 'cmd 1C',                0,  RIGHT],
    ['display-shift', 1, 'cmd 3A 1C',             0,  PLAIN],
    ['display-shift', 1, 'cmd 3A 3C 11 3A 1C',    0,  RIGHT],
    ['display-shift', 1, 'cmd 3A 3C 1E 3A 1C',    0,  PLAIN],
    ['display-shift', 0, 'cmd 18*39',             0,  RIGHT],
    ['dot-scroll',    1, 'cmd 3C 11 83',          0,  '.#........'],
    ['dot-scroll',    0, 'cmd 1C*10 3C 11 BF',    0,  '..##..#...'],
    ['reverse',       1, 'cmd 39 0E',             7,  '.....#####'],
    ['bid',           1, 'cmd 3C 07',             0,  PLAIN],
  ])('%s with IE=%i: %s', async (rule, ie, script, line, dots) => {
    expect(await corner(script, line, { ie })).toBe(dots);
    expect(await corner(script, line, { ie, waive: [rule] })).toBe(UNKNOWN);
  });

  // biome-ignore format: a table
  it.each([
    ['C',        'cmd 0E',       '##..#', '#####'],
    ['B',        'cmd 0D',       '##cc#', '##cc#'],
    ['C and B',  'cmd 0F',       '##cc#', '#####'],
    ['B/W',      'cmd 0F 3C 0A', 'CCccC', 'CCccC'],
  ])('draws the cursor for %s', async (_bits, script, top, bottom) => {
    expect([await corner(script, 0), await corner(script, 7)]).toEqual([`${top}.....`, `${bottom}.....`]);
    expect(await corner(script, 0, { waive: ['cursor-shape'] })).toBe('xxxxx.....');
  });

  // biome-ignore format: a table
  it.each([
    ['a shift with DH = 0',        'cmd 3A 3C 11 38 18', 0,  UNKNOWN],
    ['a scroll with DH = 1',       'cmd 3C 11 3A',       0,  UNKNOWN],
    ['the text, with the cursor in CGRAM', 'cmd 0E 40',  0,  '?'.repeat(10)],
    ['the icons with REV',         'cmd 39',             32, '?'.repeat(10)],
    ['CGRAM that was never written', 'data 01',          0,  'xxxxx.....'],
  ])('does not require %s', async (_what, script, line, dots) => {
    expect(await corner(script, line)).toBe(dots);
  });

  // biome-ignore format: a table
  it.each([
    ['in power down',                      'cmd 3C 03 3A 1C 3C 02',       UNKNOWN],
    ['by a write in power down',           'cmd 05 3C 03; data 00; cmd 02', UNKNOWN],
    ['after a CGRAM read',                 'cmd 40; read; cmd 1C',        UNKNOWN],
    ['after a SEGRAM read',                'cmd 3C 40; read; cmd 3A 1C',  UNKNOWN],
    ['once a DDRAM address follows that',  'cmd 40; read; cmd 80 1C',     RIGHT],
    ['after a CGRAM write',                'cmd 48; data 00; cmd 1C',     RIGHT],
  ])('a shift %s', async (_when, script, dots) => {
    const outcome = await run(`${MARK}; cmd 3A 3C 11 3A; ${script}`);
    expect(outcome.dots(0).slice(0, 10)).toBe(dots);
    expect(outcome.warned).toEqual(dots === UNKNOWN ? ['display-shift'] : []);
    expect(outcome.dots(8)).not.toContain('x');
  });

  it('has the backtick at 96h, as KS0074 glass does', async () => {
    expect(await reads('text "`"; cmd 80; read')).toBe('96');
  });

  it('mirrors 80 pins, or 78 with the 6-dot font, icons too', async () => {
    const ends = async (script: string) =>
      (await run(`${MARK}; ${script}`)).glass.slice(0, 2).map((row) => row.slice(72));
    expect(await ends('cmd 3C 07')).toEqual(['....##.#', '...#..##']);
    expect(await ends('cmd 3C 07 0C')).toEqual(['.##.#...', '#..##...']);
  });

  it('parks in power down, which IE low lacks and reset ends', async () => {
    const mode = async (script: string, ie: number) => (await run(`${MARK}; ${script}`, { ie })).model.screen.mode;
    const modes = [await mode('cmd 3C 03', 1), await mode('cmd 3C 03', 0), await mode('cmd 3C 03; reset', 1)];
    expect(modes).toEqual(['parked', 'scanning', 'dark']);
  });

  it.each(['00', '3C 04', '3C 05'])('warns of the undefined %s, and requires nothing more', async (bytes) => {
    expect(await run(`reset; cmd ${bytes}; status`)).toMatchObject({ warned: ['undefined-code'], reads: ['xx'] });
  });

  it('does not trust CGRAM or SEGRAM after an undefined code, even after reset', async () => {
    expect([await corner('cmd 00; reset; data 00', 0), await corner('cmd 00; reset', 32)]).toEqual([
      'xxxxx.....',
      UNKNOWN,
    ]);
    expect([await corner('reset; data 00', 0), await corner('reset', 32)]).toEqual([PLAIN, '#.##......']);
  });
});

describe('coverage', () => {
  const covered = async (script: string) => (await run(`${MARK}; frames 3.3; ${script}`, { ie: 0 })).covered;

  it('credits a shift only once a frame has shown it', async () => {
    const point = 'display shift right by an instruction IE=0';
    expect(findChip('s6a0074').points()).toContain(point);
    expect(await covered('cmd 1C; frames 2.3')).toContain(point);
    expect(await covered('cmd 1C')).not.toContain(point);
    expect(await covered('cmd 1C 02; frames 2.3')).not.toContain(point);
  });

  it('credits a wrap only once the byte after it has been seen', async () => {
    const point = 'ac-wrap 2-line 27h to 40h';
    expect(await covered('cmd A7; data 41 42; frames 2.3')).toContain(point);
    expect(await covered('cmd A7; data 41; cmd C0; data 42; frames 2.3')).not.toContain(point);
  });
});
