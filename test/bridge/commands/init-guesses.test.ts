import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { findChip } from '../../../bridge/base/names.js';
import { linesOf } from '../../../bridge/commands/init/draft.js';
import { guessWiring } from '../../../bridge/commands/init/guess-wiring.js';
import { resolveConfig } from '../../../bridge/config/config.js';
import { Pool } from '../../../bridge/pins/clues.js';
import type { Port } from '../../../bridge/pins/port.js';
import { resolveWiring } from '../../../bridge/pins/wiring.js';
import { range } from '../../../models/format.js';
import { folderWith } from '../../support/cli.js';

const folder = folderWith({ 'top.v': '' });

/** `a b:8` is a one-bit port and an 8-bit one. */
const portsOf = (direction: Port['direction'], text: string): Port[] =>
  (text.match(/\S+/g) ?? []).map((word) => {
    const [name, width = 1] = word.split(':');
    return { name, direction, left: Number(width) - 1, right: 0 };
  });

function guess(chip: string, ports: Port[]) {
  const pool = new Pool(ports, { commentOn: () => '', resetLevel: () => undefined });
  const lines = linesOf(guessWiring(findChip(chip), pool));
  const text = [`chip: ${chip}\ntop: top\nsources: top.v`, ...lines.map((line) => line.text)].join('\n');
  const marked = lines.flatMap((line) => (line.marked ? line.text.trim().split(':')[0] : []));
  return {
    text,
    marked,
    yaml: parse(text),
    wire: () => resolveWiring(resolveConfig(text, join(folder, 'c.yaml')), ports),
  };
}

const CONTROLS = 'osc csb rs rw_wr e_rd ps mi ifsel dirs';
const design = (inputs: string, outputs = 'com:78 seg:240', inouts = 'db:8') => [
  ...portsOf('input', inputs),
  ...portsOf('output', outputs),
  ...portsOf('inout', inouts),
];

describe('two ports that could be one pin', () => {
  it.each(['rst_n lcd_res_n', 'lcd_res_n rst_n'])(
    "leave the choice marked, and the board's reset pulsed: %s",
    (resets) => {
      const { yaml, marked } = guess('s6a0093', design(`${resets} ${CONTROLS}`));
      expect([yaml.ports.resetb, yaml.resets]).toEqual(['lcd_res_n', { rst_n: 0 }]);
      expect(marked).toEqual(expect.arrayContaining(['resetb', 'rst_n']));
    },
  );

  it.each([
    ['resetb', design(`sys_rst resetb ${CONTROLS}`)],
    ['rs', design(`resetb a0 ${CONTROLS}`)],
    ['seg', design(`resetb ${CONTROLS}`, 'com:78 seg:240 seg_next:240')],
    ['com', design(`resetb ${CONTROLS}`, 'y:78 seg:240')],
    ['db', design(`resetb ${CONTROLS}`, undefined, 'db:8 data:8')],
  ])('mark %s, which is unmarked with no rival', (pin, ports) => {
    expect(guess('s6a0093', ports).marked).toContain(pin);
    expect(guess('s6a0093', design(`resetb ${CONTROLS}`)).marked).not.toContain(pin);
  });
});

it('finds serial ports, one-hot levels and supplies', () => {
  const { yaml } = guess('s6a0093', design(`resetb spi_clk spi_mosi ${CONTROLS}`, 'com:156 seg:480', 'db:8 vccd1 VSS'));
  expect(yaml).toMatchObject({
    outputs: 'one-hot',
    ports: { scl: 'spi_clk', si: 'spi_mosi' },
    tie: { vccd1: 1, VSS: 0 },
  });
});

