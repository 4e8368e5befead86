-- An S6A0093 in VHDL-93, written from the datasheet. Its scan runs free from reset, one character a clock into a shift
-- register (LCD Driver Circuit), so it has another phase than the reference clone and is a line later.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.text_lcd_pkg.all;

entity text_lcd is
  generic (
    FONT_FILE    : string     := "../../../hdl/fonts/latin.hex";
    BLINK_FRAMES : positive   := 40;
    FAULT        : fault_kind := none);
  port (
    OSC, CK, RESETB, CSB, RS, RW_WR, E_RD : in    std_logic;
    PS, MI, IFSEL, DIRS                   : in    std_logic;
    DB                                    : inout std_logic_vector(7 downto 0);
    COM                                   : out   levels(1 to COMS);
    SEG                                   : out   levels(1 to SEGS));
end entity;

architecture rtl of text_lcd is
  type code_memory is array (0 to 63) of byte;

  constant CGROM : dot_memory(0 to 2047) := read_font(FONT_FILE);
  constant RESET_STATE : registers := (dh | ls => "00", others => '0');

  signal bus_clk, write, read     : std_logic;
  signal written, output_register : byte;
  signal r        : registers;
  signal ac       : unsigned(6 downto 0);
  signal in_icons : boolean;
  signal ddram    : code_memory;
  signal cgram    : dot_memory(0 to 63);
  signal iconram  : dot_memory(0 to 31);  -- EV is at 10h

  signal scan_clk, m : std_logic;
  signal shown_com   : std_logic_vector(1 to COMS);
  signal shown_seg   : std_logic_vector(1 to SEGS);
