import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { comseg, comsegJson, folderWith, ROOT, SIMULATORS, startComseg } from '../../support/cli.js';
import { RIGHT_STATUS, statusStub, stubConfig } from '../../support/status-stub.js';

const scripts = (...names: string[]) => names.flatMap((name) => ['--script', `${name}.lcd`]);
const printedOrder = (stdout: string) => stdout.match(/^(?:pass|FAIL) {2}\w(?= on)/gm)?.map((line) => line.at(-1));
const FAULTY = join(ROOT, 'test/clones/faulty/comseg.yaml');
const PICTURE = 'reset\ncmd 0E 29\ntext "one"\nframes 4\n';
/** The faulty clone gets one dot wrong 3,000 clocks after this. */
const ONE_DOT = `${PICTURE}data 20*64\ndeselected cmd 06\nwait 4000 clocks\n`;

describe.each(SIMULATORS)('scenarios that share a loaded simulator, on %s', (sim) => {
  it('each start from power-up, and keep their own output and errors to the last line', async () => {
    const body = `integer writes = 0, letter, fd;
      initial begin fd = $fopen("word.txt", "r"); letter = $fgetc(fd); end
      always @(negedge e_rd) if (cs2 && !cs1b && !rw_wr) writes <= writes + 1;
      always @(posedge e_rd) if (cs2 && !cs1b && rw_wr) $write("%c after %0d writes", letter[7:0], writes);
      always @(posedge e_rd) if (cs2 && !cs1b && rw_wr && writes == 2) $error("two");`;
    const cwd = folderWith({
      'stub.sv': statusStub(body),
      'word.txt': 'first',
      'comseg.yaml': stubConfig('stub.sv'),
      ...Object.fromEntries([1, 2, 3].map((count) => [`${count}.lcd`, `reset\ncmd E3*${count}\nstatus`])),
    });
    const { json } = await comsegJson(['run', '--sim', sim, '--jobs', '1', ...scripts('1', '2', '3')], { cwd });
    expect(json.error).toBeUndefined();
    expect(json.scenarios.map(({ verdict }) => verdict)).toEqual(['pass', 'fail', 'pass']);
    const logs = json.scenarios.map(({ files }) => readFileSync(join(cwd, files.log), 'utf8'));
    expect(logs.map((log) => log.match(/\w after \d writes/g))).toEqual(
      [1, 2, 3].map((count) => [`f after ${count} writes`]),
    );
  });
});

describe('further threads', () => {
  const FILES = { 'a.lcd': PICTURE, 'b.lcd': PICTURE, 'c.lcd': ONE_DOT, 'd.lcd': `${PICTURE}cmd 80\nread 3` };
  const essence = async (...words: string[]) => {
    const { stdout } = await comseg(['run', FAULTY, ...words, '--json'], { cwd: folderWith(FILES) });
    return JSON.parse(stdout, (key, value) => (key === 'seconds' ? undefined : value));
  };

  it('give the same results, failures and generated scenarios included', async () => {
    const words = [...scripts('a', 'b', 'c', 'd'), '--script', 'addresses-1', '--script', 'random-2'];
    const alone = await essence(...words, '--jobs', '1');
    expect(alone.scenarios.map(({ verdict }) => verdict).join(' ')).toBe('pass pass fail pass pass pass');
    expect(await essence(...words, '--jobs', '6')).toEqual(alone);
  });

  it('hand over their mismatches at an interrupt', async () => {
    const forever = 'frames 500000';
    const cwd = folderWith({ 'a.lcd': PICTURE + forever, 'b.lcd': PICTURE + forever, 'c.lcd': ONE_DOT + forever });
    // It starts with the third, and is many times as long as that one's way to its fault.
    writeFileSync(join(cwd, 'd.lcd'), `${ONE_DOT}wait 40000 clocks`);
    const words = ['run', FAULTY, ...scripts('a', 'b', 'c', 'd'), '--jobs', '4', '--json'];
    const { child, ended } = startComseg(words, { cwd });
    await vi.waitUntil(() => existsSync(join(cwd, 'out/d.6800-8/waves.vcd')), { timeout: 120_000 });
    child.kill('SIGINT');
    const { status, stdout } = await ended;
    expect(status).toBe(3);
    expect(new Set(JSON.parse(stdout).mismatches.map(({ scenario }) => scenario))).toContain('c.6800-8');
  });
});

it('runs first what failed last time, even after a compile error, and stores the usual order', async () => {
  const wrongAfterWrite = 'always @(negedge e_rd) if (cs2 && !cs1b && !rw_wr) written <= 1;';
  const cwd = folderWith({
    'stub.v': statusStub(wrongAfterWrite, `(written ? 8'h00 : ${RIGHT_STATUS})`).replace(
      'assign db',
      'reg written = 0; assign db',
    ),
    'comseg.yaml': stubConfig(),
    'a.lcd': 'reset\nstatus',
    'b.lcd': 'reset\nstatus',
    'c.lcd': 'reset\ncmd E3\nstatus',
  });
  const run = () => comseg(['run', ...scripts('a', 'b', 'c')], { cwd });
  expect(printedOrder((await run()).stdout)).toEqual(['a', 'b', 'c']);
  writeFileSync(join(cwd, 'stub.v'), statusStub('no Verilog'));
  expect((await run()).status).toBe(2);

  writeFileSync(join(cwd, 'stub.v'), statusStub());
  const mended = await run();
  expect([mended.status, printedOrder(mended.stdout)]).toEqual([0, ['c', 'a', 'b']]);
  const stored = JSON.parse(readFileSync(join(cwd, 'out/results.json'), 'utf8'));
  expect(stored.scenarios.map(({ name }) => name)).toEqual(['a', 'b', 'c']);
  expect(printedOrder((await run()).stdout)).toEqual(['a', 'b', 'c']);
});
