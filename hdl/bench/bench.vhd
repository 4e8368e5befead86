-- Written by comseg. A self-checking bench in VHDL-93 or 2008 that plays one set of vectors from power-up.
--
-- Analyse it with the design, logic.vhd and dut.vhd, and run comseg_bench with the generic VECTORS set to data/NAME.
-- It prints "comseg: PASS" or "comseg: FAIL", and then stops with a failure, since VHDL-93 has no other way to stop.
-- A run that prints neither has failed.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.comseg_logic.all;
use work.comseg_settings.all;

entity comseg_bench is
  generic (VECTORS : string := FIRST_VECTORS; MARK_RESET : boolean := false);
end entity;

architecture bench of comseg_bench is
  subtype byte is std_ulogic_vector(7 downto 0);
  type integers is array (integer range <>) of integer;

  -- The digits of a state, besides the levels 0 to 5.
  constant UNWRITTEN : integer := 10;
  constant UNWRITTEN_EITHER_DARK : integer := 11;
  constant NOT_LIT : integer := 12;
  constant EITHER_DARK : integer := 13;
  constant ANY : integer := 15;

  signal pins  : std_ulogic_vector(31 downto 0);  -- bits 7 to 0 are the host's DB, and 15 to 8 say which it drives
  signal clock : std_ulogic;
  signal db    : std_logic_vector(7 downto 0);
  signal panel : std_ulogic_vector(BITS * (COMS + SEGS) downto 0);  -- COM, SEG and M

  -- What the vectors require now.
  signal com_state, seg_state : integer := -1;
  signal db_released, db_required, db_levels : byte := x"00";
  signal edges : natural := 0;
  signal panel_compared : boolean := false;

  procedure say(text : string) is
    variable printed : line;
  begin
    write(printed, "comseg: " & text);
    writeline(output, printed);
  end;

  procedure finish(verdict, text : string) is
  begin
    say(verdict & " " & VECTORS & ": " & text);
    assert false report "comseg ends the simulation" severity failure;
  end;

  procedure require_data(whole : boolean) is
  begin
    if not whole then finish("FAIL", "the data is missing or cut short"); end if;
  end;

  -- Digit by digit, since an integer holds only 2 ms of them.
  function picoseconds(moment : time) return string is
  begin
    if moment < 10 ps then return integer'image(moment / 1 ps); end if;
    return picoseconds(moment / 10000 * 1000) & integer'image((moment - moment / 10000 * 10000) / 1 ps);
  end;

  function image(bits : std_ulogic_vector) return string is
    constant LETTERS : string(1 to 9) := "ux01zwlh-";
    constant ORDERED : std_ulogic_vector(1 to bits'length) := bits;
    variable result : string(ORDERED'range);
  begin
    for index in ORDERED'range loop result(index) := LETTERS(std_ulogic'pos(ORDERED(index)) + 1); end loop;
    return result;
  end;

  procedure open_data(file data : text; kind : string) is
    variable status : file_open_status;
    variable address : line;
  begin
    file_open(status, data, VECTORS & "." & kind & ".hex", read_mode);
    require_data(status = open_ok and not endfile(data));
    readline(data, address);
  end;

  -- The next line's hex digits, without its underscores.
  procedure read_digits(file data : text; digits : out integers) is
    constant HEX : string(1 to 16) := "0123456789abcdef";
    variable current : line;
    variable count : natural := 0;
  begin
    require_data(not endfile(data));
    readline(data, current);
    for column in current'range loop
      for digit in HEX'range loop
        if current(column) = HEX(digit) then
          require_data(count < digits'length);
          digits(digits'left + count) := digit - 1;
          count := count + 1;
        end if;
      end loop;
    end loop;
    require_data(count = digits'length);
    deallocate(current);
  end;

  function bits_of(digits : integers) return std_ulogic_vector is
  begin
    if digits'length = 1 then return to_bits(digits(digits'left), 4); end if;
    return to_bits(digits(digits'left), 4) & bits_of(digits(digits'left + 1 to digits'right));
  end;
begin
  connected : entity work.comseg_dut port map (pins, clock, db, panel);

  -- run.sh counts the design's own errors from this line. With no pulse on reset (bit 16), it comes at the first strobe.
  mark : process begin
    wait for 1 ps;
    wait until rising_edge(pins(16)) or pins(20)'event;
    if MARK_RESET then say("reset has ended"); end if;
    wait;
  end process;

  -- An event is its kind, the picoseconds since the last, and a value: the pins; or DB's released pins, required pins
  -- and levels; or the numbers of a COM and a SEG state.
  play : process
    file events : text;
    variable digits : integers(0 to 26);
    variable delay : time;
    variable db_compared : boolean := false;
  begin
    open_data(events, "events");
    loop
      read_digits(events, digits);
      delay := 0 ps;
      for index in 1 to 14 loop delay := 16 * delay + digits(index) * 1 ps; end loop;
      if delay > 0 ps then wait for delay; end if;
      case digits(0) is
        when 1 => pins <= bits_of(digits(19 to 26));
        when 2 =>
          db_released <= bits_of(digits(21 to 22));
          db_required <= bits_of(digits(23 to 24));
          db_levels <= bits_of(digits(25 to 26));
          db_compared := db_compared or digits(23) + digits(24) > 0;
        when 3 =>
          com_state <= to_number(bits_of(digits(15 to 20)), -1);
          seg_state <= to_number(bits_of(digits(21 to 26)), -1);
        when 4 =>
          if db_compared or panel_compared then finish("PASS", integer'image(edges) & " edges"); end if;
          finish("FAIL", "nothing was compared");
        when others => require_data(false);
      end case;
    end loop;
  end process;

  -- COM and SEG are sampled a picosecond before each edge, once that time step has settled.
  check_panel : postponed process
    -- A state is the digit f, M, and a digit for each pin from the first.
    type state_table is array (0 to MOST_STATES - 1) of integers(-2 to WIDEST - 1);
    type state_pointer is access state_table;
    variable states : state_pointer := new state_table;
    variable stored : natural := 0;
    file state_file : text;
    variable half : time := FIRST_HALF;
    variable sampled : time := 0 ps;
    variable parked, stored_m : boolean;
    -- Whether a SEG pin at level 0, and one at level 5, would now light a dot.
    variable lights_0, lights_5 : boolean;

    impure function allows(want, level : integer; unknown : boolean) return boolean is
      constant DARK : boolean := level = 2 or level = 3;
      constant LIT_OR_DARK : boolean := (stored_m and (level = 0 or level = 2)) or (not stored_m and (level = 5 or level = 3));
    begin
      case want is
        when ANY => return true;
        when UNWRITTEN => return LIT_OR_DARK or unknown;
        when UNWRITTEN_EITHER_DARK => return LIT_OR_DARK or unknown or DARK;
        when NOT_LIT => return level <= 5 and not (level = 0 and lights_0) and not (level = 5 and lights_5);
        when EITHER_DARK => return DARK;
        when others => return level = want;
      end case;
    end;

    function wanted(want : integer) return string is
    begin
      case want is
        when UNWRITTEN | UNWRITTEN_EITHER_DARK => return "lit or dark";
        when NOT_LIT => return "a level that lights no dot";
        when EITHER_DARK => return "level 2 or 3";
        when others => return "level " & integer'image(want);
      end case;
    end;

    function found(level : integer; code : std_ulogic_vector; m : std_ulogic) return string is
    begin
      if level /= NO_LEVEL then return "is at level " & integer'image(level); end if;
      return "has no level (its bits are " & image(code) & ", M is " & image((0 => m)) & ")";
    end;

    procedure check_pins(is_seg : boolean; number, count, lowest_bit : natural) is
      variable code : std_ulogic_vector(BITS - 1 downto 0);
      variable want, level : integer;
      variable m : std_ulogic;
      variable any_0, any_5 : boolean := false;
    begin
      for pin in 0 to count - 1 loop
        want := states(number)(pin);
        code := panel(lowest_bit + BITS * pin + BITS - 1 downto lowest_bit + BITS * pin);
        if HAS_M then m := to_x01(panel(0)); elsif stored_m then m := '1'; else m := '0'; end if;
        if parked then level := PARKED_LEVEL;
        -- Whether a dot is lit does not depend on M, which may be X while the glass is dark.
        elsif is_x(code) or (m = 'X' and want /= NOT_LIT) then level := NO_LEVEL;
        else level := LEVELS(is_seg, m /= '0', to_number(code, 0));
        end if;
        any_0 := any_0 or level = 0;
        any_5 := any_5 or level = 5;
        if want <= 5 or want = EITHER_DARK then panel_compared <= true after 1 ps; end if;
        if not allows(want, level, is_x(code)) then
          finish("FAIL", "at " & picoseconds(now + 1 ps) & " ps, edge " & integer'image(edges + 1) & ", " &
                         pin_name(is_seg, pin) & " " & found(level, code, m) & ", expected " & wanted(want));
        end if;
      end loop;
      if not is_seg then
        lights_0 := any_5;
        lights_5 := any_0;
      end if;
    end;

    impure function changed(since : time) return boolean is
    begin
      return since < now - sampled;
    end;
  begin
    open_data(state_file, "states");
    while not endfile(state_file) and stored < MOST_STATES loop
      read_digits(state_file, states(stored));
      stored := stored + 1;
    end loop;
    loop
      wait for half - 1 ps;
      if com_state >= 0 and (changed(panel'last_event) or changed(com_state'last_event) or changed(seg_state'last_event)) then
        require_data(com_state < stored and seg_state < stored);
        parked := LOGIC and to_x01(panel(panel'left downto 1)) = (panel'left downto 1 => '0');
        stored_m := states(com_state)(-1) = 1;
        lights_0 := false;
        lights_5 := false;
        check_pins(false, com_state, COMS, 1 + BITS * SEGS);
        check_pins(true, seg_state, SEGS, 1);
      end if;
      sampled := now;
      edges <= edges + 1 after 1 ps;
      wait for 1 ps;
      if pins(SECOND_RATE) = '1' then half := SECOND_HALF; else half := FIRST_HALF; end if;
    end loop;
  end process;

  -- DB is checked at every instant, once the time step has settled.
  check_db : postponed process (db, pins, db_released, db_required, db_levels)
    variable seen, expected : byte;
    variable others_level : std_ulogic;
    variable released, stray, wrong, fault : boolean;
  begin
    fault := false;
    for pin in byte'range loop
      seen(pin) := to_x01z(db(pin));
      -- A shared net also carries what the host and the pull-ups put on it.
      if SPLIT_DB then others_level := 'Z';
      elsif pins(8 + pin) = '1' then others_level := pins(pin);
      elsif PULL_UPS then others_level := '1';
      else others_level := 'Z';
      end if;
      -- One enable drives all of DB, so a design that may drive one pin may drive them all.
      released := db_released(pin) = '1' and (db_released = x"FF" or not SHARED_ENABLE);
      stray := released and seen(pin) /= 'Z' and seen(pin) /= others_level;
      wrong := db_required(pin) = '1' and seen(pin) /= db_levels(pin) and
               not (PULL_UPS and seen(pin) = 'Z' and db_levels(pin) = '1');
      fault := fault or stray or wrong;
      expected(pin) := choose(db_required(pin), db_levels(pin), choose(db_released(pin), 'Z', '-'));
    end loop;
    if fault then
      finish("FAIL", "at " & picoseconds(now) & " ps, DB7 to DB0 are " & image(seen) & ", expected " & image(expected) &
                     " from the design");
    end if;
  end process;
end architecture;
