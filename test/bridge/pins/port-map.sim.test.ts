import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type Port, widthOf } from '../../../bridge/pins/port.js';
import { range } from '../../../models/format.js';
import { comseg, comsegJson, folderWith } from '../../support/cli.js';
import { referenceInstance, wrapperConfig } from '../../support/wrapper.js';
import { make } from '../commands/vectors/make.js';
import { INPUTS, layOut, type Place, type Shape, shapes } from './shapes.js';

/** Fills both lines, reads a byte back, and shows a picture that is not its own mirror image. */
const SCRIPT = 'reset\ncmd 0E 80\ntext "Fg"\ndata 20*62\ncmd 80\nread 2\ncmd 40\ndata 00*16\ncmd 29\nframes 4\n';

const mirrored = (net: string, pins: number, bits: number) =>
  `{${range(pins).map((pin) => `${net}[${pin * bits}+:${bits}]`)}}`;

/**
 * The reference clone behind the ports of a shape. If slip.hex holds 1, one row of pins is mirrored, which makes the
 * config a wrong map of the design. That is chosen at run time so that both share a build.
 */
function wrapper(shape: Shape, slipped: string) {
  const { ports, places, numberAt } = layOut(shape);
  const portNamed = (name: string) => ports.find((port) => port.name === name) as Port;
  const read = ({ port, at, inverted }: Place) => `${inverted ? '~' : ''}${port}[${numberAt(portNamed(port), at)}]`;
  const row = (name: string, pins: number, bits: number) => {
    const wrong = name === slipped ? `slip[0] ? ${mirrored(`own_${name}`, pins, bits)} : ` : '';
    return `wire [${pins * bits - 1}:0] own_${name}; wire [${pins * bits - 1}:0] pad_${name} = ${wrong}own_${name};`;
  };
  const output = (port: Port) => {
    const bits = range(widthOf(port)).map(() => "1'b0");
    for (const [name, list] of Object.entries(places)) {
      for (const [index, place] of list.entries())
        if (place.port === port.name) bits[place.at] = `${place.inverted ? '~' : ''}pad_${name}[${index}]`;
    }
    return `assign ${port.name} = {${bits.reverse()}};`;
  };
  const splitDb = () => `wire [7:0] pad_out = own_rw_wr ? 8'bz : {${places.in.map(read).reverse()}};
    wire [0:0] pad_enable = !own_csb && own_rw_wr && own_e_rd;`;
  const core = referenceInstance({
    ...{ ck_i: 'clk', osc_i: 'clk', resetb_ni: 'own_resetb', csb_ni: 'own_csb', rs_i: 'own_rs' },
    ...{ rw_wr_i: 'own_rw_wr', e_rd_i: 'own_e_rd', com_o: 'own_com', seg_o: 'own_seg' },
    db_io: shape.splitDb ? 'pad_out' : 'db_io',
  });
  return `module wrapper (${ports.map(({ direction, left, right, name }) => `${direction} [${left}:${right}] ${name}`)});
    reg slip [0:0];
    initial $readmemh("slip.hex", slip);
    ${INPUTS.map((pin) => `wire own_${pin} = ${places[pin].map(read).join(' & ')};`).join('\n')}
    ${row('com', 26, 3)}
    ${row('seg', 80, 3)}
    ${shape.splitDb ? splitDb() : ''}
    ${ports.flatMap((port) => (port.direction === 'output' ? output(port) : [])).join('\n')}
    ${core}
    \`ifdef DUMP
    initial begin $dumpfile("ports.vcd"); $dumpvars(1, wrapper); end
    \`endif
  endmodule\n`;
}

async function verdicts(cwd: string, slip: number) {
  writeFileSync(join(cwd, 'slip.hex'), `${slip}\n`);
  const verdict = async (args: string[]) => {
    const { status, stderr } = await comsegJson(args, { cwd });
    return ['pass', 'fail'][status ?? -1] ?? stderr;
  };
  const run = ['run', '--script', 'test.lcd', '--waves', 'off'];
  const { output } = await make(join(cwd, 'bench'));
  return {
    icarus: await verdict([...run, '--sim', 'icarus', '--define', 'DUMP']),
    verilator: await verdict([...run, '--sim', 'verilator']),
    check: await verdict(['check', 'ports.vcd', '--config', 'comseg.yaml']),
    bench: /comseg: (PASS|FAIL) .*edge/.exec(output)?.[1].toLowerCase() ?? output,
  };
}

const all = (verdict: string) => ({ icarus: verdict, verilator: verdict, check: verdict, bench: verdict });
const DRAWN = fc.sample(shapes, { seed: 10, numRuns: 3, unbiased: true });

describe('drawn port shapes', () => {
  it('have every form among them', () => {
    const pieces = DRAWN.flatMap(({ rows }) => [...rows.com, ...rows.seg]);
    expect(new Set(pieces.map(({ ascending, reversed }) => `${ascending} ${reversed}`)).size).toBe(4);
    for (const form of ['offset', 'spare', 'inverted'] as const) expect(pieces.some((one) => one[form])).toBe(true);
    expect(DRAWN.some(({ rows }) => rows.seg.length > 1)).toBe(true);
    expect(DRAWN.some(({ inputs }) => inputs.some((ports) => ports.length > 1))).toBe(true);
    expect(new Set(DRAWN.map(({ splitDb }) => splitDb)).size).toBe(2);
  });

  it.each(DRAWN.map((shape, index) => ({ shape, index })))(
    'pass everywhere with the right map, and fail everywhere with a wrong one: shape $index',
    async ({ shape, index }) => {
      const cwd = folderWith({
        'wrapper.v': wrapper(shape, index % 2 ? 'com' : 'seg'),
        'comseg.yaml': wrapperConfig(`buses: 6800-8\nports: ${JSON.stringify(layOut(shape).map)}`),
        'test.lcd': SCRIPT,
      });
      const made = await comseg(['vectors', 'comseg.yaml', '--script', 'test.lcd', '--out', 'bench', '--no-csv'], {
        cwd,
      });
      expect(made).toMatchObject({ status: 0, stderr: '' });
      expect(await verdicts(cwd, 0)).toEqual(all('pass'));
      expect(await verdicts(cwd, 1)).toEqual(all('fail'));
    },
  );
});
