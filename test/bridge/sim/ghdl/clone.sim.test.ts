import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { openDut, steps } from '../../../../bridge/index.js';
import { comseg, comsegJson, folderWith, scriptFile, start } from '../../../support/cli.js';
import { CLONE, FONT, PLAIN_BODY, projectOf, runShort, SHORT } from './project.js';

const run = (...words: string[]) => comseg(['run', CLONE, '--waves', 'off', ...words]);

it('goes from bare sources, through init, to a pass of every scenario', async () => {
  const cwd = folderWith({
    'rtl/bench.vhd': 'entity bench is end; architecture a of bench is begin u : entity work.text_lcd; end;',
    'fonts/latin.hex': readFileSync(FONT),
  });
  cpSync(CLONE, join(cwd, 'rtl'), { recursive: true });
  rmSync(join(cwd, 'rtl/comseg.yaml'));
  const init = await comseg(['init', 'rtl', '--chip', 's6a0093'], { cwd });
  expect(init.stdout).toMatch(/for text_lcd, from the 14 ports that ghdl found.\nLeft out.*rtl\/bench.vhd/);
  expect(init.stdout).toMatch(/Then: comseg run\n/);
  expect(readFileSync(join(cwd, 'comseg.yaml'), 'utf8')).toMatch(
    /FONT_FILE: fonts\/latin.hex.*\nfont: fonts\/latin.hex/,
  );
  const { status, json } = await comsegJson(['run', '--waves', 'off'], { cwd });
  expect([status, json.verdict, json.simulator]).toEqual([0, 'pass', 'ghdl']);
  expect(json.scenarios.length).toBeGreaterThan(60);
});

it.each([
  ['nibbles_swapped', 'write', '6800-4'],
  ['no_icon_wrap', 'address-wrap', '6800-8'],
  ['line_shift_kept', 'reset-defaults', '6800-8'],
  ['cursor_row', 'cursor-shape', '6800-8'],
  ['late_release', 'read-pipeline', '8080-8'],
  ['unknown_dot', 'write', 'serial'],
  ['no_m_reset', 'write', '6800-8'],
  ['failed_assertion', 'write', '6800-8'],
])('finds the fault %s in %s', async (fault, script, bus) => {
  const { status, stdout } = await run('--parameter', `FAULT=${fault}`, '--script', script, '--bus', bus);
  expect(stdout).toMatch(/^FAIL /m);
  expect(status).toBe(1);
});

describe('what the design prints', () => {
  const asserting = (when: string, severity: string) =>
    projectOf({
      body: `${PLAIN_BODY}\nprocess begin wait for ${when}; report "so" severity ${severity}; wait; end process;`,
    });

  it.each(['error', 'failure'])('is a design-error at severity %s, with its time, file and line', async (severity) => {
    const { status, stdout } = await runShort(asserting('12 ms', severity));
    for (const part of [/design-error/, /12 ms/, /a_top.vhd:21/]) expect(stdout).toMatch(part);
    expect(status).toBe(1);
  });

  it.each([
    ['12 ms', 'warning'],
    ['0 ns', 'failure'],
  ])('is only logged at %s and severity %s', async (when, severity) => {
    expect((await runShort(asserting(when, severity))).status).toBe(0);
  });
});

it("takes Synopsys's packages and a plain shared variable, in VHDL-2008 too", async ({ skip }) => {
  const cwd = folderWith({ 'probe.vhd': 'library ieee; use ieee.std_logic_unsigned.all; entity probe is end;' });
  const probe = await start('ghdl', ['-s', '--std=08', '-fsynopsys', 'probe.vhd'], { cwd }).ended;
  skip(/"std_logic_unsigned" not found/.test(probe.stdout + probe.stderr), 'this build of GHDL lacks the packages');
  const habits = `library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_arith.all; use ieee.std_logic_unsigned.all;
    entity habits is end; architecture old of habits is shared variable seen : std_logic_vector(3 downto 0) := x"0";
    begin process begin seen := seen + conv_std_logic_vector(1, 4); wait; end process; end;`;
  const form = { body: `${PLAIN_BODY} u : entity work.habits;`, files: { 'habits.vhd': habits } };
  expect((await runShort(projectOf({ ...form, config: 'language: vhdl-2008' }))).status).toBe(0);
});

