-- A 4-bit host in VHDL, with the model as its HD44780. Run it with: comseg sim tb.vhd lcd_host.vhd
library ieee;
use ieee.std_logic_1164.all;
use work.comseg.all;

entity tb is
end entity;

architecture bench of tb is
  signal clk, done : std_logic := '0';
  signal rs, e     : std_logic;
  signal db        : std_logic_vector(7 downto 0);
begin
  -- The simulation ends when the clock stops.
  clk <= not clk after 500 ns when done /= '1' else '0';

  host : entity work.lcd_host
    generic map (MESSAGE => "Hello from VHDL")
    port map (clk_i => clk, rs_o => rs, e_o => e, db_o => db(7 downto 4), done_o => done);

  lcd : entity work.comseg_hd44780
    generic map (GLASS => "20x4")
    port map (rs => rs, rw => '0', e => e, db => db);

  process
  begin
    wait until done = '1';
    expect_line("lcd", 1, "Hello from VHDL");
    report "The first line says " & lcd_line("lcd", 1);
    wait;
  end process;
end architecture;
