/** The ports as each real simulator lists them. Verilator's list is XML on old versions, and JSON on new ones. */
import { expect, it } from 'vitest';
import { readConfig } from '../../../bridge/config/config.js';
import { findSimulator } from '../../../bridge/sim/design.js';
import { folderWith, SIMULATORS } from '../../support/cli.js';

const TYPES = `package types;
  typedef struct packed { logic [2:0] level; logic lit; } dot_t;
  typedef enum logic [1:0] { OFF, ON } mode_t;
  typedef logic [0:5] rising_t;
endpackage
`;

function portsOf(sim: string, list: string) {
  const folder = folderWith({
    'top.sv': `${TYPES}module part (input logic not_of_top); endmodule
module top import types::*; #(parameter W = 2) (${list});
  logic inside_only;
  part p (inside_only);
endmodule\n`,
    'comseg.yaml': 'chip: s6a0093\ntop: top\nsources: top.sv\nparameters: {W: 5}\n',
  });
  return findSimulator(sim).ports(readConfig(folder).rtl);
}

it.each(SIMULATORS)('%s lists each packed port with its direction and its range as declared', async (sim) => {
  const declared: [text: string, left: number, right: number][] = [
    ['input wire one', 0, 0],
    ['inout wire [7:0] both', 7, 0],
    ['output logic [0:239] rising', 0, 239],
    ['output logic [80:1] offset', 80, 1],
    ['output logic [2:-2] negative', 2, -2],
    ['input logic signed [W-1:0] sized', 4, 0],
    ['output logic [25:0][2:0] rows', 77, 0],
    ['output dot_t dot', 3, 0],
    ['input mode_t mode', 1, 0],
    ['input rising_t named', 0, 5],
    ['input int number', 31, 0],
    ['input wire two__lines', 0, 0],
    ['input wire \\odd.name ', 0, 0],
    ['input wire delete', 0, 0],
  ];
  const expected = declared.map(([text, left, right]) => {
    const words = text.trim().replace('\\', '').split(' ');
    return { name: words.at(-1), direction: words[0], left, right };
  });
  expect(await portsOf(sim, declared.map(([text]) => text).join(', '))).toEqual(expected);
});

it('verilator tells unpacked arrays, and types that are not bits', async () => {
  const list = 'output logic [2:0] up [1:80], output logic down [3:0], output dot_t sized [4], input real volts';
  expect(await portsOf('verilator', list)).toMatchObject([
    { name: 'up', array: { indices: { left: 1, right: 80 }, element: { left: 2, right: 0 } } },
    { name: 'down', array: { indices: { left: 3, right: 0 }, element: { left: 0, right: 0 } } },
    { name: 'sized', array: { indices: { left: 0, right: 3 }, element: { left: 3, right: 0 } } },
    { name: 'volts', type: 'real' },
  ]);
});
