/** What `check` makes of the names in a host's trace, and what it says of a host that is meant for something else. */
import { describe, expect, it } from 'vitest';
import { range } from '../../../../models/format.js';
import { HABITS, ModuleHost, MS } from './module-host.js';
import { checkVcd, hi, Vcd, write } from './traces.js';

type Values = Record<string, number | string>;
const HI = '0C 48 69';
const PINS = ['rs', 'e', 'db[7:0]'];
const renamed = (names: Record<string, string>) => (values: Values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [names[name] ?? name, value]));

describe('a reset in a trace of the host alone', () => {
  const pulsed = (name: string, active: number) =>
    hi(new Vcd([...PINS, name]).set({ [name]: active, e: 0 }, 10 * MS).set({ [name]: 1 - active }, 40 * MS));

  it.each([
    ['rst', 1],
    ['rst_n', 0],
    ['reset', 1],
  ])('leaves %s to the host of a module, and says so', async (name, active) => {
    const { json, bytes, said } = await checkVcd(pulsed(name, active));
    expect([bytes, json.signals.reset]).toEqual([HI, 'none: just reset']);
    expect(said).toContain(`${name} was taken to be the host's own reset`);
  });

  it.each([
    ['s6a0074', 'lcd_rst', 1, '!lcd_rst', /active high, from its level during the transfers/],
    ['s6a0074', 'lcd_rst', 0, 'lcd_rst', /active low, from its level during the transfers/],
    ['s6a0074', 'reset', 0, 'reset', /guessed to be the chip's reset/],
    ['s6a0093', 'rst', 1, '!rst', /guessed to be the chip's reset.*\n.*active high/],
    ['s6a0093', 'rst_n', 0, 'rst_n', /guessed to be the chip's reset/],
  ])('on the %s takes %s, active at %i', async (chip, name, active, signal, note) => {
    const { json, bytes, said } = await checkVcd(pulsed(name, active), { chip });
    expect([bytes, json.signals.reset ?? json.signals.resetb]).toEqual([HI, signal]);
    expect(said).toMatch(note);
  });

  it.each(['rst_n', 'rst_ni', 'resetb'])('never turns round %s, which states its polarity', async (name) => {
    expect((await checkVcd(pulsed(name, 1), { chip: 's6a0093' })).failed).toEqual(['nothing-compared']);
  });
});

describe('a bare cs', () => {
  const selecting = (start: number, levels: number[]) => {
    const vcd = new Vcd([...PINS, 'cs']).set({ cs: start, e: 0 }, 1000);
    for (const [index, cs] of levels.entries()) write(vcd.set({ cs }, 1000), 1, 0x41 + index).set({ cs: start }, 1000);
    return checkVcd(vcd, { chip: 's6a0093' });
  };

  it.each([
    ['low for the transfers', 1, [0, 0], 'cs', '41 42'],
    ['high for the transfers', 0, [1, 1], '!cs', '41 42'],
    ['active high, with a write to another chip', 0, [1, 0, 1], '!cs', '41 43'],
    ['active low, on a bus that mostly serves another chip', 1, [1, 0, 1], 'cs', '42'],
    ['never low', 1, [1, 1], 'cs', ''],
  ])('is read when it is %s', async (_, start, levels, signal, sent) => {
    const { json, bytes, said } = await selecting(start, levels);
    expect([json.signals.csb, bytes]).toEqual([signal, sent]);
    expect(said).toContain('cs was taken to be active');
  });
});

describe("the pins among a host's other signals", () => {
  it.each([
    [
      ['tb.lcd_rs', 'tb.lcd_e', 'tb.lcd_db[7:0]'],
      ['tb.u.rs', 'tb.u.en', 'tb.u.data[7:0]', 'tb.u.rw', 'tb.u.rst'],
    ],
    [
      ['rs', 'e', 'lcd_data[7:0]'],
      ['lcd_enable', 'lcd_bus[9:0]', 'lcd_clk', 'seg[13:0]'],
    ],
    [
      ['LCD_RS', 'LCD_EN', 'LCD_DataBus[7:0]'],
      ['e', 'data[7:0]'],
    ],
    [
      ['o_rs', 'o_e', 'o_lcd_data[7:0]'],
      ['data[7:0]', 'i_data[7:0]'],
    ],
    [
      ['rs_out', 'enable_out', 'data_out[7:0]'],
      ['rs_in', 'enable', 'data[7:0]', 'data_in[7:0]'],
    ],
    [
      ['RS', 'E', 'DB[7:0]'],
      ['data[7:0]', 'en'],
    ],
    [['rs_lcd', 'en_lcd', 'data_lcd[7:0]'], []],
    [['display_rs', 'display_en', 'display_d[7:0]'], []],
    [['oLCD_RS', 'lcd1602_en', 'port[7:0]'], ['count[19:0]']],
  ])('finds %j beside %j', async (pins, others) => {
    const [rs, e, db] = pins.map((pin) => pin.replace('[7:0]', ''));
    const vcd = new Vcd([...pins, ...others]).set({ [e]: 0 }, 20 * MS);
    const { json, warned } = await checkVcd(hi(vcd, renamed({ rs, e, db })), { chip: 'hd44780' });
    expect([json.signals.rs, json.signals.e, json.signals.db]).toEqual(pins);
    expect([json.text[0].trim(), warned]).toEqual(['Hi', []]);
  });

  it('takes the scope that has no ambiguity', async () => {
    const vcd = new Vcd([...PINS.flatMap((pin) => [`tb.o_${pin}`, `tb.u.o_${pin}`]), 'tb.u.i_rs']);
    const { json, bytes } = await checkVcd(hi(vcd, renamed({ rs: 'o_rs', e: 'o_e', db: 'o_db' })));
    expect([bytes, json.signals.rs_cs]).toEqual([HI, 'tb.o_rs']);
  });

  it.each([[range(10).map((index) => `tb.char${index}[7:0]`)], [['tb.u.message[79:0]']]])(
    'does not take text for SEG: %j',
    async (text) => {
      expect((await checkVcd(hi(new Vcd([...PINS.map((pin) => `tb.${pin}`), ...text])))).bytes).toBe(HI);
    },
  );
});

describe('a host that is meant for something else', () => {
  const host = () => new ModuleHost(HABITS['an 8-bit state machine']).wait(40 * MS);
  const lines = async (sent: ModuleHost, flags: object) =>
    (await checkVcd(sent.vcd, flags)).json.text.map((line: string) => line.trimEnd());

  it('is told that an HD44780 has F where the S6A0074 has RE', async () => {
    const sent = host().cmd(0x3c, 0x0c).text('Hi');
    expect((await checkVcd(sent.vcd)).said).toMatch(/left RE at 1.*--chip hd44780/);
    expect(await lines(sent, { chip: 'hd44780' })).toEqual(['Hi', '']);
  });

  it('is told when IE keeps a shift from happening', async () => {
    const sent = host().cmd(0x38, 0x0c).text('ABC').cmd(0x18);
    expect((await checkVcd(sent.vcd)).said).toMatch(/shift had no effect.*--pin ie=0/);
    expect((await checkVcd(sent.vcd, { pin: ['ie=0'] })).said).not.toContain('no effect');
  });

  it('is told of --glass when its text is beyond the glass', async () => {
    const sent = host().cmd(0x38, 0x0c, 0x94).text('three').cmd(0xd4).text('four');
    expect((await checkVcd(sent.vcd, { chip: 'hd44780' })).said).toContain('--glass 20x4');
    for (const chip of ['hd44780', 's6a0074']) {
      expect(await lines(sent, { chip, glass: '20x4' })).toEqual(['', '', 'three', 'four']);
    }
  });
});
