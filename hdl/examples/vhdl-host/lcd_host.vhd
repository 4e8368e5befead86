-- Shows a message on an HD44780 over four bits, with R/W tied low. It never reads, so it waits out each byte.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity lcd_host is
  generic (MESSAGE : string);
  port (
    clk_i  : in  std_logic;  -- 1 MHz
    rs_o   : out std_logic                    := '0';
    e_o    : out std_logic                    := '0';
    db_o   : out std_logic_vector(7 downto 4) := "0000";
    done_o : out std_logic                    := '0'
  );
end entity;

architecture rtl of lcd_host is
  -- A nibble, and the microseconds to wait before it.
  type step is record
    pause  : natural;
    rs     : std_logic;
    nibble : natural range 0 to 15;
  end record;
  type steps is array (natural range <>) of step;

  function byte (pause : natural; rs : std_logic; value : natural) return steps is
  begin
    return steps'((pause, rs, value / 16), (1, rs, value mod 16));
  end function;

  function characters (text : string) return steps is
    constant first : steps := byte(50, '1', character'pos(text(text'left)));
  begin
    if text'length = 1 then
      return first;
    end if;
    return first & characters(text(text'left + 1 to text'right));
  end function;

  -- The datasheet's initialisation by instruction; then two lines, clear, and display on.
  constant program : steps :=
    steps'((15_000, '0', 3), (4_100, '0', 3), (100, '0', 3), (50, '0', 2)) &
    byte(50, '0', 16#28#) & byte(50, '0', 16#01#) & byte(1_600, '0', 16#0C#) & characters(MESSAGE);

  signal index : natural := program'left;
  signal count : natural := 0;
begin
  process (clk_i)
  begin
    if rising_edge(clk_i) then
      count <= count + 1;
      if index > program'right then
        done_o <= '1';
      elsif count = program(index).pause then
        rs_o <= program(index).rs;
        db_o <= std_logic_vector(to_unsigned(program(index).nibble, 4));
      elsif count = program(index).pause + 1 then
        e_o <= '1';
      elsif count = program(index).pause + 2 then
        e_o   <= '0';
        count <= 0;
        index <= index + 1;
      end if;
    end if;
  end process;
end architecture;
