import { describe, expect, it } from 'vitest';
import { scriptFile } from '../../../support/cli.js';
import { checkVcd, hi, SLOW, sampledAt, Vcd, write } from './traces.js';

const PINS = ['rs', 'rw', 'e', 'db[7:0]'];
const idle = (signals = PINS, preamble = ''): Vcd =>
  new Vcd(signals, preamble).set({ e: 0, rw: 0, rs: 0, db: 0 }, 10_000);
const MS = 1e6;

describe('parallel timing', () => {
  // S6A0074, Table 14, at 2.7 V: set-up 60, high 450, hold 20, cycle 1,000, data set-up 195 and data hold 10 ns.
  const LEAST = { setup: 60, high: 450, hold: 20, gap: 60_000 };

  it.each([
    [{}, []],
    [{ setup: 59 }, ['setup-time']],
    [{ high: 449 }, ['pulse-width']],
    [{ hold: 19 }, ['hold-time']],
    [{ hold: 9 }, ['hold-time', 'hold-time']],
  ])('judges %j', async (change, rules) => {
    expect((await checkVcd(write(idle(), 1, 0x41, { ...LEAST, ...change }))).warned).toEqual(rules);
  });

  it.each([
    [195, []],
    [194, ['setup-time']],
  ])('judges data that comes %i ns before the end of the strobe', async (time, rules) => {
    const vcd = idle().set({ e: 1 }, 500).set({ db: 0x0c }, time).set({ e: 0 }, 100);
    expect((await checkVcd(vcd)).warned).toEqual(rules);
  });

  it.each([
    [500, 500, []],
    [500, 499, ['cycle-time']],
    [600, 449, ['pulse-width']],
  ])('judges strobes %i ns long and %i ns apart', async (high, low, rules) => {
    const vcd = idle().set({ db: 0x0c, e: 1 }, high).set({ e: 0 }, low).set({ e: 1 }, high).set({ e: 0 }, 100);
    expect((await checkVcd(vcd)).warned.filter((rule) => rule !== 'busy')).toEqual(rules);
  });

  it('counts a rule once with its worst case, fails it under --strict, and follows --vdd', async () => {
    const vcd = idle();
    for (const high of [300, 230, 400]) write(vcd, 1, 0x41, { ...SLOW, high });
    const { status, json } = await checkVcd(vcd);
    expect([status, json.warnings.length, json.warnings[0].count]).toEqual([0, 1, 3]);
    expect(json.warnings[0].message).toBe(
      'the pulse on E was as short as 230 ns; the minimum is 450 ns (worst in Write Data 41h)',
    );
    expect(await checkVcd(vcd, { strict: true })).toMatchObject({ status: 1, failed: ['pulse-width'] });
    expect(await checkVcd(vcd, { strict: true, vdd: '5V' })).toMatchObject({ status: 0, warned: [] });
  });

  it('judges nothing finer than the sample period', async () => {
    const capture = (high: number): Vcd =>
      write(idle(PINS, sampledAt('10 MHz')), 1, 0x41, { setup: 0, high, hold: 0, gap: 100 });
    expect((await checkVcd(capture(400))).warned).toEqual([]);
    expect((await checkVcd(capture(300))).warned).toEqual(['pulse-width']);
  });

  it("counts the ST7093's 100 us cycle in clocks, and no borrowed figures at all", async () => {
    const nops = (gap: number, byte = 0): Vcd =>
      write(write(idle(), 0, byte, { ...SLOW, gap }), 0, byte, { ...SLOW, gap });
    expect((await checkVcd(nops(97_000), { chip: 'st7093' })).warned).toEqual([]);
    expect((await checkVcd(nops(90_000), { chip: 'st7093' })).warned).toEqual(['cycle-time']);
    const hasty = write(idle(), 0, 0xe3, { setup: 1, high: 1, hold: 1, gap: 1 });
    expect(await checkVcd(hasty, { chip: 's6b0728' })).toMatchObject({ bytes: 'E3', warned: [] });
  });

  it('latches what was there before the step of the trailing edge', async () => {
    const { json } = await checkVcd(write(idle(), 1, 0x41, { ...SLOW, hold: 0 }));
    expect(json.transfers).toMatchObject([{ data: true, byte: '41' }]);
  });

  it('takes a strobe that began before the trace, without timing it', async () => {
    const vcd = new Vcd(PINS).set({ e: 1, rw: 0, rs: 1, db: 0x41 }, 5).set({ e: 0 }, 1000);
    expect(await checkVcd(vcd)).toMatchObject({ bytes: '41', warned: [] });
  });

  it('ignores U and X before reset, and warns of them afterwards', async () => {
    const vcd = new Vcd([...PINS, 'reset']).set({ e: 'u', rw: 'u', rs: 'x', db: 'u', reset: 'u' }, 1000);
    hi(vcd.set({ reset: 0 }, 10 * MS).set({ reset: 1 }, 40 * MS));
    expect(await checkVcd(vcd)).toMatchObject({ bytes: '0C 48 69', warned: [] });
    expect((await checkVcd(vcd.set({ e: 'x' }, 10))).warned).toEqual(['unknown-input']);
  });
});

