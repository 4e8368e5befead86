import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SIMULATORS } from '../../support/cli.js';
import { make } from '../commands/vectors/make.js';
import { BOARD, NO_RESET, PICTURE, project, REAL_CHIP } from './forms.js';

const FILES = {
  // The oscillator stops and CK takes over, and then it starts again, at the rate for three lines.
  'clocks.lcd': `${PICTURE}cmd 0C\nclock external\nframes 4\nclock internal\nframes 1\ncmd 0E 14\nframes 4\n`,
  'again.lcd': `${PICTURE}reset\nframes 1\n`,
  'read.lcd': 'reset\ncmd 38 0C\ntext "Hi"\ncmd 80\nread 2\nframes 3.3\n',
};
const rulesIn = ({ mismatches }: { mismatches: { rule: string }[] }) => mismatches.map(({ rule }) => rule);

describe.each(SIMULATORS)('on %s', (sim) => {
  const { run } = project(FILES);
  const play = (config: object, plusargs: string[], script: string, ...more: string[]) =>
    run({ ...config, plusargs }, ['--sim', sim, '--script', script, '--waves', 'off', '--bail', ...more]);

  describe("a clone with the real chip's pads, a second root and its own oscillator", () => {
    it.each([90, 110])('passes at %i% of the rate, as the oscillator stops, starts and speeds up', async (percent) => {
      const { json } = await play(REAL_CHIP, [`+percent=${percent}`], 'clocks.lcd');
      expect(json).toMatchObject({ verdict: 'pass', warnings: [], reads: ['xx', '46'] });
      expect(json.coverage.covered).toContain('write on 6800-8');
    });

    it('fails when a line has 17 clocks', async () => {
      const { status, json } = await play(REAL_CHIP, ['+long_line'], 'picture.lcd');
      expect([status, rulesIn(json)[0]]).toEqual([1, 'line-length']);
    });

    it.each(['+dead', '+dies'])('fails with %s, and says that the oscillator stood still', async (fault) => {
      const { status, json } = await run({ ...REAL_CHIP, plusargs: fault }, [
        '--sim',
        sim,
        '--script',
        'picture.lcd',
        '--waves',
        'off',
      ]);
      expect(status).toBe(1);
      expect(json.warnings).toMatchObject([{ rule: 'oscillator', message: expect.stringContaining('u_osc.clk') }]);
    });

    it('fails with two pads swapped', async () => {
      expect((await play(REAL_CHIP, ['+swapped_pads'], 'picture.lcd')).status).toBe(1);
    });
  });

  describe('a clone with a board reset, a clock enable, arrays, escaped names, one-hot levels and serial ports', () => {
    it.each(['6800-8', 'serial'])('passes on %s', async (bus) => {
      const { json } = await play(BOARD, [], 'again.lcd', '--bus', bus);
      expect(json.verdict).toBe('pass');
    });

    it.each([
      ['+long_line', '6800-8', 'line-length'],
      ['+deaf_reset', '6800-8', 'dark'],
      ['+two_hot', '6800-8', expect.any(String)],
      ['+serial_on_db', 'serial', expect.any(String)],
    ])('fails with %s', async (fault, bus, rule) => {
      const { status, json } = await play(BOARD, [fault], 'again.lcd', '--bus', bus);
      expect([status, rulesIn(json)[0]]).toEqual([1, rule]);
    });
  });

  describe('an S6A0074 with no reset pin and a port for SOD', () => {
    it.each(['6800-8', 'serial'])('passes on %s', async (bus) => {
      const { json } = await play(NO_RESET, [], 'read.lcd', '--bus', bus);
      expect(json).toMatchObject({ verdict: 'pass', reads: ['48', '69'] });
    });

    it.each(['+lit_at_power_on', '+sod_on_db'])('fails with %s', async (fault) => {
      expect((await play(NO_RESET, [fault], 'read.lcd', '--bus', 'serial')).status).toBe(1);
    });
  });
});

