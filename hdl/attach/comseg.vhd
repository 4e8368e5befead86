-- What every entity of comseg_chips.vhd is made of, and the calls that a bench may make. It is VHDL-93, for GHDL.
-- `comseg flags ghdl` names a copy of this file in which the shim has its full path.

package comseg is
  -- A line of the glass, from 1, less its trailing spaces. `name` is an instance's label, or the end of its path.
  impure function lcd_line (name : string; number : positive) return string;
  -- Fails the run unless that line has this text.
  procedure expect_line (name : string; number : positive; text : string);
end package;

library ieee;
use ieee.std_logic_1164.all;

-- The bodies are never run: GHDL calls the shim in their place.
package comseg_shim is
  subtype line_text is string(1 to 128);

  impure function open_pins (path, chip, glass, config : string;
                             millivolts, hertz, pin_bits, panel_bits : integer) return integer;
  attribute foreign of open_pins : function is "VHPIDIRECT libcomseg.so comseg_open";

  impure function step (instance : integer; moment : time; pins : std_logic_vector) return integer;
  attribute foreign of step : function is "VHPIDIRECT libcomseg.so comseg_step";

  impure function wake (instance : integer) return time;
  attribute foreign of wake : function is "VHPIDIRECT libcomseg.so comseg_wake";

  procedure show_panel (instance : integer; moment : time; pins : std_logic_vector);
  attribute foreign of show_panel : procedure is "VHPIDIRECT libcomseg.so comseg_panel";

  procedure get_line (name : string; moment : time; number : integer; text : out line_text);
  attribute foreign of get_line : procedure is "VHPIDIRECT libcomseg.so comseg_line";

  procedure expect (name : string; moment : time; number : integer; text : string);
  attribute foreign of expect : procedure is "VHPIDIRECT libcomseg.so comseg_expect";
end package;

package body comseg_shim is
  impure function open_pins (path, chip, glass, config : string;
                             millivolts, hertz, pin_bits, panel_bits : integer) return integer is
  begin
    return 0;
  end function;

  impure function step (instance : integer; moment : time; pins : std_logic_vector) return integer is
  begin
    return 0;
  end function;

  impure function wake (instance : integer) return time is
  begin
    return 0 ns;
  end function;

  procedure show_panel (instance : integer; moment : time; pins : std_logic_vector) is
  begin
  end procedure;

  procedure get_line (name : string; moment : time; number : integer; text : out line_text) is
  begin
  end procedure;

  procedure expect (name : string; moment : time; number : integer; text : string) is
  begin
  end procedure;
end package body;

use work.comseg_shim.all;

package body comseg is
  impure function lcd_line (name : string; number : positive) return string is
    variable text : line_text;
  begin
    get_line(name, now, number, text);
    for place in text'range loop
      if text(place) = NUL then
        return text(1 to place - 1);
      end if;
    end loop;
    return text;
  end function;

  procedure expect_line (name : string; number : positive; text : string) is
  begin
    expect(name, now, number, text);
  end procedure;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use work.comseg_shim.all;

-- Hands the pins to the shim, and drives DB as the shim says.
entity comseg_pins is
  generic (
    CHIP   : string;
    GLASS  : string;
    CONFIG : string    := "";
    VDD    : real;
    OSC_HZ : natural;
    BITS   : natural   := 0;
    PANEL  : natural   := 0;   -- the bits of COM, SEG and M together; 0 for the model as the chip
    IDLE   : std_logic := 'Z'  -- what DB has between reads
  );
  port (
    word_i  : in  std_logic_vector(29 downto 0);  -- as docs/bench-protocol.md lays it out
    panel_i : in  std_logic_vector(PANEL - 1 downto 0) := (others => '0');
    drive_o : out std_logic_vector(7 downto 0)         := (others => IDLE)
  );
end entity;

architecture shim of comseg_pins is
  -- Not a constant, since newer versions of GHDL pass no string to the shim while they elaborate.
  signal instance : natural := 0;

  -- The shim gives the data in the low byte, and the pins that have it in the next.
  function levels (drive : natural) return std_logic_vector is
    constant digits : std_logic_vector(0 to 1)     := "01";
    variable result : std_logic_vector(7 downto 0) := (others => IDLE);
    variable rest   : natural                      := drive;
  begin
    for pin in 0 to 7 loop
      if rest / 256 mod 2 = 1 then
        result(pin) := digits(rest mod 2);
      end if;
      rest := rest / 2;
    end loop;
    return result;
  end function;
begin
  process
    variable drive, driven : natural := 0;
    variable delay         : time;
  begin
    instance <= open_pins(comseg_pins'path_name, CHIP, GLASS, CONFIG, integer(VDD * 1000.0), OSC_HZ, BITS, PANEL);
    -- Every instance opens in this cycle, and so before the first step of any.
    wait for 0 ns;
    loop
      drive := step(instance, now, word_i);
      if drive /= driven then
        drive_o <= levels(drive);
        driven  := drive;
      end if;
      delay := wake(instance);
      if delay = 0 ns then
        wait on word_i;
      else
        wait on word_i for delay;
      end if;
    end loop;
  end process;

  watched : if PANEL > 0 generate
    postponed process (instance, panel_i)
    begin
      if instance > 0 then
        show_panel(instance, now, panel_i);
      end if;
    end process;
  end generate;
end architecture;