describe('serial timing', () => {
  // S6A0093 at 2.4 V: select set-up 150 and hold 700, cycle 1,000, width 300, RS hold 300, data set-up and hold 50 ns.
  const LEAST = { select: 150, low: 700, high: 300, setup: 50, hold: 50, rs: 300, deselect: 700 };

  /** Sends A5h as data. Outside its set-up and hold, SI has the wrong level. */
  function send(change: Partial<typeof LEAST>, preamble = ''): Vcd {
    const { select, low, high, setup, hold, rs, deselect } = { ...LEAST, ...change };
    const events: [number, Record<string, number>][] = [[1000 - select, { cs: 0 }]];
    for (let bit = 0; bit < 8; bit++) {
      const [rise, si] = [1000 + bit * (low + high), (0xa5 >> (7 - bit)) & 1];
      events.push(
        [rise - 200, { si: 1 - si }],
        [rise - setup, { si }],
        [rise, { scl: 1 }],
        [rise + hold, { si: 1 - si }],
        [rise + high, { scl: 0 }],
      );
      if (bit === 7) events.push([rise + rs, { rs: 0 }], [rise + deselect, { cs: 1 }]);
    }
    const vcd = new Vcd(['cs', 'scl', 'si', 'rs'], preamble).set({ cs: 1, scl: 0, si: 0, rs: 1 });
    for (const [time, values] of events.sort((a, b) => a[0] - b[0])) vcd.wait(time - vcd.now).set(values);
    return vcd.wait(100);
  }

  it.each([
    [{}, []],
    [{ select: 149 }, ['setup-time']],
    [{ setup: 49 }, ['setup-time']],
    [{ hold: 49 }, ['hold-time']],
    [{ hold: 0 }, ['hold-time']],
    [{ rs: 299 }, ['hold-time']],
    [{ deselect: 699 }, ['hold-time']],
    [{ deselect: 0 }, ['hold-time']],
    [{ low: 699 }, ['cycle-time']],
    [{ low: 701, high: 299 }, ['pulse-width']],
    [{ low: 299, high: 701, deselect: 800 }, ['pulse-width']],
  ])('judges %j', async (change, warned) => {
    expect(await checkVcd(send(change), { chip: 's6a0093' })).toMatchObject({ bytes: 'A5', warned });
  });

  it("takes an analyser's data from the sample in which the clock rises", async () => {
    const capture = send({ setup: 0, hold: 100 }, sampledAt('10 MHz'));
    expect((await checkVcd(capture, { chip: 's6a0093' })).bytes).toBe('A5');
  });
});

describe('reads on a shared DB', () => {
  /** After `Hi` the address counter is 02h. tD is 360 ns, or 160 ns from 4.5 V. */
  const status = (db: number | string, delay: number, rest = 500, preamble = ''): Vcd =>
    hi(new Vcd(PINS, preamble))
      .set({ rs: 0, rw: 1, db: 'z' }, 1000)
      .set({ e: 1 }, delay)
      .set({ db }, rest)
      .set({ e: 0, db: 'z' }, 1000);

  it('checks the data and its delay', async () => {
    expect(await checkVcd(status(2, 360))).toMatchObject({ status: 0, json: { reads: ['02'] } });
    expect((await checkVcd(status(3, 360))).failed).toEqual(['status']);
    expect((await checkVcd(status(2, 361))).failed).toEqual(['read-window']);
    expect((await checkVcd(status(2, 200), { vdd: '5' })).failed).toEqual(['read-window']);
    expect((await checkVcd(status(2, 400, 500, sampledAt('10 MHz')))).failed).toEqual([]);
  });

  it('does not count a read that ends before tD', async () => {
    const { json, said } = await checkVcd(status(3, 10, 100));
    expect(json.scenarios[0].tally.reads).toBe(0);
    expect(said).toContain('1 read ended before tD');
  });
});

describe('reads on SOD', () => {
  /** The start byte of a status read, a pause for the chip, and eight bits from D0. */
  function status(answer: number): Vcd {
    const vcd = new Vcd(['cs', 'sclk', 'sid', 'sod'])
      .set({ cs: 1, sclk: 1, sid: 0, sod: 'z' }, 1000)
      .set({ cs: 0 }, 1000);
    for (const sid of [1, 1, 1, 1, 1, 1, 0, 0]) vcd.set({ sclk: 0, sid }, 500).set({ sclk: 1 }, 500);
    vcd.wait(100_000);
    for (let bit = 0; bit < 8; bit++) vcd.set({ sclk: 0, sod: (answer >> bit) & 1 }, 500).set({ sclk: 1 }, 500);
    return vcd.set({ cs: 1, sod: 'z' }, 1000);
  }

  it('checks them', async () => {
    expect(await checkVcd(status(0))).toMatchObject({ status: 0, warned: [], json: { reads: ['00'] } });
    expect((await checkVcd(status(4))).failed).toEqual(['serial-read']);
  });
});

