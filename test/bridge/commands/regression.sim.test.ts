import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { comseg, comsegJson, folderWith, ROOT, start, startComseg } from '../../support/cli.js';

const SCRIPTS = {
  'a.lcd': 'reset\ncmd 0E 29\ntext "one"\nframes 4',
  'b.lcd': 'reset\ndata 41 42\ncmd 80\nread 3',
  // It compares nothing, which fails a run but not a shard.
  'idle.lcd': 'wait 1us',
  'long.lcd': 'reset\ncmd 0E 29\nframes 500000',
};
const scripts = (...names: string[]): string[] => names.flatMap((name) => ['--script', `${name}.lcd`]);
const RUN = ['run', '--chip', 's6a0093', ...scripts('a', 'b', 'idle')];
/** The S6A0093 leaves DB released in an instruction read, so as an ST7093 it fails. */
const WRONG_CHIP = ['run', join(ROOT, 'hdl/s6a0093/comseg.yaml'), '--chip', 'st7093'];
const read = (...path: string[]): string => readFileSync(join(...path), 'utf8');

describe('shards', () => {
  let sharded: string;
  const copy = (): string => {
    const cwd = folderWith();
    cpSync(sharded, cwd, { recursive: true });
    return cwd;
  };
  const edit = (cwd: string, change: (text: string) => string): void => {
    const file = join(cwd, 'out/shard-2-of-4/results.json');
    writeFileSync(file, change(read(file)));
  };

  beforeAll(async () => {
    sharded = folderWith(SCRIPTS);
    for (const index of [1, 2, 3, 4]) {
      expect((await comseg([...RUN, '--shard', `${index}/4`], { cwd: sharded })).status).toBe(0);
    }
  });

  it('merge to the result of a local run, again and again', async () => {
    const cwd = copy();
    const local = (await comsegJson([...RUN, '--out', 'local'], { cwd })).json;
    const { page, ...stored } = local;
    expect(JSON.parse(read(cwd, 'local/results.json'))).toEqual(stored);
    for (const paths of [['out'], ['out'], [4, 3, 2, 1].map((index) => `out/shard-${index}-of-4/results.json`)]) {
      const { status, json } = await comsegJson(['merge', ...paths, '--junit', 'junit.xml'], { cwd });
      expect(status).toBe(0);
      for (const key of ['verdict', 'coverage', 'edges', 'compared', 'warnings']) expect(json[key]).toEqual(local[key]);
      expect(json.scenarios.map(({ name }: { name: string }) => name)).toEqual(['a', 'b', 'idle']);
      expect(existsSync(join(cwd, json.page))).toBe(true);
    }
    expect(read(cwd, 'junit.xml')).toContain('tests="3" failures="0" errors="0"');
  });

  it('do not pass with one missing, even an empty one', async () => {
    const cwd = copy();
    rmSync(join(cwd, 'out/shard-4-of-4'), { recursive: true });
    const { status, json } = await comsegJson(['merge', 'out', '--junit', 'junit.xml'], { cwd });
    expect([status, json.verdict, json.error]).toEqual([3, 'error', 'shard 4/4 is missing']);
    expect(read(cwd, 'junit.xml')).toContain('errors="1"');
  });

  it('do not keep older results when a new attempt cannot start', async () => {
    const cwd = copy();
    expect((await comseg([...RUN, '--script', 'absent.lcd', '--shard', '2/4'], { cwd })).status).toBe(2);
    expect((await comsegJson(['merge', 'out'], { cwd })).json.error).toBe('shard 2/4 is missing');
  });

  it('are refused when doubled', async () => {
    const { status, stderr } = await comseg(['merge', 'out', 'out/shard-3-of-4'], { cwd: copy() });
    expect(status).toBe(2);
    expect(stderr).toContain('shard 3/4 is also in');
  });

  it.each([
    [['--shard', '2/4', '--exact'], 'from another run'],
    [['--shard', '2/4', '--script', 'a.lcd'], 'from another run'],
    [['--shard', '2/4', '--define', 'OTHER'], 'another design'],
    [['--shard', '2/5'], 'one of 5 shards'],
  ])('are refused beside one that ran with %j', async (flags, message) => {
    const cwd = copy();
    await comseg([...RUN, ...flags], { cwd });
    const { status, stderr } = await comseg(['merge', 'out'], { cwd });
    expect(status).toBe(2);
    expect(stderr).toContain(message);
  });

  it.each([
    ['cut short', (text: string) => text.slice(0, 100), 'not JSON'],
    ['of something else', () => 'null', "not comseg's results"],
    ['of a later version', (text: string) => text.replace('"version":1', '"version":99'), 'of version 99'],
    ['with no tally', (text: string) => text.replace('"tally"', '"other"'), 'scenarios.0.tally'],
  ])('are refused with a file %s', async (_what, change, message) => {
    const cwd = copy();
    edit(cwd, change);
    const { status, stderr } = await comseg(['merge', 'out'], { cwd });
    expect(status).toBe(2);
    expect(stderr).toContain('out/shard-2-of-4/results.json: ');
    expect(stderr).toContain(message);
  });

  it('fail together if none compared anything', async () => {
    const cwd = folderWith(SCRIPTS);
    expect((await comseg(['run', '--chip', 's6a0093', ...scripts('idle'), '--shard', '1/1'], { cwd })).status).toBe(0);
    expect((await comseg(['merge', 'out', '--junit', 'junit.xml'], { cwd })).status).toBe(1);
    expect(read(cwd, 'junit.xml')).toMatch(/<failure [^>]*type="nothing-compared"/);
  });

  it('fail together if one fails', async () => {
    const cwd = folderWith({ ...SCRIPTS, 'status.lcd': 'reset\nstatus' });
    const statuses = [];
    for (const shard of ['1/2', '2/2'])
      statuses.push((await comseg([...WRONG_CHIP, ...scripts('b', 'status'), '--shard', shard], { cwd })).status);
    const { status, json } = await comsegJson(['merge', 'out'], { cwd });
    expect([...statuses, status]).toEqual([0, 1, 1]);
    expect(json.mismatches[0].scenario).toBe('status.6800-8');
  });
});

