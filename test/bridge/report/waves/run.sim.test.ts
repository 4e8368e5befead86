import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findTool } from '../../../../bridge/base/processes.js';
import { mergeInternals } from '../../../../bridge/report/waves/internals.js';
import { folderWith, SIMULATORS, start } from '../../../support/cli.js';
import { FAULT, readWaves, runFaulty, WAVES } from './support.js';

const vcdOf = ({ cwd }: { cwd: string }) => join(cwd, WAVES, 'waves.vcd');
/** Half a period of the S6A0093's 27.2 kHz clock, and a two-line frame of 17 lines of 16 clocks. */
const HALF = 18_382_350;
const FRAME = 17 * 32 * HALF;

describe.each(SIMULATORS)('one wrong dot for one edge, on %s', (sim) => {
  it('is flagged for its half period, with its pins in volts and the marker on it', async () => {
    const run = await runFaulty(FAULT.oneDot, ['--sim', sim]);
    const [{ time, scan, expected, actual }] = run.json.mismatches;
    const { header, names, times, changes, at } = readWaves(vcdOf(run));
    expect(header).toMatchObject({ version: 1, chip: 's6a0093', bus: '6800-8', singleClock: true, showsM: true });
    expect(changes('decoded.mismatch')).toEqual([
      [0, '0'],
      [time - HALF, '1'],
      [time, '0'],
    ]);
    const sampled = (name: string) => at(name, time - 1) ?? '';
    const seg41 = (side: string) => parseInt(sampled(`${side}.seg`).slice(-123, -120), 2);
    const levels = ['V0', 'V1', 'V2', 'V3', 'V4', 'VSS'];
    expect([levels[seg41('expected')], levels[seg41('actual')]]).toEqual([expected, actual]);
    expect([sampled('expected.seg_level'), sampled('actual.seg_level')]).toEqual([expected, actual]);
    expect(['frame', 'line', 'm'].map((name) => parseInt(sampled(`scan.${name}`), 2))).toEqual([
      scan.frame,
      scan.line,
      scan.m,
    ]);
    // V0 is 5 V after reset, and the dot's own COM pin is selected.
    const [com, seg] = [scan.m ? 0 : 5, 5 - seg41('actual')];
    expect(['com', 'seg', 'dot'].map((name) => Number(sampled(`analogue.${name}_volts`)))).toEqual([
      com,
      seg,
      com - seg,
    ]);
    expect([times[0], times.at(-1)]).toEqual([0, time + 4 * FRAME]);

    const save = readFileSync(join(run.cwd, WAVES, 'waves.gtkw'), 'utf8');
    const traces = [...save.matchAll(/ comseg\.([\w.]+)/g)].map(([, name]) => name);
    expect(new Set(traces)).toEqual(new Set(names));
    const cell = [`COM${scan.line}`, 'SEG41', 'SEG42', 'SEG43', 'SEG44', 'SEG45'];
    expect(/\n-cell\n(.*)\n-cell\n/s.exec(save)?.[1].match(/\w+_pins\.\w+/g)).toEqual(
      cell.flatMap((pin) => [`expected_pins.${pin}`, `actual_pins.${pin}`]),
    );
    expect(levels[parseInt(sampled('actual_pins.SEG41'), 2)]).toBe(actual);
    expect(save).toMatch(new RegExp(`^\\*\\S+ ${time} `, 'm'));
    for (const group of ['bus', 'scan', 'expected', 'actual']) expect(save).toContain(`\n-${group}\n`);
  });
});

