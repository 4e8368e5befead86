-- An 8-bit host that polls, with weak levels on its pins. The generic gives it one fault.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.comseg.all;

entity host_tb is
  generic (FAULT : string := "none");
end entity;

architecture bench of host_tb is
  component comseg_hd44780
    port (rs, rw, e : in std_logic; db : inout std_logic_vector(7 downto 0));
  end component;
  signal rs, rw, e : std_logic;
  signal db        : std_logic_vector(7 downto 0) := (others => 'Z');
begin
  lcd : comseg_hd44780 port map (rs, rw, e, db);

  process
    variable got : std_logic_vector(7 downto 0);

    procedure strobe (width : time := 300 ns) is
    begin
      wait for 100 ns;
      e <= 'H';
      wait for width;
      got := db;
      e   <= 'L';
      wait for 600 ns;
    end procedure;

    procedure poll is
    begin
      rs <= 'L';
      rw <= 'H';
      db <= (others => 'Z');
      loop
        strobe;
        exit when got(7) = '0';
      end loop;
    end procedure;

    procedure put (is_data : std_logic; value : natural; width : time := 300 ns) is
    begin
      rs <= is_data;
      rw <= 'L';
      db <= std_logic_vector(to_unsigned(value, 8));
      strobe(width);
    end procedure;
  begin
    wait for 1 us;
    e <= 'L';
    if FAULT = "early" then
      put('0', 16#38#);
    end if;
    wait for 15 ms;
    put('0', 16#38#); poll;
    put('0', 16#0C#); poll;
    put('0', 16#01#);
    if FAULT = "no-wait" then
      put('0', 16#06#);
    end if;
    poll;
    put('1', character'pos('O')); poll;
    if FAULT = "short-e" then
      put('1', character'pos('K'), 100 ns);
    else
      put('1', character'pos('K'));
    end if;
    poll;
    wait for 5 us;
    poll;
    report "AC is " & integer'image(to_integer(unsigned(got)));
    if FAULT = "contention" then
      db <= x"66";
      strobe;
      db <= (others => 'Z');
    end if;
    wait for 1 us;
    report "line 1 is <" & lcd_line("lcd", 1) & ">";
    if FAULT = "text" then
      expect_line("host_tb.lcd", 1, "KO");
    elsif FAULT = "label" then
      expect_line("display", 1, "OK");
    end if;
    assert FAULT /= "error" report "the bench's own check" severity error;
    assert FAULT /= "fatal" report "timed out before the end" severity failure;
    assert FAULT /= "farewell" report "End of simulation." severity failure;
    while FAULT = "endless" loop
      wait for 10 ns;
    end loop;
    while FAULT = "hang" loop
    end loop;
    while FAULT = "deltas" loop
      wait for 0 ns;
    end loop;
    wait;
  end process;
end architecture;
