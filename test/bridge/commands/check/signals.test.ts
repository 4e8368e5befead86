import { describe, expect, it } from 'vitest';
import { range } from '../../../../models/format.js';
import { checkVcd, hi, SLOW, Vcd, write } from './traces.js';

type Values = Record<string, number | string>;
const HI = '0C 48 69';
const PINS = ['rs', 'e', 'db[7:0]'];
const renamed = (names: Record<string, string>) => (values: Values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [names[name] ?? name, value]));
const byBit = (name: (bit: number) => string) => (values: Values) => ({
  ...values,
  ...(values.db === undefined
    ? {}
    : Object.fromEntries(range(8).map((bit) => [name(bit), (Number(values.db) >> bit) & 1]))),
});

describe('finding signals', () => {
  it.each([
    ['RS', 'E', 'DB'],
    ['lcd_rs', 'lcd_en', 'lcd_data'],
    ['LCD_RS_o', 'o_lcd_e', 'lcd_db_o'],
    ['rs_i', 'e_i', 'db_io'],
    ['s_a0', 'tb_enable', 'd_in'],
  ])('knows %s, %s and %s', async (rs, e, db) => {
    const { status, bytes, json } = await checkVcd(hi(new Vcd([rs, e, `${db}[7:0]`]), renamed({ rs, e, db })));
    expect([status, bytes, json.text[0].trim()]).toEqual([0, HI, 'Hi']);
    expect(json.signals).toMatchObject({
      rs_cs: rs,
      e_sclk: e,
      rw_sid: 'none: writes only',
      reset: 'none: just reset',
    });
  });

  it.each(['D#', 'db[#]', 'lcd_db_#'])('joins a bus recorded as %s', async (pattern) => {
    const name = (bit: number): string => pattern.replace('#', `${bit}`);
    const vcd = new Vcd(['rs', 'e', ...[3, 7, 0, 1, 6, 2, 5, 4].map(name)]);
    expect((await checkVcd(hi(vcd, byBit(name)))).bytes).toBe(HI);
  });

  it('reads an ascending bus by position, says so, and reverses it on request', async () => {
    const vcd = hi(new Vcd(['rs', 'e', 'db[0:7]']));
    const { bytes, said } = await checkVcd(vcd);
    expect(bytes).toBe(HI);
    expect(said).toContain("--map 'db=db[7:0]'");
    expect((await checkVcd(vcd, { map: ['db=db[7:0]'] })).bytes).toBe('30 12 96');
  });

  it('takes slices, lists, inverses and short pin names from --map', async () => {
    const vcd = new Vcd(['top.port[11:0]']).set({ port: 0x800 }, 1000);
    // Bit 11 is /E, bit 8 is RS, and the nibbles of DB are swapped.
    for (const port of [0x984, 0x184, 0x984]) vcd.set({ port }, 1000);
    const { json } = await checkVcd(vcd, { map: ['E=!port[11]', 'rs=top.port[8]', 'db=port[7:4],PORT[3:0]'] });
    expect(json.transfers).toEqual([{ time: 3e6, read: false, data: true, byte: '48', text: 'Write Data 48h' }]);
  });

  it("prefers the display's signal to another with a bare name", async () => {
    const vcd = hi(new Vcd(['rs', 'en', 'lcd_en', 'db[7:0]']).set({ en: 1 }), renamed({ e: 'lcd_en' }));
    expect((await checkVcd(vcd)).bytes).toBe(HI);
  });

  it('takes one net in nested scopes, and ignores a register deep inside', async () => {
    const vcd = new Vcd([...PINS.flatMap((pin) => [`tb.${pin}`, `tb.dut.${pin}`]), 'tb.dut.core.im']).set({ im: 0 });
    const { bytes, json } = await checkVcd(hi(vcd));
    expect([bytes, json.signals.e_sclk, json.signals.im]).toEqual([HI, 'tb.e', 'none: held at 1']);
  });

  it('asks which of two instances is meant', async () => {
    const vcd = hi(new Vcd(PINS.flatMap((pin) => [`tb.left.${pin}`, `tb.right.${pin}`])));
    await expect(checkVcd(vcd)).rejects.toThrow(/--scope:\n {2}tb.left\n {2}tb.right/);
    expect((await checkVcd(vcd, { scope: 'right' })).json.signals.rs_cs).toBe('tb.right.rs');
  });

  it.each([
    [[...PINS, 'en'], {}, /several signals could be e_sclk.*\n {2}e\n {2}en/],
    [['rs', 'strobe', 'db[7:0]'], {}, /no signal was found for e_sclk.*Candidates:.*strobe/s],
    [range(8).map((bit) => `D${bit}`), { map: ['e=D0', 'rs=D1'] }, /no signal was found for db/],
    [PINS, { map: ['e=ee'] }, /unknown signal "ee". Did you mean "e"/],
    [PINS, { map: ['e=db'] }, /e_sclk is 1 bit, but db\[7:0\] has 8/],
    [PINS, { map: ['e=db[8]'] }, /not a part of db\[7:0\]/],
    [PINS, { map: ['strobe=e'] }, /unknown s6a0074 pin "strobe"/],
    [PINS, { scope: 'dut' }, /unknown scope "dut"/],
    [PINS, { chip: undefined }, /--chip/],
    [PINS, { at: '5' }, /--at takes a time/],
    [PINS, { vdd: 'high' }, /--vdd takes volts/],
    [PINS, { outputs: '0,9/1' }, /--outputs takes/],
    [[...PINS, 'com[101:0]'], {}, /SEG was not found.*--map seg=none/],
    [[...PINS, 'seg[239:0]'], {}, /without COM/],
    [[...PINS, 'x[101:0]', 'y[239:0]'], {}, /seems to hold SEG.*y\[239:0\]/s],
    [[...PINS, 'com[99999:0]'], {}, /too wide/],
    [[...PINS, 'com[95:0]', 'seg[239:0]'], {}, /com needs 34 pins of 3 bits/],
    [[...PINS, 'com[101:0]', 'seg[239:0]', 'clk'], {}, /--map osc1=SIGNAL.*clk/s],
    [['rs_cs', 'rw_sid', 'e_sclk', 'db[7:0]'], {}, /several buses/],
  ])('refuses %j with %j', async (signals, flags, message) => {
    await expect(checkVcd(hi(new Vcd(signals)), flags)).rejects.toThrow(message);
  });

  it('lists signals with no chip', async () => {
    const { status, said } = await checkVcd(new Vcd(['tb.db[7:0]', 'tb.e']), { list: true, chip: undefined });
    expect([status, said]).toEqual([0, '    8  tb.db[7:0]\n    1  tb.e\n2 signals in a VCD, in units of 1 ns\n']);
  });
});

