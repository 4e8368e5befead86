/** One fault of a host draws its own warning and no other, and hides no later one. */
import { describe, expect, it } from 'vitest';
import { range } from '../../../../models/format.js';
import { type Fault, HABITS, type Habit, ModuleHost, MS, US } from './module-host.js';
import { checkVcd, SLOW, sampledAt, Vcd, write } from './traces.js';

const HD44780 = { chip: 'hd44780' };
const NARROW = HABITS['a 4-bit state machine'];
const WIDE = HABITS['an 8-bit state machine'];
/** The first write after Clear Display, and the number of writes in all. */
const AFTER_CLEAR = 3;
const WRITES = 13;

const greeting = (habit: Habit, faults: Record<number, Fault> = {}, powerOn = 40 * MS) =>
  new ModuleHost(habit, faults).wait(powerOn).initialise().text('Hello').cmd(0xc1).text('you').wait(MS);

async function judged(host: ModuleHost, flags = HD44780) {
  const { json, warned, failed, said } = await checkVcd(host.vcd, flags);
  const messages: string[] = json.warnings.map(({ message }: { message: string }) => message);
  const text = json.text.map((line: string) => line.trimEnd());
  return { rules: [...new Set(warned)], failed, messages, text, said };
}

describe.each(Object.entries(HABITS))('%s', (_, habit) => {
  it.each(['hd44780', 's6a0074'])('draws no warning from the %s', async (chip) => {
    expect(await judged(greeting(habit), { chip })).toMatchObject({ rules: [], text: ['Hello', ' you'] });
  });

  const faults: [Fault, string][] = [
    ['early', 'busy'],
    ['short', 'pulse-width'],
    ['read', 'bus-contention'],
  ];
  if (habit.width === 4) faults.push(['stray', 'nibble-order'], ['missing', 'nibble-order']);

  it.each(faults)('with a write that is %s draws %s alone', async (fault, rule) => {
    // After Clear Display, within the text, and last of all.
    for (const at of [AFTER_CLEAR, 6, WRITES - 1]) {
      const { rules, failed } = await judged(greeting(habit, { [at]: fault }));
      expect({ at, rules, failed }).toEqual({ at, rules: [rule], failed: [] });
    }
  });

  it('with no wait for power-on draws power-on-wait alone', async () => {
    for (const wait of [US, 5700 * US]) {
      expect((await judged(greeting(habit, {}, wait))).rules).toEqual(['power-on-wait']);
    }
  });

  it('draws a warning for each of several faults', async () => {
    const { rules, messages } = await judged(greeting(habit, { [AFTER_CLEAR]: 'early', 6: 'short' }, US));
    expect(rules).toEqual(['power-on-wait', 'busy', 'pulse-width']);
    expect(messages[1]).toMatch(/^Entry Mode Set came .* after Clear Display, which needs 1.52 ms/);
    expect(messages[2]).toMatch(/as short as 15 ns; the minimum is 230 ns \(in Write Data 6Ch\)/);
  });
});

describe('waits', () => {
  const twoWrites = (first: [number, number], gap: number) => {
    const host = new ModuleHost(WIDE).wait(40 * MS).strobe(...first);
    return host.wait(gap - 580).strobe(1, 0x41);
  };

  // HD44780U, Table 6; S6A0074, Table 6. At half the clock each is twice as long.
  it.each([
    ['hd44780', [0, 0x0c], 37 * US, 'Display Control', '37 us'],
    ['hd44780', [1, 0x41], 37 * US, 'Write Data', '37 us'],
    ['hd44780', [0, 0x02], 1520 * US, 'Return Home', '1.52 ms'],
    ['s6a0074', [0, 0x0c], 39 * US, 'Display Control', '39 us'],
    ['s6a0074', [1, 0x41], 43 * US, 'Write Data', '43 us'],
    ['s6a0074', [0, 0x01], 1530 * US, 'Clear Display', '1.53 ms'],
  ] as [string, [number, number], number, string, string][])('%s, %j', async (chip, first, printed, name, needed) => {
    expect((await judged(twoWrites(first, printed), { chip })).messages).toEqual([]);
    const [early] = (await judged(twoWrites(first, printed - 2 * US), { chip })).messages;
    expect(early).toContain(`after ${name}, which needs ${needed}`);
    const slow = { chip, clock: '135kHz' };
    expect((await judged(twoWrites(first, 2 * printed), slow)).rules).toEqual([]);
    expect((await judged(twoWrites(first, 2 * printed - 4 * US), slow)).rules).toEqual(['busy']);
  });

  it('names the time given, and loses the write on the HD44780', async () => {
    const host = new ModuleHost(WIDE)
      .wait(40 * MS)
      .cmd(0x38, 0x0c)
      .strobe(0, 0x01);
    const { messages, text } = await judged(
      host
        .wait(100 * US - 580)
        .strobe(1, 0x41)
        .wait(2 * MS)
        .text('B'),
    );
    expect(messages).toEqual(['Write Data came 100 us after Clear Display, which needs 1.52 ms, so it is lost']);
    expect(text).toEqual(['B', '']);
  });

  it('keeps a later cause apart from many early writes of different lengths', async () => {
    const host = new ModuleHost(WIDE).wait(40 * MS).initialise();
    for (const gap of range(30)) host.strobe(1, 0x41).wait(US + 100 * gap);
    const { messages, said } = await judged(host.wait(MS).strobe(0, 0x01).wait(MS).text('A'));
    expect(messages).toEqual([expect.stringContaining('after Write Data'), expect.stringContaining('after Clear')]);
    expect(said).toContain('after Clear Display');
  });

  it('judges power-on in a capture only on request, and in a simulation unless told not to', async () => {
    const hasty = (preamble = '') => new ModuleHost(WIDE, {}, preamble).wait(US).cmd(0x0c).text('A');
    const capture = await judged(hasty(sampledAt('100 MHz')));
    expect(capture).toMatchObject({ rules: [], text: ['A', ''], said: expect.stringContaining('give --power-on') });
    for (const chip of ['hd44780', 's6a0074']) {
      expect((await checkVcd(hasty(sampledAt('100 MHz')).vcd, { chip, powerOn: true })).warned).toEqual([
        'power-on-wait',
      ]);
    }
    expect((await checkVcd(hasty().vcd, { ...HD44780, powerOn: false })).warned).toEqual([]);
    await expect(checkVcd(hasty().vcd, { chip: 's6a0093', powerOn: true })).rejects.toThrow(/does not reset itself/);
  });

  it('says that power-on was not judged where reset is tied high', async () => {
    const vcd = new Vcd(['rs', 'e', 'db[7:0]', 'reset']).set({ e: 0, reset: 1 }, US);
    expect((await checkVcd(write(vcd, 0, 0x0c))).said).toContain('give --power-on');
  });

  it('gives an early write on the ST7093 one warning', async () => {
    const vcd = new Vcd(['rs', 'e', 'db[7:0]']).set({ e: 0, rs: 0, db: 0 }, 100 * US);
    const { json } = await checkVcd(write(write(vcd, 0, 0x02, { ...SLOW, gap: 17 * US }), 1, 0x41), { chip: 'st7093' });
    expect(json.warnings).toMatchObject([
      { message: expect.stringMatching(/20 us after Return Home, which needs 80 us/) },
    ]);
  });
});

