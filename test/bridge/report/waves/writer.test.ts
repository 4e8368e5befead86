import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findChip } from '../../../../bridge/base/names.js';
import { VcdFile } from '../../../../bridge/formats/vcd-writer.js';
import { Signals } from '../../../../bridge/report/waves/signals.js';
import { type Extent, WaveWindow } from '../../../../bridge/report/waves/window.js';
import { folderWith } from '../../../support/cli.js';
import { onModel } from '../../../support/model.js';
import { readWaves } from './support.js';

const HEADER = {
  ...({ version: 1, chip: 's6a0093', bus: '6800-8' } as const),
  ...{ exact: false, waive: [], singleClock: false, showsM: true, sharedEnable: false },
};
const signalsOf = (name: string) => new Signals(findChip(name), { com: 1, seg: 0 });

async function record(name: string, script: string, extent: Partial<Extent> = {}) {
  const folder = folderWith();
  const path = join(folder, 'waves.vcd');
  const probe = new WaveWindow(
    { path, chip: findChip(name), header: HEADER, signals: signalsOf(name) },
    { from: 0, mostBytes: Infinity, until: Infinity, ...extent },
  );
  const outcome = await onModel(name, script, { probe });
  probe.writer?.file.commit();
  return { outcome, files: readdirSync(folder), ...readWaves(path) };
}

const PICTURE = 'reset\ncmd 0E 27 80\ndata 48*64\ncmd 19 29\ncmd 80\nread 2\nframes 6\ndata 41\nframes 6\n';

