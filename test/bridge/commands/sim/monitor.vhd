-- The VHDL test clone beside a monitor, on a clock whose two halves differ.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.text_lcd_pkg.all;

entity monitor_tb is
  generic (FAULT : fault_kind := none);
end entity;

architecture bench of monitor_tb is
  signal osc, resetb, rs, e, done : std_logic := '0';
  signal db       : std_logic_vector(7 downto 0);
  signal com      : levels(1 to COMS);
  signal seg      : levels(1 to SEGS);
  signal flat_com : std_logic_vector(3 * COMS - 1 downto 0);
  signal flat_seg : std_logic_vector(3 * SEGS - 1 downto 0);

  function flat (pins : levels) return std_logic_vector is
    variable bits : std_logic_vector(3 * pins'length - 1 downto 0);
  begin
    for pin in pins'range loop
      bits(3 * pin - 1 downto 3 * pin - 3) := std_logic_vector(pins(pin));
    end loop;
    return bits;
  end function;
begin
  osc <= '0' when done = '1' else '1' after 11 us when osc = '0' else '0' after 17 us;

  clone : entity work.text_lcd
    generic map (FAULT => FAULT)
    port map (osc, osc, resetb, '0', rs, '0', e, '1', '1', '1', '0', db, com, seg);

  flat_com <= flat(com);
  flat_seg <= flat(seg);
  watch : entity work.comseg_s6a0093_monitor
    port map (osc => osc, resetb => resetb, rs => rs, rw_wr => '0', e_rd => e, db => db, com => flat_com, seg => flat_seg);

  process
    procedure put (is_data : std_logic; value : std_logic_vector(7 downto 0); times : positive := 1) is
    begin
      for count in 1 to times loop
        rs <= is_data;
        db <= value;
        e  <= '1' after 100 ns, '0' after 600 ns;
        wait for 1 us;
      end loop;
    end procedure;
  begin
    wait for 1 ms;
    resetb <= '1';
    wait for 100 us;
    put('0', x"0E");
    put('1', x"41", 32);
    put('0', x"40");
    put('1', x"00", 16);
    put('0', x"80");
    put('0', x"2D");
    wait for 60 ms;
    done <= '1';
    wait;
  end process;
end architecture;
