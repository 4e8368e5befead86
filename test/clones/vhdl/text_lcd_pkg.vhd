-- Types, drive levels and the character ROM of text_lcd.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

package text_lcd_pkg is
  constant COMS : positive := 26;
  constant SEGS : positive := 80;

  subtype byte is std_logic_vector(7 downto 0);
  subtype dots is std_logic_vector(4 downto 0);
  subtype level is unsigned(2 downto 0);
  type levels is array (positive range <>) of level;
  type dot_memory is array (natural range <>) of dots;

  -- The fields of Table 10. Bias Control and Power Control act on the analogue side alone.
  type registers is record
    dh, ls   : unsigned(1 downto 0);
    os, ps   : std_logic;
    n, s, cg : std_logic;
    c, b, d  : std_logic;
  end record;

  -- Mistakes that the tests plant, one at a time.
  type fault_kind is (none, nibbles_swapped, no_icon_wrap, line_shift_kept, cursor_row, late_release,
                      unknown_dot, no_m_reset, failed_assertion);

  -- The text is that of $readmemh: rows in hex, with comments after //.
  impure function read_font(path : string) return dot_memory;
end package;

package body text_lcd_pkg is
  impure function read_font(path : string) return dot_memory is
    constant DIGITS  : string(1 to 16) := "0123456789ABCDEF";
    file     source  : text open read_mode is path;
    variable current : line;
    variable rom     : dot_memory(0 to 2047);
    variable address, value, taken : natural := 0;
  begin
    while not endfile(source) loop
      readline(source, current);
      for column in current'range loop
        exit when current(column) = '/';
        for digit in DIGITS'range loop
          if current(column) = DIGITS(digit) then
            value := 16 * value + digit - 1;
            taken := taken + 1;
          end if;
        end loop;
        if taken = 2 then
          rom(address) := std_logic_vector(to_unsigned(value, 5));
          address := address + 1;
          value := 0;
          taken := 0;
        end if;
      end loop;
    end loop;
    return rom;
  end;
end package body;
