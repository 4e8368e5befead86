import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { comseg, comsegJson, folderWith, ROOT, SIMULATORS, scriptFile, startComseg } from '../../support/cli.js';

const CONFIG = join(ROOT, 'test/clones/faulty');
const START = 'reset\ncmd 0E 80\ndata 48*64 00*64\ncmd 40\ndata 15*16\ncmd 29\n';
const withFault = (fault: string, frames = 14) =>
  scriptFile(`${START}deselected cmd ${fault}\ncmd 80\nread 2\nframes ${frames}\n`);

/** The processes that were started with this mark in their environment. */
function marked(mark: string) {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .filter((pid) => {
      try {
        return readFileSync(`/proc/${pid}/environ`, 'latin1').includes(mark);
      } catch {
        return false;
      }
    })
    .map(Number);
}

describe.each(SIMULATORS)('a broken clone on %s', (sim) => {
  const run = (fault: string, ...more: string[]) =>
    comsegJson(['run', CONFIG, '--sim', sim, '--script', withFault(fault), ...more]);

  it('passes with no fault, with delays and a femtosecond precision, past 2^32 ps', async () => {
    const { status, json } = await run('00');
    expect(status).toBe(0);
    expect(json.scenarios[0].time).toBeGreaterThan(2 ** 32);
    expect(json.reads).toEqual(['xx', '48']);
  });

  it.each([
    ['stuck outputs', '01', 'scan-start'],
    ['all X', '02', undefined],
    ['all Z', '03', 'scan-start'],
    ['a scan that stops', '04', 'line-length'],
    ['a scan that slips one clock', '05', 'line-length'],
    ['one wrong COM for one edge', '07', 'drive-levels'],
    ['DB driven with no read', '08', 'bus-release'],
    ['DB driven with zeros during writes', '09', 'bus-release'],
    ['DB let go 220 ns after a read', '0A', 'bus-release'],
    ['a SEG at a COM level', '0B', 'drive-levels'],
  ])('fails for %s', async (_, fault, rule) => {
    const { status, json } = await run(fault, '--waves', 'off');
    expect([status, json.verdict]).toEqual([1, 'fail']);
    if (rule) expect(json.mismatches[0].rule).toBe(rule);
  });

  it('fails for one wrong dot at one edge, and says where', async () => {
    const { status, stdout } = await comseg(['run', CONFIG, '--sim', sim, '--script', withFault('06')]);
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /^FAIL {2}test on 6800-8: 1 pin-edge differs; the first at .* \(frame \d+, line \d+, M=\d\)/m,
    );
    expect(stdout).toMatch(/SEG41\.\.45 +expected .*(of 'H' \(48h\) at DDRAM [01]8h|icons at ICONRAM 08h)\n +got /);
    expect(stdout).toMatch(/again +comseg run .* --script .*test\.lcd --bus 6800-8/);
  });

  it.each([
    ['$finish', '0C', /ended by the design/],
    ['$stop', '0D', /ended by the design/],
    ['a zero-delay loop', '0E', /no progress/],
  ])('is an error for %s, and keeps the waves so far', async (_, fault, message) => {
    const mark = folderWith();
    const args = ['run', CONFIG, '--sim', sim, '--script', withFault(fault), '--timeout', fault === '0E' ? '3' : '60'];
    const { status, json, cwd } = await comsegJson(args, { env: { MARK: mark } });
    expect([status, json.verdict]).toEqual([3, 'error']);
    expect(json.error).toMatch(message);
    expect(existsSync(join(cwd, json.scenarios[0].files.vcd))).toBe(true);
    expect(marked(mark)).toEqual([]);
  });

  /** Starts a run that would take very long, and waits until its simulator has joined. */
  async function startLongRun(fault: string) {
    const mark = folderWith();
    const args = ['run', CONFIG, '--sim', sim, '--script', withFault(fault, 800_000), '--json', '--timeout', '600'];
    const started = startComseg([...args, '--waves', 'off'], { env: { TMPDIR: mark } });
    const joined = () => {
      const [simulator] = marked(`COMSEG_SOCKET=${mark}`);
      expect(simulator).toBeDefined();
      expect(readdirSync(mark)).toEqual([]);
      return simulator;
    };
    return { ...started, mark, simulator: await vi.waitFor(joined, { timeout: 250_000 }) };
  }

  it('is an error when the simulator is killed', async () => {
    const { ended, simulator, mark } = await startLongRun('00');
    process.kill(simulator, 'SIGKILL');
    const { status, stdout } = await ended;
    expect(status).toBe(3);
    expect(JSON.parse(stdout).error).toMatch(/killed by SIGKILL/);
    expect(marked(mark)).toEqual([]);
  });

  it.each(['SIGINT', 'SIGKILL'] as const)('leaves no process, even a looping one, after %s', async (signal) => {
    const { child, ended, mark } = await startLongRun('0E');
    child.kill(signal);
    const { status, stdout } = await ended;
    if (signal === 'SIGINT') expect([status, JSON.parse(stdout).verdict]).toEqual([3, 'error']);
    await vi.waitFor(() => expect(marked(mark)).toEqual([]), { timeout: 20_000 });
  });

  it.each(['00', '05', '0A'])('gives the same findings and VCD in lockstep, with fault %s', async (fault) => {
    const script = withFault(fault);
    const results = [];
    for (const more of [[], ['--lockstep']]) {
      const { json, cwd } = await comsegJson([
        'run',
        CONFIG,
        '--sim',
        sim,
        '--script',
        script,
        '--waves',
        'all',
        ...more,
      ]);
      const { verdict, mismatches, edges, compared, glass, reads, coverage } = json;
      const vcd = readFileSync(join(cwd, json.scenarios[0].files.vcd), 'latin1');
      results.push({
        verdict,
        mismatches,
        edges,
        compared,
        glass,
        reads,
        coverage,
        tally: json.scenarios[0].tally,
        vcd,
      });
    }
    expect(results[1]).toEqual(results[0]);
  });
});

describe('a run that proves nothing', () => {
  it.each([
    ['has no reset', 'cmd 0E 29\nframes 4', /never locked/],
    ['never turns the display on', 'reset\ncmd 0E\nframes 4', /nothing was compared/],
    ['ends before the lock', `${START}frames 1`, /never locked/],
  ])('fails if it %s', async (_, script, message) => {
    const { status, json } = await comsegJson(['run', CONFIG, '--script', scriptFile(script)]);
    expect([status, json.verdict]).toEqual([1, 'fail']);
    expect(json.mismatches[0].message).toMatch(message);
  });
});

it('fails a waived rule no longer, lists the waiver, and still checks the rest', async () => {
  const config = readFileSync(join(CONFIG, 'comseg.yaml'), 'utf8').replaceAll('../../..', ROOT);
  const source = readFileSync(join(CONFIG, 'faulty_lcd.v'), 'utf8').replace('../../..', ROOT);
  const cwd = folderWith({ 'comseg.yaml': `${config}waive: [bus-release]\n`, 'faulty_lcd.v': source });
  const waived = await comseg(['run', '--script', withFault('08')], { cwd });
  expect(waived.status).toBe(0);
  expect(waived.stdout).toMatch(/^waived +bus-release/m);
  expect((await comseg(['run', '--script', withFault('06')], { cwd })).status).toBe(1);
});