describe('nibbles', () => {
  it.each([
    ['whole bytes', []],
    ['half a data byte', [[1, 4]]],
    ['half of an address outside every line', [[0, 0xf]]],
    ['half of Return Home', [[0, 0]]],
  ])('initialising again after %s realigns them with no warning', async (_, strobes) => {
    const host = greeting(NARROW);
    for (const [rs, nibble] of strobes) host.strobe(rs, nibble);
    expect(
      await judged(
        host
          .wait(15 * MS)
          .initialise()
          .text('Again'),
      ),
    ).toMatchObject({ rules: [], text: ['Again', ''] });
  });

  it('excuses a stray strobe just before initialising, but not a bad address elsewhere', async () => {
    const stray = () =>
      new ModuleHost(NARROW)
        .wait(40 * MS)
        .strobe(0, 0xf)
        .wait(MS);
    expect((await judged(stray().initialise())).rules).toEqual([]);
    expect((await judged(stray().initialise().cmd(0xa8))).rules).toEqual(['ac-wrap']);
  });

  it('reports a fault before a slip, and one after the host has recovered', async () => {
    const host = greeting(NARROW, { [AFTER_CLEAR]: 'early', 7: 'missing', [WRITES + 1]: 'early' });
    const { messages } = await judged(host.initialise().text('A'));
    expect(messages).toEqual(
      ['after Clear', 'out of step', 'after Function Set'].map((words) => expect.stringContaining(words)),
    );
  });

  it('does not blame a trace that just ends within a byte', async () => {
    expect((await judged(greeting(NARROW).strobe(1, 4).wait(US))).rules).toEqual([]);
    expect((await judged(greeting(NARROW).strobe(1, 4).wait(MS))).rules).toEqual(['nibble-order']);
  });
});

describe('reads on a shared DB', () => {
  const read = (before: number | string, during: number | string, chip = 'hd44780') => {
    const host = greeting(WIDE);
    host.vcd.set({ rs: 0, rw: 1, db: before }, US).set({ e: 1 }, 160).set({ db: during }, 500).set({ e: 0 }, US);
    return judged(host, { chip });
  };

  it('tells a host that has not let go of DB from a wrong answer', async () => {
    // `you` ends at 44h.
    expect(await read('z', 0x44)).toMatchObject({ rules: [], failed: [] });
    expect(await read(0xff, 0x44)).toMatchObject({ rules: [], failed: [] });
    expect(await read(0, 0x44)).toMatchObject({ rules: [], failed: [] });
    expect(await read('z', 0x45)).toMatchObject({ rules: [], failed: ['status'] });
    expect(await read(0, 0x45)).toMatchObject({ rules: [], failed: ['status'] });
    expect(await read(0, '0x000x00')).toMatchObject({ rules: ['bus-contention'], failed: [] });
  });

  it('still fails a wrong value that comes early, where it may be from a clone', async () => {
    expect((await read(0x45, 0x45, 's6a0074')).failed).toEqual(['status']);
  });
});

describe('chip select on a parallel bus', () => {
  // S6A0093, AC Characteristics, at 2.4 V: 60 ns of set-up and 30 ns of hold.
  it.each([
    [60, 30, []],
    [59, 30, ['setup-time']],
    [60, 29, ['hold-time']],
  ])('judges a set-up of %i ns and a hold of %i ns', async (setup, hold, rules) => {
    const vcd = new Vcd(['csb', 'rs', 'e', 'db[7:0]']).set({ csb: 1, rs: 0, e: 0, db: 0x0e }, 50 * US);
    vcd.set({ csb: 0 }, setup).set({ e: 1 }, 500).set({ e: 0 }, hold).set({ csb: 1 }, US);
    expect((await checkVcd(vcd, { chip: 's6a0093' })).warned).toEqual(rules);
  });
});
