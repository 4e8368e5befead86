import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { comseg, folderWith } from '../../../support/cli.js';
import { referenceInstance, wrapperConfig } from '../../../support/wrapper.js';
import { make } from './make.js';

/**
 * The script tells the wrapper which moment it is in with `deselected cmd NN`, which the chip ignores. In the moment
 * MOMENT, the wrapper puts CODE on SEG80, which shows unwritten RAM. It is dark as some clones are, with no line
 * selected, so that a recording cannot simply store its levels.
 */
const WRAPPER = `
module wrapper (input osc, resetb, csb, rs, rw_wr, e_rd, inout [7:0] db, output [77:0] com, output [239:0] seg);
  wire [77:0] core_com;
  wire [239:0] core_seg;
  ${referenceInstance({ com_o: 'core_com', seg_o: 'core_seg' })}
  reg [7:0] moment = 0;
  always @(negedge e_rd) if (csb && !rw_wr) moment <= db;
  wire idle = moment <= 2;
  assign com = idle ? {26{3'd4}} : core_com;
\`ifdef MOMENT
  assign seg = {moment == \`MOMENT ? \`CODE : idle ? 3'd3 : core_seg[239:237], idle ? {79{3'd3}} : core_seg[236:0]};
\`else
  assign seg = idle ? {80{3'd3}} : core_seg;
\`endif
endmodule`;

const SCRIPT = `
pin resetb 0
wait 20 clocks
deselected cmd 01    # in reset
wait 4 clocks
deselected cmd 00
reset
deselected cmd 02    # dark
wait 4 clocks
deselected cmd 10
cmd 0E 80
text "Hi"
cmd 29
deselected cmd 03    # restarting
wait 4 clocks
deselected cmd 10
frames 3
deselected cmd 04    # over unwritten RAM
frames 1
deselected cmd 10
cmd 0D
wait 40 clocks
deselected cmd 05    # parked
wait 4 clocks
deselected cmd 10
`;

const FAULTS = { X: "3'bx", 'an illegal code': "3'd7", 'a wrong level': "3'd1" };

/** Which faults pass in each moment, by the rules `dark`, `scan-start`, `power-up-ram` and `sleep`. */
const MOMENTS = [
  { name: 'in reset', number: 1, passing: ['a wrong level'] },
  { name: 'dark', number: 2, passing: ['a wrong level'] },
  { name: 'restarting', number: 3, passing: ['X', 'an illegal code', 'a wrong level'] },
  { name: 'over unwritten RAM', number: 4, passing: ['X'] },
  { name: 'parked', number: 5, passing: [] },
];

describe('a recording is as strict as its run', () => {
  const cwd = folderWith({
    'wrapper.v': WRAPPER,
    'test.lcd': SCRIPT,
    'comseg.yaml': wrapperConfig('buses: 6800-8'),
  });
  const status = async (args: string[]) => (await comseg([...args, '--waves', 'off'], { cwd })).status;

  beforeAll(async () => {
    expect(await status(['run', '--script', 'test.lcd', '--vectors', 'set'])).toBe(0);
  });

  describe.each(MOMENTS)('$name', ({ number, passing }) => {
    it.each(Object.entries(FAULTS))('run, replay and the bench agree on %s', async (fault, code) => {
      const defines = ['--define', `MOMENT=${number}`, '--define', `CODE=${code}`];
      const bench = await make(join(cwd, 'set'), [`DEFINES=MOMENT=${number} "CODE=${code}"`]);
      const verdict = passing.includes(fault) ? 0 : 1;
      expect({
        run: await status(['run', '--script', 'test.lcd', ...defines]),
        replay: await status(['replay', 'set', ...defines]),
        bench: bench.output.match(/comseg: (PASS|FAIL test\S+ at)/)?.[1].slice(0, 4),
      }).toEqual({ run: verdict, replay: verdict, bench: verdict ? 'FAIL' : 'PASS' });
    });
  });
});
