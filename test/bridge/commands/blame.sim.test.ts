import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { comseg, comsegJson, folderWith, ROOT, scriptFile } from '../../support/cli.js';
import { referenceInstance, wrapperConfig } from '../../support/wrapper.js';

/** The reference clone behind a bus that changes some bytes on their way in. */
const wrapper = (changed: string) => `
module wrapper (input osc, resetb, csb, rs, rw_wr, e_rd, inout [7:0] db, output [77:0] com, output [239:0] seg);
  wire [7:0] inner = rw_wr ? 8'bz : ${changed};
  assign db = rw_wr && e_rd && !csb ? inner : 8'bz;
  ${referenceInstance({ db_io: 'inner', ck_i: 'osc' })}
endmodule`;

const SCRIPT = `reset
cmd 0E 27 80
data 20*64
cmd 09 19 90
text "A busy line"
cmd 2D
frames 4
`;

function failing(changed: string, script = SCRIPT) {
  const files = { 'wrapper.v': wrapper(changed), 'comseg.yaml': wrapperConfig('buses: 6800-8'), 'lcd/t.lcd': script };
  const cwd = folderWith(files);
  const args = ['run', '--script', 'lcd/t.lcd', '--waves', 'off'];
  return { cwd, args, tested: [...args, '--shrink-time', '4m'] };
}

describe('the first failure of a run', () => {
  it('is not put down to a waivable mode that was merely on', async () => {
    const { cwd, args, tested } = failing("rs && db == 8'h79 ? 8'h78 : db");
    const guessed = await comseg(args, { cwd });
    expect(guessed.stdout).toMatch(/rule +not tested; double-height was in force/);
    expect(guessed.stdout).not.toContain('waive');

    const { status, stdout } = await comseg(tested, { cwd });
    expect(status).toBe(1);
    expect(stdout).toMatch(/after +lcd\/t\.lcd:5 +data 79\n +rule +ddram /);
    expect(stdout).not.toMatch(/double-height|Double Height|waive/);
  });

  it('names the one instruction of a line that is to blame, and the waiver that cures it', async () => {
    const { cwd, tested } = failing("!rs && db == 8'h09 ? 8'h08 : db");
    const { json } = await comsegJson(tested, { cwd });
    expect(json.mismatches[0]).toMatchObject({
      rule: 'double-height',
      after: { file: 'lcd/t.lcd', line: 4, step: 'cmd 09', instruction: 'Double Height DH=01' },
    });
    expect((await comseg(tested, { cwd })).stdout).toContain('waive: [double-height]');
  });

  it('is not put down to the oscillator, which only lets it be seen', async () => {
    const changed = "!rs && db == 8'h19 ? 8'h18 : db";
    const { cwd, tested } = failing(changed, 'reset\ncmd 90\ndata 41\ncmd 19\ncmd 0E\ncmd 29\nframes 4\n');
    const twoClocks = wrapper(changed).replace('input osc,', 'input osc, ck,').replace('.ck_i(osc)', '.ck_i(ck)');
    writeFileSync(join(cwd, 'wrapper.v'), twoClocks);
    expect((await comsegJson(tested, { cwd })).json.mismatches[0].after.step).toBe('cmd 19');
  });

  it('is saved as a short script that fails, and that a correct clone passes', async () => {
    const { cwd, tested } = failing("!rs && db == 8'h19 ? 8'h18 : db");
    const [{ files, shrunk, mismatches }] = (await comsegJson(tested, { cwd })).json.scenarios;
    expect(mismatches[0]).toMatchObject({ rule: 'line-shift', after: { step: 'cmd 19' } });
    expect(shrunk.steps).toBeLessThanOrEqual(7);
    expect(readFileSync(join(cwd, files.script), 'utf8')).toBe(shrunk.text);
    expect((await comseg(['run', '--script', files.script], { cwd })).status).toBe(1);
    expect((await comseg(['run', '--script', join(cwd, files.script)], failing('db'))).status).toBe(0);
  });
});

describe('a report', () => {
  const sabotaged = async (script: string) =>
    (await comseg(['run', join(ROOT, 'test/clones/faulty'), '--waves', 'off', '--script', scriptFile(script)])).stdout;

  it('says how long a line was', async () => {
    // Fault 5 swallows one clock.
    const report = await sabotaged('reset\ncmd 0E 29\ndeselected cmd 05\nwait 3200 clocks');
    expect(report).toContain('The line lasted 17 clocks, expected 16');
  });

  it('calls unwritten RAM unwritten', async () => {
    // Fault 11 holds SEG41 at a level that no SEG pin has.
    const report = await sabotaged('reset\ncmd 0E 29\ndeselected cmd 0B\nframes 4');
    expect(report).toMatch(/(the unwritten cell at DDRAM|the unwritten icons at ICONRAM) \w8h/);
  });

  it('does not call a scenario that compared nothing a pass', async () => {
    const scripts = ['reset\nwait 40 clocks', 'reset\ncmd 0E 29\nframes 4'].flatMap((text) => [
      '--script',
      scriptFile(text),
    ]);
    const { stdout } = await comseg(['run', '--chip', 's6a0093', ...scripts]);
    expect(stdout).toMatch(/^empty test on 6800-8: .* nothing was compared$/m);
    expect(stdout).toContain('1 of 2 scenarios passed, 1 compared nothing');
  });
});