describe('the waves of a run', () => {
  it.each([
    [FAULT.none, 'all'],
    [FAULT.oneDot, 'all'],
    [FAULT.oneDot, 'failure'],
    [FAULT.lingers, 'failure'],
  ])('with fault %s and --waves %s are the same bytes in lockstep', async (fault, waves) => {
    const windows = await runFaulty(fault, ['--waves', waves], {}, 'frames 13');
    const lockstep = await runFaulty(fault, ['--waves', waves, '--lockstep'], {}, 'frames 13');
    expect(readFileSync(vcdOf(lockstep)).equals(readFileSync(vcdOf(windows)))).toBe(true);
    expect(lockstep.json.scenarios[0].detail).toEqual(windows.json.scenarios[0].detail);
  });

  it('go to the end of a failing scenario with --waves all, which changes no result', async () => {
    const all = await runFaulty(FAULT.badLevel, ['--waves', 'all']);
    const off = await runFaulty(FAULT.badLevel, ['--waves', 'off']);
    const [{ tally, glass, time, detail }] = off.json.scenarios;
    expect(all.json.scenarios[0]).toMatchObject({ tally, glass, time, detail });
    expect(readWaves(vcdOf(all)).times.at(-1)).toBe(time);
    expect(existsSync(join(off.cwd, WAVES))).toBe(false);
  });

  it('flag DB from 200 ns after a read until the clone lets go', async () => {
    const run = await runFaulty(FAULT.lingers);
    const { changes, at } = readWaves(vcdOf(run));
    const [, [rise], [fall]] = changes('decoded.mismatch');
    expect([rise, fall - rise]).toEqual([run.json.mismatches[0].time, 20_000]);
    expect([at('expected.db', rise), at('actual.db', rise), at('actual.db', fall)]).toEqual([
      'zzzzzzzz',
      '00000000',
      'zzzzzzzz',
    ]);
  });

  it('keep X as X', async () => {
    const run = await runFaulty(FAULT.allX);
    const { at } = readWaves(vcdOf(run));
    expect(at('actual.com', run.json.mismatches[0].time - 1)).toBe('x'.repeat(78));
  });

  it.each([FAULT.finishes, FAULT.loops])('are kept up to where the simulator fails, with fault %s', async (fault) => {
    const run = await runFaulty(fault, ['--timeout', '3'], {}, 'frames 6\nrepeat 3000\nwait 1 clocks\ncmd 80\nend');
    const { time } = run.json.scenarios[0];
    expect([run.status, time > 0]).toEqual([3, true]);
    expect(readWaves(vcdOf(run)).times.at(-1)).toBe(time);
  });

  it("are removed once the scenario passes, and the user's files are not", async () => {
    const { cwd } = await runFaulty(FAULT.badLevel, ['--fst']);
    const folder = join(cwd, WAVES);
    expect(readdirSync(folder).sort()).toEqual(['waves.fst', 'waves.gtkw', 'waves.vcd']);
    await runFaulty(FAULT.none, [], { cwd });
    expect(existsSync(folder)).toBe(false);

    await runFaulty(FAULT.badLevel, [], { cwd });
    for (const name of ['notes.txt', 'waves.gtkw', 'waves.fst']) writeFileSync(join(folder, name), 'mine');
    await runFaulty(FAULT.none, [], { cwd });
    expect(readdirSync(folder).sort()).toEqual(['notes.txt', 'waves.fst', 'waves.gtkw']);
  });

  it('that cannot be written cost a failure only a warning, and are an error where they were asked for', async () => {
    const cwd = folderWith({ [WAVES]: 'a file where the folder should be' });
    const failure = await runFaulty(FAULT.badLevel, [], { cwd });
    expect([failure.status, failure.json.scenarios[0].files]).toEqual([1, {}]);
    expect(failure.json.warnings).toContainEqual(expect.objectContaining({ rule: 'waves' }));
    const all = await runFaulty(FAULT.none, ['--waves', 'all'], { cwd });
    expect([all.json.verdict, all.json.error]).toEqual(['error', expect.stringContaining('waves.vcd')]);
  });
});

