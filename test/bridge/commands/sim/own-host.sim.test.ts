import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { findChip } from '../../../../bridge/base/names.js';
import { clockHalves } from '../../../../bridge/config/config.js';
import { comseg, comsegJson, folderWith, scriptFile, start, startComseg } from '../../../support/cli.js';
import { chipBench } from './benches.js';

const VERILOG = join(import.meta.dirname, 'host.v');
const VHDL = join(import.meta.dirname, 'host.vhd');
const rulesIn = (found) => [...new Set(found.map(({ rule }) => rule))];
const hostWords = (simulator: string, fault: string) =>
  simulator === 'ghdl' ? [VHDL, '--parameter', `FAULT=${fault}`] : [VERILOG, '--sim', simulator, `+do=${fault}`];

const HOST_FAULTS = [
  ['early', 'power-on-wait'],
  ['short-e', 'pulse-width'],
  ['slip', 'nibble-order'],
  ['contention', 'bus-contention'],
  ['no-wait', 'busy'],
];

describe.each(['icarus', 'verilator', 'ghdl'])('the model as an HD44780 on %s', (simulator) => {
  // A build belongs to the folder that it runs in, so the tests share one.
  const cwd = folderWith();
  const run = (fault: string, ...more: string[]) =>
    comsegJson(['sim', ...hostWords(simulator, fault), ...more], { cwd });

  it('answers a host that polls, and passes it', async () => {
    const { status, json, stderr } = await run('none', '--strict');
    expect([status, json.warnings, json.text[0]]).toEqual([0, [], 'OK'.padEnd(16)]);
    expect(json.instances).toMatchObject([{ name: 'host_tb.lcd', verdict: 'pass', text: json.text }]);
    expect(stderr).toMatch(/AC is 0?2\n[\s\S]*line 1 is <OK>/);
    // Clear is taken as Return Home's 1.52 ms, and a read of data as 37 us. A poll takes 2 us.
    if (simulator !== 'ghdl') expect(stderr).toMatch(/Clear took 152[0-4] us[\s\S]*DDRAM has O\nthe read took 37 us/);
  });

  it.each(HOST_FAULTS.filter(([fault]) => simulator !== 'ghdl' || fault !== 'slip'))(
    'warns of %s under %s alone',
    async (fault, rule) => {
      const { status, json } = await run(fault);
      expect([status, rulesIn(json.warnings), json.mismatches]).toEqual([0, [rule], []]);
    },
  );

  it.each([
    ['text', 'text'],
    ['error', 'bench'],
    ['fatal', 'bench'],
  ])('fails the bench for %s', async (fault, rule) => {
    const { status, json } = await run(fault);
    expect([status, rulesIn(json.mismatches)]).toEqual([1, [rule]]);
  });

  it('takes the usual way to stop a bench as its end', async () => {
    expect((await run(simulator === 'ghdl' ? 'farewell' : 'stop')).status).toBe(0);
  });

  it('ends an endless bench at --time', async () => {
    const { status, json } = await run('endless', '--time', '22ms');
    expect([status, json.at]).toEqual([0, 22e9]);
  });

  it('ends a hang with the report so far', async () => {
    const { status, json } = await run('hang', '--timeout', '1');
    expect([status, json.text[0].trim()]).toEqual([3, 'OK']);
    expect(json.error).toMatch(/no progress for 1 s at \d+\.\d+ ms/);
  });

  it('ends at Ctrl-C with the report so far', async () => {
    const { child, output, ended } = startComseg(['sim', ...hostWords(simulator, 'endless')], { cwd });
    await vi.waitFor(() => expect(output.stdout).toContain('line 1 is'), { timeout: 240_000 });
    child.kill('SIGINT');
    const { status, stdout } = await ended;
    expect(status).toBe(3);
    expect(stdout).toMatch(/\|OK +\|[\s\S]*ERROR[\s\S]*interrupted by SIGINT/);
  });
});