describe('on the default simulator', () => {
  const { cwd, run } = project(FILES);
  const script = (name: string) => ['--script', name, '--waves', 'off'];

  it.each([
    [85, '23.1kHz'],
    [115, '31.3kHz'],
    [25, '6.8kHz'],
  ])('refuses an oscillator at %i% of the rate, which the message gives', async (percent, rate) => {
    const { status, stderr } = await run({ ...REAL_CHIP, plusargs: `+percent=${percent}` }, script('picture.lcd'));
    expect([status, stderr]).toEqual([2, expect.stringContaining(`write \`clock: ${rate}\``)]);
  });

  it('fails a clone whose supplies float, or whose board reset is only tied off', async () => {
    expect((await run({ ...REAL_CHIP, tie: {} }, script('picture.lcd'))).status).toBe(1);
    expect((await run({ ...BOARD, resets: {}, tie: { sys_rst_n: 1 } }, script('picture.lcd'))).status).toBe(1);
  });

  it('finds a root that the config leaves out, and follows a clock in lockstep', async () => {
    expect((await run({ ...REAL_CHIP, roots: undefined }, [...script('picture.lcd'), '--lockstep'])).status).toBe(0);
  });

  it('names the line of a clock net that is not there, with those that are', async () => {
    const { status, stderr } = await run({ ...REAL_CHIP, ports: { osc: 'u_rc.clk' } }, script('picture.lcd'));
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/yaml:\d+: real_chip has no port or net u_rc.clk.*u_osc.clk/),
    ]);
  });

  it('makes no vectors for a design with its own clock', async () => {
    const { status, stderr } = await run(
      REAL_CHIP,
      ['comseg.yaml', '--script', 'picture.lcd', '--out', 'v'],
      'vectors',
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('makes its own clock, u_osc.clk')]);
  });

  it('tests the power-on reset of a clone that has a pin too', async () => {
    const both = { ...NO_RESET, defines: { ...NO_RESET.defines, RESET_PIN: 1 }, ports: {} };
    const faulty = { ...both, plusargs: '+lit_at_power_on' };
    expect((await run(both, script('power-on'))).status).toBe(0);
    expect((await run(faulty, [...script('power-on'), '--bail'])).status).toBe(1);
    expect((await run(faulty, script('read.lcd'))).status).toBe(0);
  });

  it('takes an S6A0074 with no port for reset to reset itself', async () => {
    const { status, stderr } = await run({ ...NO_RESET, ports: {} }, script('reset'));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/reset.lcd:\d+: the design has no reset pin/)]);
  });

  it.each([
    ['pads and an oscillator', REAL_CHIP, '+dies', 'picture.lcd', '6800-8'],
    ['arrays and an enable', BOARD, '+long_line', 'picture.lcd', '6800-8'],
    ['serial inputs', BOARD, '+two_hot', 'picture.lcd', 'serial'],
    ['no reset pin, and SOD', NO_RESET, '+sod_on_db', 'read.lcd', 'serial'],
  ])('judges a trace of the clone with %s by the same config', async (_, config, fault, name, bus) => {
    const checked = async (plusargs: string[]) => {
      const { status } = await run({ ...config, plusargs }, [...script(name), '--bus', bus]);
      expect(status).toBe(plusargs.length - 1);
      const { json, stderr } = await run(config, ['ports.vcd', '--config', 'comseg.yaml'], 'check');
      return stderr || json.verdict;
    };
    expect(await checked(['+dump'])).toBe('pass');
    expect(await checked(['+dump', fault])).toBe('fail');
  });

  describe('the board clone with its clock on a port', () => {
    const { osc: _, ...ports } = BOARD.ports;
    const config = { ...BOARD, defines: { ...BOARD.defines, OSC_PORT: 1 }, clocks: {}, ports };

    it.each(['6800-8', 'serial'])('passes the stand-alone bench on %s, and fails it when broken', async (bus) => {
      const args = ['comseg.yaml', '--script', 'picture.lcd', '--bus', bus, '--out', bus, '--no-csv'];
      const verdict = async (defines: object) => {
        expect((await run({ ...config, defines }, args, 'vectors')).status).toBe(0);
        return /comseg: (PASS|FAIL) .*edge/.exec((await make(join(cwd, bus))).output)?.[1];
      };
      expect(await verdict(config.defines)).toBe('PASS');
      expect(await verdict({ ...config.defines, FAULT: '"two_hot"' })).toBe('FAIL');
    });
  });
});
