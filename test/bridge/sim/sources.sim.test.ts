import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { comseg, folderWith, SIMULATORS } from '../../support/cli.js';

/** The least design that passes something: an S6B0728 that answers every status read with one byte. */
const STUB = `\`include "answer.vh"
module stub #(parameter SPARE = 0) (input osc, resetb, cs1b, cs2, rs, rw_wr, e_rd,
    inout [7:0] db, output [127:0] com, output [\`SEGS-1:0] seg);
  assign db = e_rd && rw_wr && cs2 && !cs1b ? \`ANSWER + SPARE : 8'bz;
  assign com = 0, seg = 0;
endmodule
`;
const header = (answer: number, segs = 132) => `\`define ANSWER 8'd${answer}\n\`define SEGS ${segs}\n`;
const CONFIG = 'chip: s6b0728\ntop: stub\nsources: "*.v"\nbuses: 6800-8\noutputs: logic\n';
/** S6B0728, Read Status: after reset ADC and ON read 1, for the normal direction and the display off. */
const RIGHT = 0x60;
const FILES = { 'stub.v': STUB, 'answer.vh': header(RIGHT), 'comseg.yaml': CONFIG, 's.lcd': 'reset\nstatus' };
const RUN = ['run', '--script', 's.lcd', '--waves', 'off'];

describe.each(SIMULATORS)('a design on %s', (sim) => {
  it.each([
    ['stub.v', STUB.replace('com = 0', 'com = '), /stub\.v:5:.*syntax error/],
    ['answer.vh', `${header(0)}module 1;\n`, /answer\.vh:3:.*syntax error/],
    ['comseg.yaml', CONFIG.replace('stub', 'stubb'), /comseg.yaml:2: unknown top module "stubb". Did you mean "stub"/],
    [
      'comseg.yaml',
      `${CONFIG}parameters: {SPAER: 1}`,
      /comseg.yaml:6: unknown parameter "SPAER". Did you mean "SPARE"/,
    ],
    ['answer.vh', header(0, 131), /seg needs 132 pins[\s\S]*output \[130:0\] seg/],
  ])('exits 2 for a mistake in %s, and says where: %#', async (file, text, message) => {
    const { status, stderr } = await comseg([...RUN, '--sim', sim], { cwd: folderWith({ ...FILES, [file]: text }) });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
  });

  it('exits 3, and says what to install, where the simulator is missing', async () => {
    const { status, stderr } = await comseg([...RUN, '--sim', sim], {
      cwd: folderWith(FILES),
      env: { PATH: folderWith() },
    });
    expect(stderr).toMatch(/is not on the PATH.*apt-get install/);
    expect(status).toBe(3);
  });

  it('builds under paths with spaces, accents, quotes and $, and again when a header changes', async () => {
    const under = async (odd: string) => {
      const top = folderWith({
        [`${odd}/${odd}.v`]: STUB,
        [`${odd}/${odd}/answer.vh`]: header(RIGHT),
        [`${odd}/${odd}.yaml`]: `${CONFIG}includes: ${JSON.stringify(odd)}`,
        's.lcd': FILES['s.lcd'],
      });
      const run = () => comseg([...RUN, join(odd, `${odd}.yaml`), '--sim', sim], { cwd: top });
      const first = await run();
      writeFileSync(join(top, odd, odd, 'answer.vh'), header(0x20));
      return [first, await run()];
    };
    const quoted = await under(`é 'a' "b" $HOME $(c) #;`);
    // A version that has this limit must name it, and take all the other characters.
    const isLimited = quoted[0].status === 2 && quoted[0].stderr.includes('Verilator cannot take a " in a path');
    expect(isLimited ? await under("é 'a' $HOME $(c) #;") : quoted).toMatchObject([
      { status: 0, stderr: '' },
      { status: 1, stderr: '' },
    ]);
  });
});

it('shares a cold cache between two runs at once', async () => {
  const cwd = folderWith(FILES);
  const env = { COMSEG_CACHE: join(cwd, 'cache') };
  const runs = await Promise.all(['a', 'b'].map((out) => comseg([...RUN, '--out', out], { cwd, env })));
  expect(runs).toMatchObject([{ status: 0 }, { status: 0 }]);
  const builds = readdirSync(env.COMSEG_CACHE).filter((name) => !name.endsWith('.reads'));
  expect(builds.map((name) => name.split('-')[0]).sort()).toEqual(['icarus', 'shim', 'typed']);
});

it('passes defines and parameters to the design', async () => {
  const status = async (yaml: string, ...flags: string[]) => {
    const files = { ...FILES, 'answer.vh': '`define SEGS 132\n', 'comseg.yaml': CONFIG + yaml };
    return (await comseg([...RUN, ...flags], { cwd: folderWith(files) })).status;
  };
  expect(await status('defines: {ANSWER: 96}')).toBe(0);
  expect(await status('defines: {ANSWER: 96}', '--define', 'ANSWER=32')).toBe(1);
  expect(await status("defines: {ANSWER: 96}\nparameters: {SPARE: 8'h20}")).toBe(1);
});

it.each(SIMULATORS)('names the file of a compile error on %s, below a folder with a space', async (sim) => {
  const folder = folderWith({
    'my designs/comseg.yaml': 'chip: s6a0093\ntop: broken\nsources: rtl/broken.v\n',
    'my designs/rtl/broken.v': 'module broken;\n  wire = ;\nendmodule\n',
  });
  const { status, stderr } = await comseg(['run', 'my designs', '--sim', sim], { cwd: folder });
  expect(status).toBe(2);
  expect(stderr).toContain('rtl/broken.v:2');
});
