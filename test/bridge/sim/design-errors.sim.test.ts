/** The rule `design-error`. One design has every check, and a plusarg chooses one, so each simulator builds it once. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { MismatchError, openDut, steps } from '../../../bridge/index.js';
import { comseg, comsegJson, folderWith, SIMULATORS, startComseg } from '../../support/cli.js';
import { STUB_FILES, statusStub, stubConfig } from '../../support/status-stub.js';
import { make } from '../commands/vectors/make.js';

const DESIGN = `\`timescale 1ns/1fs
\`define ON(name) ($test$plusargs(name) != 0)
${statusStub(`
  reg [1:0] state, decoded;
  reg glitch = 0;
  always @(posedge e_rd or negedge resetb) state <= resetb && \`ON("unique") ? 2'd3 : 2'd0;
  always @* unique case (state) // unique
    0: decoded = 1;
    1: decoded = 2;
  endcase
  always @(posedge e_rd) begin
    if (\`ON("error")) $error("queue overrun %0d", 7); // error
    assert (!\`ON("immediate")); // immediate
    assert (!\`ON("action"))
      else $fatal(1, "out of range"); // action
    if (\`ON("fatal")) $fatal(1, "no way on"); // fatal
    if (\`ON("flood")) begin
      repeat (20000) $display("a line of no interest");
      repeat (20000) $write("no end ");
      $error("in the middle"); // flood
      repeat (20000) $display("a line of no interest");
    end
    if (\`ON("words")) begin
      $display("ERROR: stub.sv:1: only words");
      $display("[1] %%Error: stub.sv:1: Assertion failed in dut: only words");
      $warning("only a warning");
    end
    if (\`ON("hint")) begin
      case (state) // synopsys full_case
        1: $display("one");
      endcase
    end
    if (\`ON("glitch")) glitch <= 1;
  end
  wire first = glitch;
  reg second = 0, agree;
  always @* second = first;
  always @* unique case ({first, second})
    2'b00, 2'b11: agree = 1;
  endcase
  always @(negedge resetb or posedge osc) if (!resetb && \`ON("early")) begin
    $error("not yet reset");
    assert (0) else $fatal(1, "nor this");
  end
  initial if (\`ON("early")) $error("at power-up");
  initial if (\`ON("refuse")) $fatal(1, "bad parameter");
  initial if (\`ON("timed")) #2000000.5 $error("on time"); // timed
  final if (\`ON("final")) $error("left over"); // final
\`ifdef VERILATOR
  assert property (@(posedge e_rd) !\`ON("concurrent")); // concurrent
\`endif`)}`;

const lineOf = (name: string) => DESIGN.split('\n').findIndex((line) => line.endsWith(`// ${name}`)) + 1;
const design = folderWith({ 'stub.sv': DESIGN, 's.lcd': 'reset\nstatus\nwait 3ms\n' });

function configWith(check: string, rest = '') {
  const file = join(design, `${check}${rest.length}.yaml`);
  writeFileSync(file, stubConfig('stub.sv', `plusargs: +${check}\n${rest}`));
  return file;
}

describe.each(SIMULATORS)('on %s', (sim) => {
  const flags = ['--sim', sim, '--script', join(design, 's.lcd'), '--timeout', '60'];
  const run = (check: string, rest?: string) => comsegJson(['run', configWith(check, rest), ...flags]);
  const logOf = ({ cwd, json }: Awaited<ReturnType<typeof run>>) =>
    readFileSync(join(cwd, json.scenarios[0].files.log), 'utf8');

  it.each([
    ['error', /queue overrun 7$/],
    ['immediate', /./],
    ['action', /out of range$/],
    ['unique', /case/],
    ['final', /left over$/],
    // Icarus has no concurrent assertions.
    ...(sim === 'verilator' ? [['concurrent', /./] as const] : []),
  ])('a failed check is a mismatch, with its file and line: %s', async (check, text) => {
    const { status, json } = await run(check);
    const place = { file: join(design, 'stub.sv'), line: lineOf(check) };
    expect(json.mismatches).toMatchObject([{ rule: 'design-error', ...place, actual: expect.stringMatching(text) }]);
    expect([status, json.reads]).toEqual([1, ['60']]);
  });

  it('the report gives the time, the place and the log', async () => {
    const { stdout } = await comseg(['run', configWith('timed'), ...flags]);
    expect(stdout).toMatch(/^FAIL .*the design reported an error; the first at 2(\.0+)? ms/m);
    expect(stdout).toContain(`stub.sv:${lineOf('timed')}: on time`);
    expect(stdout).toMatch(/^ {2}log +out\/s\.6800-8\/design\.log$/m);
    expect((await run('timed')).json.mismatches[0].time).toBe(2_000_000_500);
  });

  it.each([
    ['before the first reset has ended', 'early', '', /at power-up[\s\S]*not yet reset[\s\S]*nor this/],
    ['under a waiver', 'action', 'waive: design-error', /out of range/],
    ['that is only printed words, or a warning', 'words', '', /only words[\s\S]*only a warning/],
  ])('an error %s is only logged', async (_, check, rest, text) => {
    const result = await run(check, rest);
    expect([result.status, result.json.mismatches]).toEqual([0, []]);
    expect(logOf(result)).toMatch(text);
  });

  it.each(['glitch', 'hint'])('a case statement is not failed for a %s', async (check) => {
    expect((await run(check)).status).toBe(0);
  });

  it.each(['fatal', 'refuse'])("a $fatal that is no assertion's ends the run, waived or not: %s", async (check) => {
    const { status, json } = await run(check, 'waive: design-error');
    expect(json.error).toMatch(/ended by the design \(.*stub\.sv:\d+\)/);
    expect(status).toBe(3);
  });

  it('an error in a flood of output is found, and the log stays small', async () => {
    const result = await run('flood');
    expect(result.json.mismatches).toMatchObject([{ line: lineOf('flood'), actual: 'in the middle' }]);
    expect(logOf(result)).toMatch(/a line of no interest\n[\s\S]*characters are left out[\s\S]*no interest\n$/);
    expect(logOf(result).length).toBeLessThan(70_000);
  });

  it('the API rejects the call in which it happens, or the last', async () => {
    const during = await openDut({ config: configWith('error'), sim });
    await during.run(steps.reset());
    await expect(during.run(steps.status())).rejects.toThrow(MismatchError);
    await during.close();
    const atEnd = await openDut({ config: configWith('final'), sim });
    await atEnd.run(steps.reset(), steps.status());
    await expect(atEnd.close()).rejects.toThrow(/left over/);
  });
});

it.each([
  ['error', '', false],
  ['error', 'waive: design-error', true],
  ['early', '', true],
])('the stand-alone bench agrees with a run on +%s %s', async (check, rest, passed) => {
  const body = `  always @(posedge e_rd) if (resetb && $test$plusargs("error")) $error("overrun");
  initial if ($test$plusargs("early")) #1 $error("not yet reset");`;
  const yaml = stubConfig('stub.v', `plusargs: +${check}\n${rest}`);
  const cwd = folderWith({ ...STUB_FILES, 'stub.v': statusStub(body), 'comseg.yaml': yaml });
  expect((await comseg(['run', '--script', 's.lcd'], { cwd })).status).toBe(passed ? 0 : 1);
  await comseg(['vectors', 'comseg.yaml', '--script', 's.lcd', '--out', 'bench'], { cwd });
  const bench = await make(join(cwd, 'bench'));
  expect(bench).toEqual({ passed, output: expect.stringMatching(passed ? /stub passed/ : /reported an error/) });
});

it('an interrupt keeps the mismatches of a scenario that is under way', async () => {
  // In lockstep the design gets so far only once the bridge has checked the status before.
  const body = '  initial begin #5e6 $fclose($fopen("far")); end';
  const script = 'reset\nstatus\nwait 8000s\n';
  const cwd = folderWith({ ...STUB_FILES, 'stub.v': statusStub(body, "8'h20"), 's.lcd': script });
  const { child, ended } = startComseg(['run', '--script', 's.lcd', '--lockstep', '--timeout', '600'], { cwd });
  await vi.waitFor(() => readFileSync(join(cwd, 'far')), { timeout: 120_000 });
  child.kill('SIGINT');
  const { status, stdout } = await ended;
  expect(stdout).toMatch(/DB is 00100000, expected 0110/);
  const stored = JSON.parse(readFileSync(join(cwd, 'out/results.json'), 'utf8'));
  expect([status, stored.verdict, stored.mismatches[0].pin]).toEqual([3, 'error', 'DB6']);
});