it('runs in lockstep, and under fuzz', async () => {
  expect((await run('--script', scriptFile(SHORT), '--bus', '8080-4', '--lockstep')).status).toBe(0);
  const fuzz = (...more: string[]) => comseg(['fuzz', CLONE, '--runs', '3', '--waves', 'off', ...more]);
  expect((await fuzz()).status).toBe(0);
  expect((await fuzz('--parameter', 'FAULT=no_m_reset')).status).toBe(1);
});

it("dumps the design's own signals", async () => {
  const words = ['--script', scriptFile(SHORT), '--bus', '6800-8', '--waves', 'all', '--internals'];
  const { json, cwd } = await comsegJson(['run', CLONE, ...words]);
  const vcd = readFileSync(join(cwd, json.scenarios[0].files.vcd), 'utf8');
  const [, id] = /\$scope module dut [\s\S]*?\$var \w+ 7 (\S+) ac\[6:0\]/.exec(vcd) ?? [];
  // The script ends three reads on from address 00h.
  expect(vcd.split('\n').findLast((line) => line.endsWith(` ${id}`))).toBe(`b0000011 ${id}`);
});

it('serves the API', async () => {
  const lcd = await openDut({ config: CLONE, parameters: { BLINK_FRAMES: 30 } });
  await lcd.run(steps.reset(), steps.cmd(0x80), steps.data(0x48, 0x69), steps.cmd(0x80));
  expect((await lcd.run(steps.read(3))).data.slice(1)).toEqual([0x48, 0x69]);
  await lcd.close();
});

describe('recorded vectors', () => {
  const cwd = folderWith({ 'short.lcd': SHORT.replace('20*62', '20 20') });
  const make = (...words: string[]) => start('make', ['-C', 'set', ...words], { cwd }).ended;
  const replay = (...words: string[]) => comseg(['replay', 'set', CLONE, '--waves', 'off', ...words], { cwd });
  beforeAll(async () => {
    await comseg(['run', CLONE, '--script', 'short.lcd', '--bus', '6800-8', '--vectors', 'set'], { cwd });
  });

  it('pass the replay and the VHDL bench, with unwritten RAM on the glass', async () => {
    expect([(await replay()).status, (await make()).status]).toEqual([0, 0]);
  });

  it.each([
    ['unknown_dot', /SEG7 has no level \(its bits are ..u, M is .\), expected level/],
    ['failed_assertion', /the fourth cell was used\n[\s\S]*FAIL short.6800-8: the design reported an error/],
    ['no_m_reset', /COM1 has no level/],
    ['late_release', /DB7 to DB0 are [01x]{8}, expected zzzzzzzz/],
  ])('fail both with %s', async (fault, message) => {
    const planted = join(cwd, `${fault}.vhd`);
    writeFileSync(planted, readFileSync(join(CLONE, 'text_lcd.vhd'), 'utf8').replace(':= none', `:= ${fault}`));
    const bench = await make(`SOURCES=${planted} '${CLONE}'/mpu_port.vhd '${CLONE}'/text_lcd_pkg.vhd`);
    expect(bench.stdout).toMatch(message);
    expect([(await replay('--parameter', `FAULT=${fault}`)).status, bench.status]).toEqual([1, 2]);
  });

  it('fail the bench when its data is cut short', async () => {
    cpSync(join(cwd, 'set/data/short.6800-8.states.hex'), join(cwd, 'set/data/cut.states.hex'));
    const events = readFileSync(join(cwd, 'set/data/short.6800-8.events.hex'), 'utf8');
    writeFileSync(join(cwd, 'set/data/cut.events.hex'), events.slice(0, -40));
    const { status, stdout } = await make('VECTORS=cut');
    expect([stdout.includes('FAIL cut: the data is missing or cut short'), status]).toEqual([true, 2]);
  });
});
