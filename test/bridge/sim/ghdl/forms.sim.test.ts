import { describe, expect, it } from 'vitest';
import { start } from '../../../support/cli.js';
import { type Form, PLAIN_BODY, PLAIN_DB, PLAIN_PANEL, projectOf, runShort } from './project.js';

const each = (count: number, statement: string) => `for i in 1 to ${count} generate ${statement} end generate;`;
const IEEE = 'library ieee; use ieee.std_logic_1164.all;';

const FORMS: Record<string, Form & { bus?: string }> = {
  'flat vectors in both directions, sized by a generic and a package': {
    generics: 'Bits : positive := 2; Pins : natural := SEGS * 1',
    ports: `${PLAIN_DB}; COM : BUFFER unsigned(Bits*COMS+9 DOWNTO 10); -- a comment; with (brackets
            Seg : out std_ulogic_vector(0 to Bits*Pins - 1)`,
    body: `c : ${each(26, 'com(3*i+9 downto 3*i+7) <= levels_com(i);')}
           s : ${each(80, 'seg(3*i-3 to 3*i-1) <= std_ulogic_vector(levels_seg(i));')}`,
    config: 'parameters: {bits: 3}\nports: {seg: "seg[239:0]"}',
  },
  'VHDL-2008 with open arrays, from a library of its own': {
    context: 'library Boards; context boards.pins_context;',
    ports: `${PLAIN_DB}; com : out vectors(25 downto 0)(2 downto 0); seg : out grid(0 to 79, 2 downto 0)`,
    body: `process (all) begin
      for i in 1 to 26 loop com(i-1) <= std_logic_vector(levels_com(i)); end loop;
      for i in 1 to 80 loop for b in 0 to 2 loop seg(i-1, b) <= levels_seg(i)(b); end loop; end loop;
    end process;`,
    files: {
      'b.vhdl': 'context pins_context is library boards; use boards.pins.all; end context;',
      'z.vhd': `${IEEE} /* 2008 */ package pins is
        type vectors is array (natural range <>) of std_logic_vector;
        type grid is array (natural range <>, natural range <>) of std_ulogic; end;`,
    },
  },
  'levels as integers and as an enumeration': {
    context: 'use work.volts.all;',
    ports: `${PLAIN_DB}; com : out named(0 to 25); seg : out numbered`,
    body: `c : ${each(26, "com(i-1) <= potential'val(to_integer(levels_com(i)));")}
           s : ${each(80, 'seg(i) <= to_integer(levels_seg(i));')}`,
    files: {
      'volts.vhd': `package volts is constant LOWEST : natural := 5; type potential is (V0, V1, V2, V3, V4, VSS);
        type named is array (natural range <>) of potential;
        type numbered is array (80 downto 1) of integer range 0 to LOWEST; end;`,
    },
  },
  'bit and boolean inputs, and a split DB': {
    inputs: { osc: 'to_stdulogic(tick)', csb: "'0' when chosen else '1'", rs: 'to_stdulogic(address(1))' },
    ports: `tick : in bit; chosen : boolean; address : in bit_vector(1 to 2); db_in : in unsigned(7 downto 0);
            db_out : out bit_vector(7 downto 0); db_oe : buffer std_ulogic; ${PLAIN_PANEL}`,
    signals: 'signal db : std_logic_vector(7 downto 0);',
    body: `${PLAIN_BODY} db_oe <= e_rd and rw_wr and core_in(4) and not core_in(3); db_out <= to_bitvector(db);
           db <= std_logic_vector(db_in) when rw_wr = '0' else "ZZZZZZZZ";`,
    config: 'ports: {osc: tick, csb: "!chosen", rs: "address[1]"}\ntie: {"address[2]": 0}',
  },
  'logic outputs at the weak levels H and L': {
    ports: `${PLAIN_DB}; com : out std_logic_vector(25 downto 0); seg_n : out std_logic_vector(79 downto 0); m : out std_logic`,
    signals: 'signal parked : boolean;',
    body: `parked <= levels_com(1) = "101" and levels_com(2) = "101";
           m <= 'H' when levels_com(24) = "001" else 'L';
           c : ${each(26, `com(i-1) <= 'H' when not parked and (levels_com(i) = "000" or levels_com(i) = "101") else 'L';`)}
           s : ${each(80, `seg_n(i-1) <= 'H' when parked or levels_seg(i)(2 downto 1) = "01" else 'L';`)}`,
    config: 'outputs: logic\nports: {seg: "!seg_n"}',
  },
  'spare ports of any type, and a component in a generate that is not taken': {
    context: 'use work.spares.all;',
    ports: `${PLAIN_DB}; ${PLAIN_PANEL}; volts : out real; state : out registers; \\Odd name\\ : out string(1 to 4);
            counts : out by_phase; none : out unsigned(-1 downto 0); delay : out time; spare : inout std_logic`,
    signals: 'component vendor_probe is port (x : in std_logic); end component;',
    body: `${PLAIN_BODY} g : if false generate u : vendor_probe port map (osc); end generate;`,
    files: { 's.vhd': 'package spares is type phase is (a, b); type by_phase is array (phase) of integer; end;' },
  },
  'a board reset, a further clock, and ties of several types': {
    inputs: { resetb: `chip_rst when ready and mode = 2 and key = x"A5" and ticks > 0 else '0'` },
    ports: `chip_rst, sys_rst, clk : in std_logic; mode : in integer range 1 to 3; key : in unsigned(7 downto 0);
            ${PLAIN_DB}; ${PLAIN_PANEL}`,
    signals: 'signal ready : boolean := false; signal ticks : natural := 0;',
    body: `${PLAIN_BODY} ready <= true when falling_edge(sys_rst); ticks <= 1 when rising_edge(clk);`,
    config: "ports: {resetb: chip_rst}\nresets: {sys_rst: 1}\nclocks: {clk: 100kHz}\ntie: {mode: 2, key: 8'hA5}",
  },
  'serial pins of their own': {
    ports: `pads : inout std_logic_vector(7 downto 0); spi_clk, spi_data : in std_logic; ${PLAIN_PANEL}`,
    signals: 'signal db : std_logic_vector(7 downto 0);',
    body: `${PLAIN_BODY} pads <= (others => 'Z'); db <= (7 => spi_data, 6 => spi_clk, others => 'Z');
           assert pads(6) /= '1' report "serial traffic on the pads" severity error;`,
    config: 'ports: {db: pads, scl: spi_clk, si: spi_data}',
    bus: 'serial',
  },
};