describe('comseg sim', () => {
  it.each(['contention', 'slip'])('finds what check finds in its VCD: %s', async (fault) => {
    const cwd = folderWith();
    const { json: live } = await comsegJson(['sim', VERILOG, `+do=${fault}`, '+dump', '--waves', 'all'], { cwd });
    const findings = ({ verdict, warnings, mismatches, text, transferCount }) => {
      return [verdict, warnings.map(({ scenario, ...rest }) => rest), mismatches, text, transferCount];
    };
    for (const words of [['host.vcd', '--map', 'db=high'], ['out/host_tb.lcd/pins.vcd']]) {
      const { json } = await comsegJson(['check', ...words, '--chip', 'hd44780'], { cwd });
      expect(findings(json)).toEqual(findings(live));
    }
  });

  it('fails a warning with --strict, and a bench in which nothing reaches the model', async () => {
    expect((await comseg(['sim', VERILOG, '+do=short-e', '--strict'])).status).toBe(1);
    const { status, json } = await comsegJson(['sim', VERILOG, '+do=nothing']);
    expect([status, rulesIn(json.mismatches)]).toEqual([1, ['nothing-compared']]);
    expect(json.mismatches[0].message).toContain(json.scenarios[0].bus);
  });

  it.each([
    ['module tb; reg c = 0; always #1 c = !c; endmodule', /none of comseg's modules/],
    ['module tb; comseg_hd44780 #(.GLASS("4x20")) lcd (); endmodule', /tb\.lcd: .*Did you mean 20x4/],
    ['module tb; comseg_s6a0093_monitor #(.BITS(2)) watch (); endmodule', /tb\.watch: BITS is 2/],
    ['module tb; comseg_hd44780 lcd (); initial #1 lcd.expect_line(0, ""); endmodule', /line 0.*counted from 1/],
    ["module tb; comseg_hd44780 lcd (); initial #1 lcd.expect_line(1, 24'hFFB043); endmodule", /Put it in braces/],
    [
      'module a; comseg_hd44780 lcd (); endmodule module b; comseg_hd44780 lcd (); endmodule',
      /a, b\. Choose with --top/,
    ],
  ])('refuses %s', async (text, message) => {
    const { status, stderr } = await comseg(['sim', 'tb.v'], { cwd: folderWith({ 'tb.v': text }) });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  it("refuses a label that is no instance's, and a loop of deltas, in VHDL", async () => {
    expect(await comseg(['sim', ...hostWords('ghdl', 'label')])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/"display"/),
    });
    expect(await comseg(['sim', ...hostWords('ghdl', 'deltas')])).toMatchObject({
      status: 3,
      stdout: expect.stringMatching(/zero-delay/),
    });
  });

  it('takes several instances on buses of every form', async () => {
    const cwd = join(
      folderWith({ 'my bench/the tb.v': readFileSync(join(import.meta.dirname, 'forms.v')) }),
      'my bench',
    );
    const { status, json } = await comsegJson(['sim', 'the tb.v', '--strict'], { cwd });
    expect(json.instances.map(({ name, text }) => [name, text[0].trim()])).toEqual([
      ['tb.on_reg', 'A'],
      ['tb.on_tied', 'B'],
      ['tb.on_wire', 'B'],
      ['tb.other', 'A'],
    ]);
    expect([status, json.text]).toEqual([0, json.instances[0].text]);
  });

  const SCRIPTS = {
    s6a0074: 'reset\ncmd 85\ndata 5A C3\ncmd 85\nread 2\n',
    s6a0093: 'reset\ncmd 85\ndata 5A C3\ncmd 85\nread 3\n',
    st7093: 'reset\ncmd 85\ndata 5A C3\ncmd 85\nread 3\n',
    s6b0728: 'reset\ncmd B1 10 05\ndata 5A C3\ncmd 10 05\nread 3\n',
  };
  const READERS = [
    ['s6a0074', '6800-4'],
    ['s6a0074', 'serial'],
    ['s6a0093', '8080-4'],
    ['st7093', '6800-8'],
    ['s6b0728', '8080-8'],
  ];

  it.each(READERS)('gives back what was written to the %s on %s', async (name, bus) => {
    const chip = findChip(name);
    const text = await chipBench({ chip, pins: {}, halves: clockHalves(chip) }, bus, scriptFile(SCRIPTS[name]));
    const { status, json } = await comsegJson(['sim', 'tb.v', '--strict'], { cwd: folderWith({ 'tb.v': text }) });
    expect([status, json.scenarios[0].bus, json.reads.slice(-2)]).toEqual([0, bus, ['5A', 'C3']]);
  });
});

describe('a bench built with comseg flags', () => {
  const flags = async (...words: string[]) => (await comseg(['flags', ...words])).stdout.split(/\s+/).filter(Boolean);

  async function onIcarus(file = VERILOG) {
    const cwd = folderWith();
    expect((await start('iverilog', [...(await flags('icarus')), '-g2012', file], { cwd }).ended).status).toBe(0);
    return (fault: string, env = {}) => start('vvp', ['a.out', `+do=${fault}`], { cwd, env });
  }

  async function onGhdl() {
    const cwd = folderWith();
    expect((await start('ghdl', ['-a', '--std=08', ...(await flags('ghdl')), VHDL], { cwd }).ended).status).toBe(0);
    const words = ['-r', '--std=08', 'host_tb', ...(await flags('ghdl', '--run'))];
    return (fault: string, env = {}) => start('ghdl', [...words, `-gFAULT=${fault}`], { cwd, env });
  }

  it.each([onIcarus, onGhdl])('prints the report, and exits with its verdict: %o', async (build) => {
    const run = await build();
    expect(await run('short-e').ended).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/line 1 is[\s\S]*pulse-width[\s\S]*PASS/),
    });
    const strict = await run('short-e', { COMSEG_FLAGS: '--strict --out "my reports"' }).ended;
    expect(strict).toMatchObject({ status: 1, stdout: expect.stringMatching(/my reports\/report\.html[\s\S]*FAIL/) });
    expect(await run('text').ended).toMatchObject({ status: 1, stdout: expect.stringMatching(/requires "KO"/) });
    expect(await run('fatal').ended).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/FAIL {2}host_tb\.lcd as/),
    });
  });

  it('fails with no transfer, and with no module', async () => {
    expect((await (await onIcarus())('nothing').ended).status).toBe(1);
    const bare = await onIcarus(join(folderWith({ 'tb.v': 'module tb; endmodule' }), 'tb.v'));
    expect(await bare('none').ended).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/none of comseg's modules/),
    });
  });

  async function running() {
    const started = (await onIcarus())('endless');
    await vi.waitFor(() => expect(started.output.stdout).toContain('line 1 is'), { timeout: 120_000 });
    return started;
  }

  it('ends at Ctrl-C with the report so far', async () => {
    const { child, ended } = await running();
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      status: 3,
      stdout: expect.stringMatching(/\|OK +\|[\s\S]*interrupted by SIGINT/),
    });
  });

  it('ends when its bridge dies', async () => {
    const { child, ended } = await running();
    const bridge = Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8'));
    expect(bridge).toBeGreaterThan(1);
    process.kill(bridge, 'SIGKILL');
    expect(await ended).toMatchObject({ status: 3, stderr: expect.stringMatching(/the bridge was killed/) });
  });
});
