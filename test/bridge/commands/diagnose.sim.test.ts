import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { referenceInstance } from '../../support/wrapper.js';
import { BOARD, project, REAL_CHIP } from '../pins/forms.js';

const { cwd, run } = project({
  'wrapper.v': `module wrapper (input osc, rst, csb, rs, rw_wr, e_rd, input [7:0] db_in, output [7:0] db_out, output db_oe,
      output [77:0] com, output [239:0] seg);
    wire resetb = !rst;
    wire [7:0] db = rw_wr ? 8'bz : db_in;
    assign db_out = db, db_oe = !csb && rw_wr && e_rd;
    wire [239:0] dots;
    assign seg = \`ifdef STUCK_DOT {dots[239:3], dots[239:237]} \`else dots \`endif;
    ${referenceInstance({ seg_o: 'dots' })}
  endmodule
  module shared (input osc, resetb, csb, rs, rw_wr, e_rd, inout [7:0] db, output [77:0] com, output [239:0] seg);
    ${referenceInstance()}
  endmodule`,
});
const WRAPPER = {
  ...{ chip: 's6a0093', top: 'wrapper', sources: ['wrapper.v', ...BOARD.sources.slice(-2)] },
  ...{ buses: '6800-8', pins: { dirs: 0 } },
};

/** The config line that the run blames, and what it says of it. */
async function blamed(config: object) {
  const args = ['--script', 'picture.lcd', '--waves', 'off'];
  const { status, json } = await run(config, [...args, '--diagnose-time', '100s']);
  expect(status).toBe(1);
  const note = json.notes.find((text: string) => text.includes('likely cause'));
  const number = /^comseg.yaml:(\d+): /.exec(note)?.[1];
  const lines = readFileSync(join(cwd, 'comseg.yaml'), 'utf8').split('\n');
  return { line: number && lines[Number(number) - 1].trim(), note, notes: json.notes.join('\n') };
}

describe('a run that fails for one line of its config', () => {
  it.each([
    [{ resetb: 'rst' }, 'resetb: rst', '`resetb: "!rst"`'],
    [{ seg: 'seg[0:239]' }, 'seg: seg[0:239]', '`seg: seg`'],
    [{ com: 'com[0:77]' }, 'com: com[0:77]', '`com: com`'],
    [{ db: { enable: '!db_oe' } }, 'enable: "!db_oe"', '`enable: db_oe`'],
  ])('names the line and the cure for %j', async (ports, line, cure) => {
    const found = await blamed({ ...WRAPPER, ports: { resetb: '!rst', ...ports } });
    expect(found).toMatchObject({ line, note: expect.stringContaining(cure) });
  });

  it('names the order of a shared DB', async () => {
    const { note } = await blamed({ ...WRAPPER, top: 'shared', ports: { db: 'db[0:7]' } });
    expect(note).toContain('`db: db`');
  });

  it('finds an oscillator inside the design, and its rate', async () => {
    const { note } = await blamed({ ...REAL_CHIP, ports: {}, plusargs: '+percent=150' });
    expect(note).toContain('`osc: u_osc.clk` and `clock: 40.8kHz`');
  });
});

it('blames no line for a fault of the design', async () => {
  const config = { ...WRAPPER, ports: { resetb: '!rst' }, defines: { STUCK_DOT: 1 } };
  expect((await blamed(config)).notes).not.toContain('likely cause');
});