describe('power sequencing', () => {
  /** Instructions, with waits in microseconds as text. */
  async function warnings(chip: string, steps: (number | string)[]): Promise<string> {
    const vcd = idle();
    for (const step of steps) typeof step === 'string' ? vcd.wait(1000 * Number(step)) : write(vcd, 0, step);
    const { json } = await checkVcd(vcd, { chip });
    return json.warnings
      .flatMap(({ rule, message }: Record<string, string>) => (rule === 'power-sequence' ? message : []))
      .join();
  }

  it.each([
    ['s6a0093', [0x0e, 0x27, '20000', 0x29, 0x28, 0x0d, 0x20], /^$/],
    ['s6a0093', [0x0e, 0x24, '1000', 0x26, '1000', 0x27, '20000', 0x29], /^$/],
    ['s6a0093', [0x0e, 0x27, '19900', 0x29], /within 20 ms/],
    ['s6a0093', [0x24, '900', 0x26], /within 1 ms/],
    ['s6a0093', [0x29, 0x27], /on after the display/],
    ['s6a0093', [0x27, '20000', 0x29, 0x20], /off before the display/],
    ['s6a0093', [0x29, 0x0d], /power save was entered/],
    ['s6b0728', [0x81, 0x2f, 0xab, 0x2f, 0xaf], /^$/],
    ['s6b0728', [0x2f, 0xab], /before the oscillator/],
    ['s6b0728', [0xab, 0xaf, 0x2f], /after the display/],
  ])('on the %s, judges %j', async (chip, steps, expected) => {
    expect(await warnings(chip, steps)).toMatch(expected);
  });

  it('wants 10 us after reset', async () => {
    const waiting = (wait: number) =>
      checkVcd(
        write(
          idle([...PINS, 'resetb'])
            .set({ resetb: 0 }, 10_000)
            .set({ resetb: 1 }, wait),
          0,
          0,
        ),
        { chip: 's6a0093' },
      );
    expect((await waiting(10_000)).warned).toEqual([]);
    expect((await waiting(1000)).warned).toEqual(['power-sequence']);
  });
});

describe('what is shown', () => {
  it('gives the glass --at a time, and a bounded list of transfers', async () => {
    const { json, said } = await checkVcd(hi(new Vcd(PINS)), { at: '100us', transfers: '1' });
    expect([json.text[0].trim(), json.transfers.length, json.transferCount]).toEqual(['H', 1, 3]);
    expect(said).toMatch(/cmd {4}0C {2}Display Control D=1 C=0 B=0\n {2}and 2 more/);
  });

  it('follows a 4-bit capture that starts in mid-run once it is told what came before', async () => {
    const vcd = idle(['rs', 'e', 'db[7:4]']);
    for (const nibble of [6, 9]) write(vcd, 1, nibble);
    expect((await checkVcd(vcd)).said).toContain('--before SCRIPT');
    const { json, warned } = await checkVcd(vcd, { before: scriptFile('reset\ncmd 0C\ntext "H"') });
    expect([json.text[0].trim(), json.transferCount, warned]).toEqual(['Hi', 1, []]);
    await expect(checkVcd(vcd, { before: scriptFile('cmd 0C') })).rejects.toThrow(/Start it with `reset`/);
  });

  it('reads a file up to where it is cut off, or where recording stops', async () => {
    expect(await checkVcd(`${hi(new Vcd(PINS))}b0110`)).toMatchObject({
      status: 0,
      bytes: '0C 48 69',
      warned: ['trace'],
    });
    const gap = hi(hi(new Vcd(PINS)).raw('$dumpoff $end').wait(10).raw('$dumpon $end'));
    expect(await checkVcd(gap)).toMatchObject({ bytes: '0C 48 69', warned: ['trace', 'trace'] });
  });

  it('refuses a trace that counts in seconds, rather than run a nominal clock for days', async () => {
    await expect(checkVcd(`${hi(new Vcd(PINS))}`.replace('1ns', '1s'))).rejects.toThrow(/limit of 9,000 s/);
  });

  it('falls back on the nominal clock where the recorded one is tied off', async () => {
    const { warned, said } = await checkVcd(hi(new Vcd([...PINS, 'osc1']).set({ osc1: 0 })));
    expect(warned).toEqual([]);
    expect(said).toContain('osc1 never ticks');
  });
});