describe('--fst', () => {
  it('writes a file that GTKWave reads back, and points the save file at it', async () => {
    const run = await runFaulty(FAULT.badLevel, ['--fst']);
    const { fst, gtkw, vcd } = run.json.scenarios[0].files;
    const { stdout } = await start('fst2vcd', [fst], { cwd: run.cwd }).ended;
    expect(stdout).toContain('sDisplay\\040Control\\040C=0\\040B=0\\040D=1');
    expect(readFileSync(join(run.cwd, gtkw), 'utf8')).toContain('[dumpfile] "waves.fst"');
    expect(statSync(join(run.cwd, fst)).size).toBeLessThan(statSync(join(run.cwd, vcd)).size / 4);
  });

  it('keeps the VCD and its save file, and says what to install, where there is no vcd2fst', async () => {
    const bin = folderWith();
    for (const tool of ['iverilog', 'iverilog-vpi', 'vvp', 'g++']) symlinkSync(findTool(tool) ?? tool, join(bin, tool));
    await runFaulty(FAULT.none, [], {}, 'frames 4');
    const { status, json } = await runFaulty(FAULT.badLevel, ['--fst'], { env: { PATH: bin } });
    expect([status, Object.keys(json.scenarios[0].files)]).toEqual([1, ['vcd', 'gtkw']]);
    expect(json.warnings.at(-1).message).toContain('apt-get install gtkwave');
  });
});

describe('--plain-vcd', () => {
  it('writes a file from which sigrok decodes the bytes that the host wrote', async () => {
    const { json, cwd } = await runFaulty(FAULT.lingers, ['--plain-vcd'], {}, 'frames 0.1');
    const pins = [0, 1, 2, 3].map((bit) => `d${bit}=host_db_${bit}`).join(':');
    const decoder = `parallel:clk=e_rd:clock_edge=falling:${pins}`;
    const { plain } = json.scenarios[0].files;
    const { stdout } = await start('sigrok-cli', ['-I', 'vcd', '-i', plain, '-P', decoder], { cwd }).ended;
    // The low halves of 0E 27 80 48 48.
    expect(stdout.match(/\w+$/gm)?.slice(0, 5)).toEqual(['e', '7', '0', '8', '8']);
    const shown = await start('sigrok-cli', ['-I', 'vcd', '-i', plain, '--show'], { cwd }).ended;
    for (const channel of ['mismatch', 'model_LS_1', 'actual_SEG1_2'])
      expect(shown.stdout).toContain(`- ${channel}: logic`);
    expect(shown.stderr).toBe('');
  });
});

describe('--internals', () => {
  it.each(SIMULATORS)(
    "puts the design's signals from %s on the same time line, in a folder of any name",
    async (sim) => {
      const run = await runFaulty(FAULT.oneDot, ['--sim', sim, '--internals', '--out', 'résultat 1']);
      const { times, changes } = readWaves(join(run.cwd, run.json.scenarios[0].files.vcd));
      const [{ time }] = run.json.mismatches;
      expect(changes('dut.one_edge').slice(-2)).toEqual(changes('decoded.mismatch').slice(-2));
      expect(readFileSync(join(run.cwd, run.json.scenarios[0].files.gtkw), 'utf8')).toContain('\ndut.fault[7:0]\n');
      expect(changes('dut.chip.rs_i')).toEqual(changes('inputs.rs'));
      expect(times.every((at, index) => index === 0 || at > times[index - 1])).toBe(true);
      expect(times.at(-1)).toBe(time + 4 * FRAME);
    },
  );

  it('starts a window with the last values before it, and ignores the harness and a line that is cut off', async () => {
    const scope = (name: string, body: string) => `$scope module ${name} $end\n${body}\n$upscope $end`;
    const design = scope('TOP', `$var wire 1 ! outer $end\n${scope('dut', ' $var wire  2 a count [1:0] $end')}`);
    const folder = folderWith({
      'waves.vcd': `${scope('comseg', '$var wire 1 a osc $end')}\n$enddefinitions $end\n#100\n0a\n#200\n1a\n#300\n`,
      'dump.vcd': `$timescale\n100fs\n$end\n${design}\n$enddefinitions $end\n#0\n$dumpvars\n0!\nb00 a\n$end\n#500\nb01 a\n#1500\n1!\nb10 a\n#2000\nb11 a\n#2500\nb00 a`,
    });
    await mergeInternals(join(folder, 'waves.vcd'), join(folder, 'dump.vcd'));
    const { names, changes } = readWaves(join(folder, 'waves.vcd'));
    expect(names).toEqual(['osc', 'dut.count']);
    expect(changes('osc').join(' ')).toBe('100,0 200,1');
    expect(changes('dut.count').join(' ')).toBe('100,01 150,10 200,11');
  });
});
