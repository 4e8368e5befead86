import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { comseg, folderWith, ROOT } from '../../support/cli.js';
import { referenceInstance, wrapperConfig } from '../../support/wrapper.js';

const WRAPPER = `module wrapper (input osc, resetb, csb, rs, rw_wr, e_rd, inout [7:0] db, output [77:0] com, output [239:0] seg);
  ${referenceInstance()}
  reg seen_a, seen_b, seen_c;
  always @(negedge e_rd or negedge resetb)
    if (!resetb) {seen_a, seen_b, seen_c} <= 0;
    else if (rs && db == "A")
      seen_a <= 1;
    else if (rs && db == "B")
      seen_b <= 1;
    else if (rs && db == "C")
      seen_c <= 1;
endmodule`;
const LINES = { a: 7, b: 9, c: 11 };

describe('run --rtl-coverage', () => {
  const cwd = folderWith({
    'wrapper.v': WRAPPER,
    'comseg.yaml': wrapperConfig('buses: 6800-8'),
    'a.lcd': 'reset\ncmd 0E 29\ntext "AA"\nframes 4',
    'b.lcd': 'reset\ncmd 0E 29\ntext "B"\nframes 4',
  });
  const run = ['run', '--sim', 'verilator', '--rtl-coverage', '--script', 'a.lcd', '--script', 'b.lcd'];
  const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
  const counts = (out: string) => {
    const record = read(`${out}/rtl-coverage.info`)
      .split('end_of_record')
      .find((text) => text.includes('wrapper.v'));
    return Object.values(LINES).map((line) => Number(record?.match(new RegExp(`^DA:${line},(\\d+)$`, 'm'))?.[1]));
  };

  it('adds up the scenarios, and lists on the page what none of them reached', async () => {
    const { status, stdout } = await comseg([...run, '--out', 'whole'], { cwd });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^RTL +\d+ of \d+ blocks and branches/m)]);
    expect(counts('whole')).toEqual([2, 1, 0]);
    expect(read('whole/rtl-coverage.info')).not.toContain('harness');
    const page = read('whole/report.html');
    expect(page).toMatch(/wrapper\.v:10<\/td><td>this \w+ never ran/);
    // Whatever value it starts with, reset is all that ever sets it.
    expect(page).toMatch(/wrapper\.v:3<\/td><td>never toggled: seen_c</);
  });

  it('gives the same counts from merged shards', async () => {
    for (const shard of ['1/2', '2/2']) await comseg([...run, '--shard', shard], { cwd });
    expect([counts('out/shard-1-of-2'), counts('out/shard-2-of-2')]).toEqual([
      [2, 0, 0],
      [0, 1, 0],
    ]);
    expect((await comseg(['merge', 'out'], { cwd })).status).toBe(0);
    expect(counts('out')).toEqual([2, 1, 0]);
  });

  it('is refused on a simulator that cannot count', async () => {
    const { status, stderr } = await comseg(['run', '--rtl-coverage'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining('Give --sim verilator')]);
  });

  it('is refused for VHDL, with no advice to use Verilator', async () => {
    const { status, stderr } = await comseg(['run', join(ROOT, 'hdl/examples/vhdl'), '--rtl-coverage'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringContaining('Drop --rtl-coverage')]);
  });
});
