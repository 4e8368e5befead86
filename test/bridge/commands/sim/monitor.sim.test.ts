import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { comsegJson, folderWith, ROOT, scriptFile, start } from '../../../support/cli.js';
import { monitorBench } from './benches.js';

async function watch(config: string, bus: string, script: string, change = (text: string) => text) {
  const { text, words, cwd } = await monitorBench(join(ROOT, config), bus, script);
  const folder = folderWith({ 'tb.v': change(text) });
  return { folder, ...(await comsegJson(['sim', join(folder, 'tb.v'), ...words, '--out', folder], { cwd })) };
}

const directed = (chip: string, name: string) => join(ROOT, 'vectors', chip, `${name}.lcd`);

describe('a monitor on an uneven clock', () => {
  it.each([
    ['hdl/st7093/comseg.yaml', '6800-8', directed('st7093', 'line-shift')],
    ['test/clones/s6a0093/comseg.yaml', 'serial', directed('s6a0093', 'clock-source')],
    ['test/clones/s6a0074/comseg.yaml', 'serial', directed('s6a0074', 'read-pipeline')],
    ['test/clones/s6b0728/comseg.yaml', '8080-8', directed('s6b0728', 'modify-read')],
  ])('passes %s on %s', async (config, bus, script) => {
    const { status, json } = await watch(config, bus, script);
    expect([status, json.mismatches]).toEqual([0, []]);
    expect(json.coverage.hit).toBeGreaterThan(0);
  });

  const faulty = (fault: string) =>
    scriptFile(`reset\ncmd 0E 80\ndata 41*32\ncmd 40\ndata 00*16\ncmd 29\ndeselected cmd ${fault}\nframes 16\n`);

  it('fails one wrong dot at one edge, as check of its VCD and of its waves does', async () => {
    const vcd = join(folderWith(), 'tb.vcd');
    const dumping = (text: string) =>
      text.replace('endmodule', `initial begin $dumpfile("${vcd}"); $dumpvars(1, watch); end\nendmodule`);
    const { status, json } = await watch('test/clones/faulty/comseg.yaml', '6800-8', faulty('06'), dumping);
    const findings = ({ mismatches }) => mismatches.map(({ time, rule, pin, message }) => [time, rule, pin, message]);
    expect(status).toBe(1);
    expect(findings((await comsegJson(['check', vcd, '--chip', 's6a0093', '--vdd', '3'])).json)).toEqual(
      findings(json),
    );
    const { files } = json.scenarios[0];
    expect(existsSync(files.gtkw)).toBe(true);
    expect(findings((await comsegJson(['check', files.vcd])).json)[0]).toEqual(findings(json)[0]);
  });

  it('takes a clone whose one clock is on ck, beside an osc that is tied off', async () => {
    const tied = (text: string) => text.replace(/(watch \()\.osc\(clock\), \.ck\([^)]*\)/, "$1.osc(1'b0), .ck(clock)");
    const { status, json } = await watch('test/clones/faulty/comseg.yaml', '6800-8', faulty('00'), tied);
    expect([status, json.signals.clock]).toEqual([0, 'tb.watch.ck']);
  });

  it('sees COM and SEG in VHDL', async () => {
    const cwd = join(ROOT, 'test/clones/vhdl');
    const clone = ['text_lcd_pkg', 'mpu_port', 'text_lcd'].map((name) => join(ROOT, 'test/clones/vhdl', `${name}.vhd`));
    const run = (...more: string[]) =>
      comsegJson(['sim', join(import.meta.dirname, 'monitor.vhd'), ...clone, '--out', folderWith(), ...more], { cwd });
    expect((await run()).status).toBe(0);
    const { status, json } = await run('--parameter', 'FAULT=cursor_row');
    expect([status, json.mismatches[0].rule]).toEqual([1, 'cursor-shape']);
  });
});

describe('the examples', () => {
  /** A copy of hdl/, so that nothing is written into the project. */
  function example(name: string) {
    const folder = folderWith();
    cpSync(join(ROOT, 'hdl'), folder, { recursive: true, filter: (path) => !path.endsWith('/out') });
    return join(folder, 'examples', name);
  }
  const EXAMPLES = [
    ['polling-host', 'icarus', 'tb.v lcd_host.v', 'Hello, HD44780! '],
    ['vhdl-host', 'ghdl', 'tb.vhd lcd_host.vhd', 'Hello from VHDL     '],
    ['monitored-clone', 'icarus', 'files.f', 'Your own bench, '],
  ];

  it.each([...EXAMPLES, ['monitored-clone', 'verilator', 'files.f', 'Your own bench, ']])(
    'runs %s on %s with comseg sim',
    async (name, simulator, files, line) => {
      const words = ['sim', ...files.split(' '), '--sim', simulator, '--strict'];
      const { status, json } = await comsegJson(words, { cwd: example(name) });
      expect([status, json.text[0]]).toEqual([0, line]);
    },
  );

  const make = (cwd: string, simulator: string) => {
    // Optimising would double the time that Verilator's build takes.
    const words = [simulator, `COMSEG=node ${process.env.COMSEG_TEST_CLI}`, 'OPT_FAST=-O0', 'OPT_GLOBAL=-O0'];
    return start('make', words, { cwd, env: { COMSEG_FLAGS: '--strict' } }).ended;
  };

  it.each(EXAMPLES)('runs %s on %s with its Makefile', async (name, simulator, _, line) => {
    expect(await make(example(name), simulator)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`|${line}|`),
    });
  });

  it('runs polling-host on Verilator with its Makefile, which fails once the bench requires other text', async () => {
    const cwd = example('polling-host');
    const bench = readFileSync(join(cwd, 'tb.v'), 'utf8');
    const wrongWithPlusarg = '    if ($test$plusargs("wrong")) lcd.expect_line(2, "BF is not polled");\n    $finish;';
    writeFileSync(
      join(cwd, 'tb.v'),
      bench.replace('    $finish;', () => wrongWithPlusarg),
    );
    expect(await make(cwd, 'verilator')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('|BF is polled '),
    });
    expect((await start(join(cwd, 'out/obj/Vtb'), ['+wrong'], { cwd }).ended).status).toBe(1);
  });
});
