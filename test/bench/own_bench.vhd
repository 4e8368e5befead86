-- As own_bench.v, in VHDL. It ends by --stop-time.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity own_bench is
  generic (POLL, MODEL : natural := 0);
end entity;

architecture bench of own_bench is
  signal clk, rs, rw, e : std_logic := '0';
  signal busy           : std_logic := '1';
  signal writing        : boolean   := false;
  signal db, byte       : std_logic_vector(7 downto 0) := x"00";
  signal phase          : natural range 0 to 63 := 63;
  signal sent           : natural := 0;
  signal pause          : natural := 11_719;
begin
  clk <= not clk after 10 ns;
  db  <= byte when rw = '0' else (others => 'Z');

  process (clk)
  begin
    if rising_edge(clk) then
      phase <= (phase + 1) mod 64;
      if phase = 4 and (writing or rw = '1') then
        e <= '1';
      elsif phase = 32 then
        e <= '0';
        if rw = '1' then
          busy <= db(7);
        end if;
      elsif phase = 63 and ((POLL = 1 and busy = '0') or (POLL = 0 and pause = 0)) then
        rs      <= '1' when sent > 1 else '0';
        byte    <= x"38" when sent = 0 else x"0C" when sent = 1 else std_logic_vector(to_unsigned(64 + sent mod 32, 8));
        rw      <= '0';
        busy    <= '1';
        writing <= true;
        pause   <= 32;
        sent    <= sent + 1;
      elsif phase = 63 then
        rs      <= '0';
        rw      <= '1' when POLL = 1 else '0';
        writing <= false;
        pause   <= maximum(pause - 1, 0);
      end if;
    end if;
  end process;

  chip : if MODEL = 1 generate
    lcd : entity work.comseg_hd44780 port map (rs, rw, e, db);
  else generate
    process (e)
      variable ready : time := 10 ms;
    begin
      db <= (others => 'Z');
      if e = '1' and rw = '1' then
        db <= x"80" when now < ready else x"00";
      elsif e = '1' then
        ready := now + 37.5 us;
      end if;
    end process;
  end generate;
end architecture;