describe('a VHDL design with', () => {
  it.each(Object.entries(FORMS))('%s passes, also on its bench, and fails when broken', async (_, form) => {
    const cwd = projectOf(form);
    const bus = ['--bus', form.bus ?? '6800-8'];
    const right = await runShort(cwd, ...bus, '--vectors', 'set');
    expect(right.stdout + right.stderr).toMatch(/PASS {2}wrapped as s6a0093 on ghdl/);
    const bench = await start('make', ['-C', 'set'], { cwd }).ended;
    expect(bench.stdout + bench.stderr).toMatch(/wrapped passed on ghdl \(1 of 1\)/);
    const wrong = await runShort(cwd, ...bus, '--parameter', 'broken=true');
    expect(wrong.stdout).toMatch(/SEG6..10 +expected.* \.##\.\. .*\n +got.* \.\.#\.\./);
    expect([right.status, bench.status, wrong.status]).toEqual([0, 0, 1]);
  });
});

it.each([
  [
    'an oscillator',
    'U_Osc.Tick',
    "u_osc : block signal tick : std_logic := '1'; begin tick <= not tick after 19 us; own <= tick; end block;",
  ],
  ['a bit of a divider', '"!count[2]"', 'count <= count + 1 after 4600 ns; own <= not count(2);'],
])('follows %s inside the design', async (_, net, body) => {
  const cwd = projectOf({
    inputs: { osc: 'own' },
    signals: 'signal own : std_logic; signal count : unsigned(3 downto 0) := x"0";',
    body: `${PLAIN_BODY} ${body}`,
    config: `ports: {osc: ${net}}`,
  });
  const right = await runShort(cwd);
  const wrong = await runShort(cwd, '--parameter', 'broken=true');
  expect(right.stdout + right.stderr).toMatch(/PASS/);
  expect(wrong.stdout).not.toContain('VPI module');
  expect([right.status, wrong.status]).toEqual([0, 1]);
});

it('names a clock inside the design as the likely cause of a failure, with its rate', async () => {
  const cwd = projectOf({
    inputs: { osc: 'rc_osc' },
    signals: "signal rc_osc : std_logic := '0';",
    body: `${PLAIN_BODY} rc_osc <= not rc_osc after 12500 ns;`,
  });
  const { stdout } = await runShort(cwd, '--shrink-time', '0', '--diagnose-time', '100s');
  expect(stdout).toMatch(/likely cause.*`osc: rc_osc` and `clock: 40kHz`/);
});

it('sets generics of each usual type, and keeps a string as text', async () => {
  const text = 'é"; end; -- $x\\';
  const bytes = [...Buffer.from(text)].map((byte) => `character'val(${byte})`).join(' & ');
  const generics = {
    'N : integer': ['-3', '-3'],
    'HZ : positive': ['50_000_000', '50e6'],
    'RATIO : real': ['2', '2.0'],
    'SMALL : real': ['1.5e-7', '1.5e-7'],
    'DELAY : time': ['10ns', '10 ns'],
    'FLAG : boolean': ['1', 'true'],
    'LEVEL : std_logic': ['1', "'1'"],
    'ONE : bit': ['1', "'1'"],
    'MASK : std_logic_vector(-N * 4 - 1 downto 0)': ["8'hF0", 'x"0F0"'],
    'WIDE : unsigned(39 downto 0)': ['0x8000000001', 'x"8000000001"'],
    'PLAIN : bit_vector(1 to 3)': ['5', '"101"'],
    'WEAK : std_logic_vector': ['"01HL"', '"01HL"'],
    'KIND : fault_kind': ['Cursor_Row', 'cursor_row'],
    'LETTER : character': ['q', "'q'"],
    'NAME : string': [text, `(${bytes})`],
  };
  const entries = Object.entries(generics).map(([declared, values]) => [declared.split(' ')[0], ...values]);
  const checks = entries.map(([name, , value]) => `assert ${name} = ${value} report "${name}";`);
  const cwd = projectOf({
    generics: Object.keys(generics).join('; '),
    body: `${PLAIN_BODY} process begin wait until e_rd = '1'; ${checks.join(' ')} wait; end process;`,
  });
  const flags = entries.flatMap(([name, given]) => ['--parameter', `${name}=${given}`]);
  const right = await runShort(cwd, ...flags);
  expect(right.stdout + right.stderr).toMatch(/PASS/);
  const wrong = await runShort(cwd, ...flags, '--parameter', 'DELAY=11ns');
  expect(wrong.stdout).toMatch(/DELAY[\s\S]*design-error/);
  expect(wrong.stdout).toContain('--parameter DELAY=11ns');
});

it('takes the architecture that is named, or a configuration, and otherwise the last', async () => {
  const files = {
    'z.vhd': `architecture empty of wrapped is begin db <= "ZZZZZZZZ"; end;
              configuration chosen of wrapped is for rtl end for; end;`,
  };
  const statusFor = async (top: string) => (await runShort(projectOf({ top, files }))).status;
  expect(await Promise.all(['wrapped', 'WRAPPED(Rtl)', 'chosen'].map(statusFor))).toEqual([1, 0, 0]);
});

it("takes an inner entity's last architecture, in a run and on the bench", async () => {
  const cwd = projectOf({
    body: 'seg <= levels_seg; u : entity work.buffers port map (levels_com, com);',
    files: {
      'b.vhd': `use work.text_lcd_pkg.all; entity buffers is port (a : in levels(1 to 26); y : out levels(1 to 26)); end;
                architecture stub of buffers is begin end;`,
      'c.vhd': 'architecture real_one of buffers is begin y <= a; end;',
    },
  });
  expect((await runShort(cwd, '--vectors', 'set')).status).toBe(0);
  expect((await start('make', ['-C', 'set'], { cwd }).ended).status).toBe(0);
});
