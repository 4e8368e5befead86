-- The least of an S6A0093 that can be checked: one cell of DDRAM on the 6800 bus, and parked outputs.
-- `comseg doctor` runs it with read-back.lcd to try GHDL.
library ieee;
use ieee.std_logic_1164.all;

entity one_cell is
  port (
    osc, resetb, csb, rs, rw_wr, e_rd : in    std_logic;
    db                                : inout std_logic_vector(7 downto 0);
    com                               : out   std_logic_vector(25 downto 0);
    seg                               : out   std_logic_vector(79 downto 0));
end entity;

architecture rtl of one_cell is
  signal cell : std_logic_vector(7 downto 0);
begin
  cell <= db when falling_edge(e_rd) and csb = '0' and rs = '1' and rw_wr = '0';
  db   <= cell when e_rd = '1' and csb = '0' and rs = '1' and rw_wr = '1' else (others => 'Z');
  com  <= (others => '0');
  seg  <= (others => '0');
end architecture;