it("orders pads by the datasheet's names, and bits by their numbers, however they are declared", () => {
  const coms = [...range(24).map((pin) => `COM${pin + 1}`), 'COMI1', 'COMI2'];
  const segs = range(80).map((pin) => `seg[${pin}]`);
  const { wire, marked } = guess('s6a0093', design(`resetb ${CONTROLS}`, [...coms, ...segs].sort().join(' ')));
  expect([wire().com, wire().seg].map((slices) => slices.map(({ name }) => name))).toEqual([coms, segs]);
  expect(marked).not.toContain('com');
});

describe('DB', () => {
  const S6A0074 = 'osc1 reset im ie rs_cs rw_sid e_sclk';
  const withPads = (first: string) => design(S6A0074, 'com:102 seg:240', `${first} DB1 DB2 DB3 DB4 DB5 DB6 DB7`);

  it.each(['DB0_SOD', 'DB0/SOD'])('has a pad that also names its serial job, as %s', (pad) => {
    const { yaml, marked } = guess('s6a0074', withPads(pad));
    expect([yaml.ports.db[0], yaml.buses.length, marked.includes('db')]).toEqual([pad, 3, false]);
    const bare = resolveConfig('chip: s6a0074\ntop: top\nsources: top.v', join(folder, 'c.yaml'));
    expect(resolveWiring(bare, withPads(pad)).db.inout?.width).toBe(8);
  });

  it('is marked where some of its pads are left over', () => {
    expect(guess('s6a0074', withPads('lsb')).text).toMatch(/db: \[DB4.*CHECK: this leaves out DB1, DB2, DB3/);
  });

  it('is marked where it is numbered from the left', () => {
    const ascending: Port = { name: 'data', direction: 'inout', left: 0, right: 7 };
    const { text } = guess('s6a0093', [...design(`resetb ${CONTROLS}`, undefined, ''), ascending]);
    expect(text).toMatch(/db: data .*CHECK.*write "data\[7:0\]"/);
  });
});

it('gives an S6A0074 with no reset port none, and marks it', () => {
  const { yaml, marked } = guess('s6a0074', design('osc1 im ie rs_cs rw_sid e_sclk', 'com:102 seg:240 sod'));
  expect(yaml.ports).toMatchObject({ reset: 'none', sod: 'sod' });
  expect(marked).toContain('reset');
});

it('writes a config that can be wired, or else one with a line to fill in', () => {
  const oneOf = (...choices: string[]) => fc.constantFrom(...choices);
  const drawn = fc.record({
    chip: oneOf('s6a0093', 's6a0074', 's6b0728'),
    inputs: fc.tuple(
      oneOf('clk', 'osc', 'osc clk_25mhz', 'lcd_clk'),
      oneOf('rst_n', 'reset', 'sys_rst lcd_rst_n', 'por rst', ''),
      oneOf('cs_n', 'cs1b cs2', ''),
      oneOf('rs rw e', 'a0 wr_n rd_n', 'rs rw e wr_n rd_n', 'dc', ''),
      oneOf('', '', 'scl si', 'sclk mosi', 'scl'),
      oneOf('', '', 'ps', 'im', 'serial', 'test_mode', 'vdd vss'),
    ),
    db: oneOf('||db:8', '||d:4', 'din:8|dout:8 oe|', 'db_in:8||', '||', '||DB4 DB5 DB6 DB7'),
    spare: oneOf('', 'sod', 'miso', 'm'),
    bits: fc.constantFrom(1, 3, 6),
  });
  let wired = 0;
  fc.assert(
    fc.property(drawn, ({ chip, inputs, db, spare, bits }) => {
      const [into, out, shared] = db.split('|');
      const { com, seg } = findChip(chip);
      const outputs = `com:${com.length * bits} seg:${seg.length * bits} ${out} ${spare}`;
      const { text, wire } = guess(chip, design(`${inputs.join(' ')} ${into}`, outputs, shared));
      if (text.includes('FILL_IN')) return;
      wire();
      wired++;
    }),
    { seed: 14, numRuns: 200 },
  );
  expect(wired).toBeGreaterThan(15);
});
