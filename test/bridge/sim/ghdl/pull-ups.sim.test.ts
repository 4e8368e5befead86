import { expect, it } from 'vitest';
import { comseg, folderWith, start } from '../../../support/cli.js';

/** Enough of an S6A0074 to answer one read: DB is open-drain, SOD has a port of its own, and there is no reset pin. */
const ANSWER = `library ieee; use ieee.std_logic_1164.all;
entity answer is
  generic (CELL : std_logic_vector(7 downto 0) := x"5A");
  port (osc1, im, ie, rs_cs, rw_sid, e_sclk, scl, si : in std_logic; sod : out std_logic := '0';
        db : inout std_logic_vector(7 downto 0); com : out bit_vector(33 downto 0); seg : out bit_vector(79 downto 0));
end;
architecture rtl of answer is
  signal heard : std_logic_vector(7 downto 0);
  signal sent : natural := 8;
begin
  pads : for pin in db'range generate
    db(pin) <= '0' when (im and rs_cs and rw_sid and e_sclk and not CELL(pin)) = '1' else 'Z';
  end generate;
  heard <= heard(6 downto 0) & si when rising_edge(scl);
  process (scl) begin
    if falling_edge(scl) then
      -- The start byte of a data read.
      if heard = "11111110" then sod <= CELL(0); sent <= 1;
      elsif sent < 8 then sod <= CELL(sent); sent <= sent + 1;
      end if;
    end if;
  end process;
end;`;

it.each(['6800-8', 'serial'])('reads an S6A0074 on %s through its pull-ups', async (bus) => {
  const cwd = folderWith({
    'answer.vhd': ANSWER,
    'comseg.yaml': 'chip: s6a0074\ntop: answer\nsources: answer.vhd\noutputs: logic\nports: {reset: none}',
    'read.lcd': 'reset\ncmd 80\ndata 5A\ncmd 80\nread 1',
  });
  const run = (...more: string[]) => comseg(['run', '--script', 'read.lcd', '--bus', bus, ...more], { cwd });
  const right = await run('--vectors', 'set');
  expect(right.stdout + right.stderr).toMatch(/^PASS .* 1 read$/m);
  expect((await start('make', ['-C', 'set'], { cwd }).ended).status).toBe(0);
  const wrong = await run('--waves', 'off', '--parameter', 'CELL=0x5B');
  expect([wrong.status, /read-window|DB/.test(wrong.stdout)]).toEqual([1, true]);
});