describe('choosing the bus', () => {
  const busOf = async (signals: string[], chip: string, values: Values = {}) =>
    (await checkVcd(new Vcd(signals).set(values, 10), { chip })).json.scenarios[0].bus;

  it.each([
    ['s6a0093', ['rs', 'e', 'rw', 'db[7:0]'], '6800-8'],
    ['s6a0093', ['a0', 'wr_n', 'rd_n', 'd[7:4]'], '8080-4'],
    ['s6a0093', ['RS', 'SCL', 'SI', 'CS#'], 'serial'],
    ['s6a0074', ['sclk', 'mosi', 'cs_n'], 'serial'],
    ['s6b0728', ['sck', 'sda', 'dc'], 'spi4'],
    ['s6b0728', ['sck', 'sda'], 'spi3'],
  ])('tells it on the %s from %j', async (chip, signals, bus) => {
    expect(await busOf(signals, chip)).toBe(bus);
  });

  it('reads it from the straps, and refuses a --bus that they contradict', async () => {
    const signals = ['rs', 'rw_wr', 'e_rd', 'db[7:0]', 'ps', 'mi', 'ifsel'];
    const straps = { ps: 1, mi: 0, ifsel: 0 };
    expect(await busOf(signals, 's6a0093', straps)).toBe('8080-4');
    const vcd = new Vcd(signals).set(straps, 10);
    await expect(checkVcd(vcd, { chip: 's6a0093', bus: '6800-8' })).rejects.toThrow(/straps do not choose 6800-8/);
  });
});

describe('a trace that proves nothing', () => {
  it('fails with no transfer', async () => {
    const { status, failed, said } = await checkVcd(new Vcd(PINS).set({ e: 0, rs: 0, db: 0 }, 1000));
    expect([status, failed]).toEqual([1, ['nothing-compared']]);
    expect(said).toContain('never change: e, db[7:0]');
  });

  it('fails where reset was given with the wrong sense, and says how to mend it', async () => {
    const vcd = hi(new Vcd([...PINS, 'rst']).set({ rst: 1, e: 0 }, 10e6).set({ rst: 0 }, 40e6));
    const { status, said } = await checkVcd(vcd, { map: ['reset=rst'] });
    expect(status).toBe(1);
    expect(said).toContain("--map 'reset=!rst'");
    expect(await checkVcd(vcd, { map: ['reset=!rst'] })).toMatchObject({ status: 0, bytes: HI, warned: [] });
  });

  it('fails where its only transfers are reads during reset', async () => {
    const vcd = new Vcd([...PINS, 'rw', 'reset']).set({ reset: 0, rw: 1, e: 0 }, 10_000);
    expect(await checkVcd(write(vcd, 0, 0x80))).toMatchObject({ bytes: '80', failed: ['nothing-compared'] });
  });

  it('fails where DB is never known', async () => {
    const vcd = write(new Vcd(PINS).set({ e: 0 }, 10), 1, 'x', SLOW);
    expect(await checkVcd(vcd)).toMatchObject({ status: 1, warned: ['unknown-input'], failed: ['nothing-compared'] });
  });

  it('fails where it has outputs and a clock that never ticks', async () => {
    const vcd = hi(new Vcd([...PINS, 'osc', 'com[101:0]', 'seg[239:0]']).set({ osc: 0, com: 0, seg: 0 }));
    expect(await checkVcd(vcd)).toMatchObject({ status: 1, failed: ['nothing-compared'] });
  });

  it("fails where it has the device's DB and no read", async () => {
    const vcd = hi(new Vcd(['rs', 'e', 'rw', 'db_in[7:0]', 'db_out[7:0]']), renamed({ db: 'db_in' }));
    expect(await checkVcd(vcd)).toMatchObject({ status: 1, failed: ['nothing-compared'] });
    expect(await checkVcd(vcd, { map: ['db.out=none'] })).toMatchObject({ status: 0, json: { compared: 0 } });
  });
});
