import { expect, it } from 'vitest';
import { type Form, PLAIN_BODY, PLAIN_DB, PLAIN_PANEL, projectOf, runShort } from './project.js';

const ALL = `${PLAIN_DB}; ${PLAIN_PANEL}`;

const CASES: [string, Form & { flags?: string[] }, RegExp][] = [
  [
    'a Verilog file among the sources',
    { files: { 'comseg.yaml': 'chip: s6a0093\ntop: wrapped\nsources: [a_top.vhd, pll.v]', 'pll.v': '' } },
    /comseg.yaml:3: the sources mix two languages: \S*pll.v is Verilog, and \S*a_top.vhd is VHDL/,
  ],
  ['a Verilog simulator', { flags: ['--sim', 'icarus'] }, /icarus cannot simulate VHDL. Give --sim ghdl/],
  ['a macro', { flags: ['--define', 'FAST'] }, /VHDL has no macros, so FAST cannot be defined/],
  [
    'a component with no entity',
    {
      signals: 'component pll is port (x : in std_logic); end component;',
      body: `${PLAIN_BODY} U1 : pll port map (osc);`,
    },
    /a_top.vhd:\d+: there is no entity for the component pll/,
  ],
  [
    'an entity that two files define',
    { files: { 'old.vhd': '\nENTITY MPU_PORT IS END;' } },
    /mpu_port.vhd:\d+: the entity mpu_port is also defined at \S*old.vhd:2/,
  ],
  ['a real input', { ports: `vdd : in real; ${ALL}` }, /vdd.*real/],
  ['a record input', { ports: `host : in registers; ${ALL}` }, /host.*record/],
  [
    'an inout that cannot be shared',
    {
      ports: `data : inout std_ulogic_vector(7 downto 0); ${PLAIN_PANEL}`,
      signals: 'signal db : byte;',
      config: 'ports: {db: data}',
    },
    /comseg.yaml:4: the type of the inout data allows one driver only/,
  ],
  [
    'a clock that is not there',
    { config: 'ports: {osc: core.lost}\ntie: {osc: 0}' },
    /comseg.yaml:4: wrapped has no port or one-bit signal core.lost/,
  ],
  ['a misspelt top', { top: 'wraped' }, /comseg.yaml:2: unknown top entity "wraped". Did you mean "Wrapped"/],
  ['a misspelt architecture', { top: 'wrapped(rlt)' }, /comseg.yaml:2: unknown architecture "rlt". Did you mean "rtl"/],
  [
    'a misspelt generic',
    { config: 'parameters: {brokn: 1}' },
    /comseg.yaml:4: unknown generic "brokn". Did you mean "BROKEN"/,
  ],
  ['a generic with no value', { generics: 'N : natural' }, /a_top.vhd:3: the generic N has no default/],
  [
    'a value of the wrong type',
    { config: 'parameters: {broken: 7}' },
    /comseg.yaml:4: the generic BROKEN cannot be "7"/,
  ],
  [
    'a value that is too wide',
    { generics: 'KEY : unsigned(3 downto 0)', config: 'parameters: {KEY: 16}' },
    /the value of KEY does not fit in its 4 bits/,
  ],
  [
    'a mistake in VHDL-2008, in its own terms',
    { body: 'process (all) begin com <= levels_com; seg <= levles_seg; end process;' },
    /GHDL cannot compile the design:\n\S*a_top.vhd:20:\d+:.* no declaration for "levles_seg"/,
  ],
  [
    'VHDL-2008 where the config says 93',
    { body: 'process (all) begin com <= levels_com; end process;', config: 'language: vhdl-93' },
    /a_top.vhd:20:\d+:.*all sensitized process/,
  ],
  [
    'a missing file that the design reads',
    { signals: 'constant ROM : dot_memory := read_font("lost.hex");' },
    /cannot open file:? "?lost.hex/,
  ],
];

it.each(CASES)('refuses %s', async (_, { flags = [], ...form }, message) => {
  const { status, stderr } = await runShort(projectOf(form), ...flags);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

it.each([
  ['std.env.finish', 'std.env.finish;'],
  ['an index out of range', 'com(to_integer(unsigned(db)) + 27) <= "000";'],
])('never passes a design that ends the simulation by %s', async (_, statement) => {
  const body = `seg <= levels_seg; process (all) begin com <= levels_com; if now > 20 ms then ${statement} end if; end process;`;
  const { status, stdout, stderr } = await runShort(projectOf({ body }));
  expect(stdout + stderr).toMatch(/ghdl was ended by the design.* before the scenario was over/);
  expect(status).toBe(3);
});