describe('a regression', () => {
  it('keeps what had finished when it is interrupted, and does not merge to a pass', async () => {
    const cwd = folderWith(SCRIPTS);
    const args = ['run', '--chip', 's6a0093', ...scripts('a', 'long'), '--shard', '1/1', '--junit', 'junit.xml'];
    const { child, output, ended } = startComseg(args, { cwd });
    await expect.poll(() => output.stdout, { timeout: 200_000 }).toContain('pass  a on');
    child.kill('SIGTERM');
    expect((await ended).status).toBe(3);
    expect(read(cwd, 'junit.xml')).toContain('tests="2" failures="0" errors="1"');
    expect(existsSync(join(cwd, 'out/shard-1-of-1/report.html'))).toBe(true);
    const { status, json } = await comsegJson(['merge', 'out'], { cwd });
    expect([status, json.error]).toEqual([3, 'shard 1/1: interrupted by SIGTERM']);
    expect(json.scenarios).toMatchObject([{ name: 'a', verdict: 'pass' }]);
  });

  it('writes any name into JUnit as text', async () => {
    const name = '<b>&"\u0001\uffff]]>';
    const cwd = folderWith({ [`${name}.lcd`]: 'reset\nstatus' });
    expect((await comseg([...WRONG_CHIP, ...scripts(name), '--junit', 'ci/junit.xml'], { cwd })).status).toBe(1);
    const xml = read(cwd, 'ci/junit.xml');
    expect(xml).toContain('tests="1" failures="1"');
    expect(xml).toMatch(/name="&lt;b(>|&gt;)&amp;&quot;\ufffd\ufffd\]\](>|&gt;) on 6800-8"/);
    expect([xml.includes('\u0001'), xml.includes('\uffff')]).toEqual([false, false]);
    expect(xml.replace(/<!\[CDATA\[.*?\]\]>/gs, '')).not.toContain('<b>');
  });

  it('refuses a JUnit path that cannot be written before it runs anything', async () => {
    const { status, stdout, stderr } = await comseg([...RUN, '--junit', 'a.lcd/junit.xml'], {
      cwd: folderWith(SCRIPTS),
    });
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain('a.lcd/junit.xml: cannot write it');
  });

  it('prints in order, with a bar only on a terminal', async () => {
    const cwd = folderWith({ ...SCRIPTS, 'a.lcd': 'reset\ncmd 0E 29\nframes 60' });
    const piped = await comseg([...RUN, '--jobs', '3'], { cwd });
    expect(piped.stdout.match(/^(pass |empty) \w+/gm)).toEqual(['pass  a', 'pass  b', 'empty idle']);
    expect(piped.stdout + piped.stderr).not.toMatch(/\r|\[[#.]{4}/);
    // util-linux's `script` gives the command a terminal.
    const env = { TERM: 'xterm', NODE: process.execPath };
    const line = `"$NODE" "$COMSEG_TEST_CLI" ${RUN.join(' ')}`;
    const terminal = await start('script', ['-qec', line, '/dev/null'], { cwd, env }).ended;
    expect(terminal.status).toBe(0);
    expect(terminal.stdout).toMatch(/\[#{24}\] 3 of 3 scenarios/);
  });
});
