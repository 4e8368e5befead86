-- The five MPU interfaces of Table 4, reduced to whole bytes at rising edges of one clock.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.text_lcd_pkg.all;

entity mpu_port is
  generic (FAULT : fault_kind);
  port (
    resetb, csb, rs, rw_wr, e_rd : in    std_logic;
    ps, mi, ifsel                : in    std_logic;
    db                           : inout byte;
    clk                          : buffer std_logic;
    write, read                  : out   std_logic;
    written                      : out   byte;
    output_register              : in    byte);
end entity;

architecture rtl of mpu_port is
  signal writing, reading, driving, strobe, was_read, whole : std_logic;
  signal halfway : std_logic;  -- the first nibble of a byte has gone
  signal shifter : std_logic_vector(6 downto 0);
  signal count   : unsigned(2 downto 0);
begin
  -- An instruction read is no operation, so it makes no strobe.
  writing <= ps and not csb and not rw_wr and (e_rd or not mi);
  reading <= ps and not csb and rs and ((mi and e_rd and rw_wr) or (not mi and not e_rd));
  strobe  <= writing or reading;
  clk     <= not strobe when ps = '1' else db(6);

  was_read <= reading when rising_edge(strobe);

  nibbles : process (resetb, clk)
  begin
    if resetb = '0' then
      halfway <= '0';
    elsif rising_edge(clk) then
      halfway <= ps and not ifsel and not halfway;
    end if;
  end process;

  serial_bits : process (resetb, csb, clk)
  begin
    if resetb = '0' or csb = '1' then
      count <= "000";
    elsif rising_edge(clk) then
      count <= count + 1;
    end if;
  end process;

  shift : process (clk)
  begin
    if rising_edge(clk) then
      if ps = '0' then
        shifter <= shifter(5 downto 0) & db(7);
      else
        shifter(3 downto 0) <= db(7 downto 4);
      end if;
    end if;
  end process;

  whole <= ifsel or halfway when ps = '1' else count(2) and count(1) and count(0);
  write <= resetb and whole and not (ps and was_read);
  read  <= resetb and whole and ps and was_read;

  written <= shifter & db(7)                      when ps = '0' else
             db                                   when ifsel = '1' else
             db(7 downto 4) & shifter(3 downto 0) when FAULT = nibbles_swapped else
             shifter(3 downto 0) & db(7 downto 4);

  -- The low nibble is read first.
  driving <= reading after 300 ns when FAULT = late_release and reading = '0' else reading;
  db <= (others => 'Z')                      when driving /= '1' else
        output_register                      when ifsel = '1' else
        output_register(7 downto 4) & "ZZZZ" when halfway = '1' else
        output_register(3 downto 0) & "ZZZZ";
end architecture;