describe('the VCD', () => {
  it('writes timestamps of any size, and each once', () => {
    const path = join(folderWith(), 'waves.vcd');
    const times = [0, 7, 99_999_999, 1e8, 1e8 + 1, 2e8, 2 ** 32, 1e12 + 5, 1e15, 2 ** 53 - 1];
    const file = new VcdFile(path, HEADER, []);
    for (const time of times.flatMap((time) => [time, time])) file.at(time);
    file.commit();
    expect(readWaves(path).times).toEqual(times);
  });

  it.each([
    ['s6a0093', 'osc', PICTURE],
    ['s6a0074', 'osc1', 'reset\ncmd 38 0C 01\ntext "Hi"\nstatus\nframes 1\n'],
    ['s6b0728', 'osc', 'reset\ncmd AB AF\ndata 55\nstatus\nframes 1\n'],
  ])(
    'of the %s starts every signal at 0, holds every edge in order, and ends with the scenario',
    async (name, clock, script) => {
      const { outcome, names, times, changes } = await record(name, script);
      expect(names.map((signal) => changes(signal)[0][0])).toEqual(names.map(() => 0));
      expect(changes(`inputs.${clock}`)).toHaveLength(outcome.tally.edges + 1);
      expect(times.every((time, index) => index === 0 || time > times[index - 1])).toBe(true);
      expect(times.at(-1)).toBe(outcome.time);
    },
  );

  it('names each transfer, and draws what the host drives', async () => {
    const { changes, at } = await record('s6a0093', PICTURE);
    const [time] = changes('decoded.instruction').find(([, text]) => text === 'Line Shift LS=01') ?? [0];
    expect([at('inputs.e_rd', time - 1), at('inputs.e_rd', time)]).toEqual(['1', '0']);
    expect([at('inputs.host_db', time), at('inputs.rs', time)]).toEqual(['00011001', '0']);
    expect(at('inputs.host_db', 0)).toBe('zzzzzzzz');
  });

  it("sets the model's registers and the script's line beside each transfer", async () => {
    const { changes, at } = await record('s6a0093', PICTURE);
    const [time] = changes('decoded.instruction').find(([, text]) => text === 'Line Shift LS=01') ?? [0];
    expect([at('model.LS', time - 1), at('model.LS', time)]).toEqual(['00', '01']);
    // The 64 bytes of DDRAM have left the address counter at the start of CGRAM.
    expect([at('model.RAM', time), at('model.AC', time)]).toEqual(['CGRAM', '1000000']);
    expect([at('script.line', time), at('script.step', time)]).toEqual(['100', 'test.lcd:4 cmd 19 29']);
  });

  it("shows the S6A0074 busy for Clear Display's 1.53 ms, and the two clocks that a clone may add", async () => {
    const { changes } = await record('s6a0074', 'reset\ncmd 01\nwait 3ms\n');
    const [[rise], [fall, level]] = changes('model.busy').slice(-2);
    expect([rise, level]).toEqual([changes('decoded.instruction').at(-1)?.[0], '0']);
    expect((fall - rise) / 1e9).toBeCloseTo(1.54, 2);
  });

  it('has each pin on its own, at the level that it has among the others', async () => {
    const { times, at } = await record('s6a0093', PICTURE);
    const time = times[times.length - 1];
    const pins = Array.from({ length: 80 }, (_, index) => at(`expected_pins.SEG${80 - index}`, time));
    expect(pins.join('')).toBe(at('expected.seg', time));
    expect(at('expected_pins.COM1', time)).toBe(at('expected.com', time)?.slice(-3));
  });

  it('requires read data from tD after E rises until it falls', async () => {
    const { changes, at } = await record('s6a0093', PICTURE);
    const history = changes('expected.db');
    const index = history.findIndex(([, bits]) => bits === '01001000');
    const [[rise, before], [due], [fall, after]] = history.slice(index - 1, index + 2);
    expect([before, due - rise, after]).toEqual(['xxxxxxxx', 100_000, 'zzzzzzzz']);
    expect([rise - 1, rise, fall - 1, fall].map((time) => at('inputs.e_rd', time))).toEqual(['0', '1', '1', '0']);
  });

  it('gates the external clock, and never the oscillator', async () => {
    const script = 'reset\nwait 4 clocks\nclock external\nwait 4 clocks\nclock internal\nwait 4 clocks\n';
    const { times, changes, at } = await record('s6a0093', script);
    expect(changes('inputs.ck_runs').map(([, value]) => value)).toEqual(['0', '1', '0']);
    const gated = (time: number) => (at('inputs.ck_runs', time) === '1' ? at('inputs.osc', time) : '0');
    expect(times.map((time) => at('inputs.ck', time))).toEqual(times.map(gated));
  });

  it("draws the expected dot in the supply's volts", async () => {
    // EV = 15 gives V0 = 2.5 * 2 V * (1 - 15 / 150) = 4.5 V, and at 1/5 bias a dot sees 1, 3 or 5 fifths of that.
    const { changes } = await record('s6a0093', 'reset\ncmd 0E 27 50\ndata 0F\ncmd 80\ndata 48*16\ncmd 29\nframes 3\n');
    const volts = changes('analogue.expected_dot_volts').map(([, value]) => Math.abs(Number(value)));
    expect(new Set(volts.filter((value) => value > 0))).toEqual(new Set([0.9, 4.5]));
  });
});

describe('a window', () => {
  const extent = { from: 70e9, until: 90e9 };

  it('is not needed while the file stays modest', async () => {
    const { header, times } = await record('s6a0093', PICTURE, { ...extent, mostBytes: 1e6 });
    expect([header.from, times[0], times.at(-1)]).toEqual([undefined, 0, extent.until]);
  });

  it('holds the same values as the whole file, from its start on', async () => {
    const whole = await record('s6a0093', PICTURE);
    const { header, times, names, changes, files } = await record('s6a0093', PICTURE, { ...extent, mostBytes: 20_000 });
    expect(files).toEqual(['waves.vcd']);
    expect([header.from, times[0]]).toEqual(Array(2).fill(whole.times.find((time) => time >= extent.from)));
    for (const name of names) {
      const later = whole.changes(name).filter(([time]) => time > header.from && time < extent.until);
      expect(changes(name), name).toEqual([[header.from, whole.at(name, header.from)], ...later]);
    }
  });
});