begin
  u_port : entity work.mpu_port
    generic map (FAULT)
    port map (RESETB, CSB, RS, RW_WR, E_RD, PS, MI, IFSEL, DB, bus_clk, write, read, written, output_register);

  -- Table 10.
  execute : process (RESETB, bus_clk)
    variable address : natural;
  begin
    if RESETB = '0' then
      r        <= RESET_STATE;
      ac       <= (others => '0');
      in_icons <= false;
      output_register <= (others => '0');
      iconram(16)     <= (others => '0');
      if FAULT = line_shift_kept and not is_x(std_logic_vector(r.ls)) then r.ls <= r.ls; end if;
    elsif rising_edge(bus_clk) then
      if write = '1' and RS = '0' then
        if    std_match(written, "0000001-") then ac <= (others => '0'); in_icons <= false;
        elsif std_match(written, "000010--") then r.dh <= unsigned(written(1 downto 0));
        elsif std_match(written, "000011--") then (r.os, r.ps) <= written(1 downto 0);
        elsif std_match(written, "00010---") then (r.n, r.s, r.cg) <= written(2 downto 0);
        elsif std_match(written, "000110--") then r.ls <= unsigned(written(1 downto 0));
        elsif std_match(written, "00101---") then (r.c, r.b, r.d) <= written(2 downto 0);
        elsif std_match(written, "010-----") then ac <= "00" & unsigned(written(4 downto 0)); in_icons <= true;
        elsif std_match(written, "1-------") then ac <= unsigned(written(6 downto 0)); in_icons <= false;
        end if;
      elsif write = '1' or read = '1' then
        address := to_integer(ac(5 downto 0));
        assert not (FAULT = failed_assertion and address = 3) report "the fourth cell was used" severity error;
        if in_icons then
          if write = '1' then iconram(address mod 32) <= written(4 downto 0); end if;
          if read = '1' then output_register <= "000" & iconram(address mod 32); end if;
          if ac(4) = '0' then ac(3 downto 0) <= ac(3 downto 0) + 1; end if;
          if FAULT = no_icon_wrap and address = 15 then ac <= ac + 1; end if;
        elsif ac(6) = '1' then
          if write = '1' then cgram(address) <= written(4 downto 0); end if;
          if read = '1' then output_register <= "000" & cgram(address); end if;
          ac <= ac + 1;
        else
          if write = '1' then ddram(address) <= written; end if;
          if read = '1' then output_register <= ddram(address); end if;
          ac <= ac + 1;
        end if;
      end if;
    end if;
  end process;

  scan_clk <= OSC when r.os = '1' else CK;

  -- A line is 16 clocks, in which the next line's 16 cells are shifted in.
  scan : process (RESETB, scan_clk)
    variable column   : natural range 0 to 15;
    variable row      : natural range 0 to 24;
    variable frames   : natural range 0 to 2 * BLINK_FRAMES - 1;
    variable icon_row : natural;
    variable shifter  : std_logic_vector(1 to SEGS);

    -- The row of text that a row of the glass shows: a tall line shows each of its rows twice.
    impure function text_row return natural is
    begin
      if r.dh = 1 and row < 16 then return row / 2; end if;
      if r.dh = 1 then return row - 8; end if;
      if r.dh = 2 and r.n = '1' and row >= 8 then return 4 + row / 2; end if;
      return row;
    end;

    impure function cell return dots is
      constant GLYPH_ROW : natural := text_row mod 8;
      constant ADDRESS   : natural := 16 * ((to_integer(r.ls) + text_row / 8) mod 4) + column;
      constant CODE      : byte    := ddram(ADDRESS);
      variable pattern   : dots;
      variable at_cursor : boolean := r.c = '1' and not in_icons and ac = ADDRESS;
    begin
      if row >= icon_row then
        pattern   := iconram(column);
        at_cursor := r.c = '1' and r.b = '1' and in_icons and ac = column;
      elsif is_x(CODE) then
        return "XXXXX";
      elsif r.cg = '1' and unsigned(CODE) < 8 then
        pattern := cgram(8 * to_integer(unsigned(CODE)) + GLYPH_ROW);
      else
        pattern := CGROM(8 * to_integer(unsigned(CODE)) + GLYPH_ROW);
      end if;
      if at_cursor and r.b = '1' and frames >= BLINK_FRAMES then return not pattern; end if;
      if at_cursor and r.b = '0' and GLYPH_ROW = 7 - boolean'pos(FAULT = cursor_row) then return "11111"; end if;
      return pattern;
    end;
  begin
    if RESETB = '0' then
      column    := 0;
      row       := 5;
      frames    := 0;
      shown_com <= (others => '0');
      shown_seg <= (others => '0');
      if FAULT /= no_m_reset then m <= '0'; end if;
    elsif rising_edge(scan_clk) then
      if r.n = '1' then icon_row := 24; else icon_row := 16; end if;
      shifter := shifter(6 to SEGS) & cell;
      if column = 15 then
        shown_seg <= shifter;
        shown_com <= (others => '0');
        if row >= icon_row then
          shown_com(25 to 26) <= "11";
          m      <= not m;
          row    := 0;
          frames := (frames + 1) mod (2 * BLINK_FRAMES);
        else
          -- Table 9.
          if r.s = '1' then shown_com(icon_row - row) <= '1'; else shown_com(row + 1) <= '1'; end if;
          row := row + 1;
        end if;
      end if;
      column := (column + 1) mod 16;
    end if;
  end process;

  drivers : process (RESETB, DIRS, r.ps, r.d, m, shown_com, shown_seg)
    -- Levels count from V0 down to VSS, and those of M = 0 mirror those of M = 1.
    impure function drive(active : std_logic; on_level, off_level : natural) return level is
      variable number : natural := off_level;
    begin
      if RESETB = '0' or r.ps = '1' then return "101"; end if;
      if is_x(active) or is_x(m) then return "XXX"; end if;
      if active = '1' then number := on_level; end if;
      if m = '0' then number := 5 - number; end if;
      return to_unsigned(number, 3);
    end;
  begin
    for pin in COM'range loop
      COM(pin) <= drive(shown_com(pin), 5, 1);
    end loop;
    -- Table 8.
    for pin in SEG'range loop
      if DIRS = '1' then SEG(pin) <= drive(r.d and shown_seg(SEGS + 1 - pin), 0, 2);
      else SEG(pin) <= drive(r.d and shown_seg(pin), 0, 2);
      end if;
    end loop;
    if FAULT = unknown_dot and shown_com(3) = '1' then SEG(7)(0) <= 'U'; end if;
  end process;
end architecture;
