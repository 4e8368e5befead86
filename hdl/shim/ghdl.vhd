-- The subprograms of ghdl.cpp. GHDL 2.0 takes no library name of more than 32 characters, so the library has no path
-- here, and is found through LD_LIBRARY_PATH. An array of fixed length reaches C as a plain pointer.
library ieee;
use ieee.std_logic_1164.all;

package comseg_shim is
  subtype input_word is std_ulogic_vector(31 downto 0);
  subtype bus_byte is std_ulogic_vector(7 downto 0);
  -- COM, SEG and M from the left, each with its highest bit first. There is room for 512 pins of 8 bits.
  subtype panel_bits is std_ulogic_vector(4095 downto 0);

  procedure start(com_bits, seg_bits : integer; split_db, pull_ups, follows : boolean);
  attribute foreign of start : procedure is "VHPIDIRECT libcomseg.so comseg_start";

  -- Returns how long to wait before the next call.
  impure function step(moment : time) return time;
  attribute foreign of step : function is "VHPIDIRECT libcomseg.so comseg_step";

  procedure get_pins(word : out input_word);
  attribute foreign of get_pins : procedure is "VHPIDIRECT libcomseg.so comseg_pins";

  procedure panel_changed(moment : time; panel : panel_bits);
  attribute foreign of panel_changed : procedure is "VHPIDIRECT libcomseg.so comseg_panel";

  procedure bus_changed(moment : time; db : bus_byte);
  attribute foreign of bus_changed : procedure is "VHPIDIRECT libcomseg.so comseg_bus";
end package;

-- VHDL demands these bodies, and GHDL never runs them.
package body comseg_shim is
  procedure start(com_bits, seg_bits : integer; split_db, pull_ups, follows : boolean) is begin end;
  impure function step(moment : time) return time is begin return time'high; end;
  procedure get_pins(word : out input_word) is begin end;
  procedure panel_changed(moment : time; panel : panel_bits) is begin end;
  procedure bus_changed(moment : time; db : bus_byte) is begin end;
end package body;
