-- Written by `make generated`. docs/your-bench.md describes the ports and parameters.

library ieee;
use ieee.std_logic_1164.all;

-- The model as the S6A0093. It powers up at time 0, answers reads, and judges the host.
entity comseg_s6a0093 is
  generic (
    GLASS : string := "";
    VDD : real := 3.0;
    OSC_HZ : natural := 0
  );
  port (
    resetb : in std_logic := 'Z';
    csb : in std_logic := 'Z';
    rs : in std_logic := 'Z';
    rw_wr : in std_logic := 'Z';
    e_rd : in std_logic := 'Z';
    ps : in std_logic := 'Z';
    mi : in std_logic := 'Z';
    ifsel : in std_logic := 'Z';
    dirs : in std_logic := 'Z';
    db : inout std_logic_vector(7 downto 0) := (others => 'Z')
  );
end entity;

architecture shim of comseg_s6a0093 is
  signal word : std_logic_vector(29 downto 0);
begin
  word <= "0000" & dirs & ifsel & mi & ps & "0" & e_rd & rw_wr & rs & csb & resetb & "00000000" & db;

  core : entity work.comseg_pins
    generic map (CHIP => "s6a0093", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ)
    port map (word_i => word, drive_o => db);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- Watches a clone of the S6A0093, and holds it and its host to the model. It drives nothing.
entity comseg_s6a0093_monitor is
  generic (
    GLASS : string := "";
    VDD : real := 3.0;
    OSC_HZ : natural := 0;
    CONFIG : string := "";
    BITS : positive := 3
  );
  port (
    osc : in std_logic := 'Z';
    ck : in std_logic := 'Z';
    resetb : in std_logic := 'Z';
    csb : in std_logic := 'Z';
    rs : in std_logic := 'Z';
    rw_wr : in std_logic := 'Z';
    e_rd : in std_logic := 'Z';
    ps : in std_logic := 'Z';
    mi : in std_logic := 'Z';
    ifsel : in std_logic := 'Z';
    dirs : in std_logic := 'Z';
    db : in std_logic_vector(7 downto 0) := (others => 'Z');
    com : in std_logic_vector(26 * BITS - 1 downto 0);
    seg : in std_logic_vector(80 * BITS - 1 downto 0);
    m : in std_logic := 'Z'
  );
end entity;

architecture shim of comseg_s6a0093_monitor is
  signal word : std_logic_vector(29 downto 0);
  signal panel : std_logic_vector(com'length + seg'length downto 0);
begin
  word <= ck & osc & "00" & dirs & ifsel & mi & ps & "0" & e_rd & rw_wr & rs & csb & resetb & "00000000" & db;
  panel <= m & seg & com;

  core : entity work.comseg_pins
    generic map (CHIP => "s6a0093", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ, CONFIG => CONFIG, BITS => BITS, PANEL => panel'length)
    port map (word_i => word, panel_i => panel);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- The model as the ST7093. It powers up at time 0, answers reads, and judges the host.
entity comseg_st7093 is
  generic (
    GLASS : string := "";
    VDD : real := 3.0;
    OSC_HZ : natural := 0
  );
  port (
    resetb : in std_logic := 'Z';
    csb : in std_logic := 'Z';
    rs : in std_logic := 'Z';
    rw_wr : in std_logic := 'Z';
    e_rd : in std_logic := 'Z';
    ps : in std_logic := 'Z';
    mi : in std_logic := 'Z';
    ifsel : in std_logic := 'Z';
    dirs : in std_logic := 'Z';
    db : inout std_logic_vector(7 downto 0) := (others => 'Z')
  );
end entity;

architecture shim of comseg_st7093 is
  signal word : std_logic_vector(29 downto 0);
begin
  word <= "0000" & dirs & ifsel & mi & ps & "0" & e_rd & rw_wr & rs & csb & resetb & "00000000" & db;

  core : entity work.comseg_pins
    generic map (CHIP => "st7093", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ)
    port map (word_i => word, drive_o => db);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- Watches a clone of the ST7093, and holds it and its host to the model. It drives nothing.
entity comseg_st7093_monitor is
  generic (
    GLASS : string := "";
    VDD : real := 3.0;
    OSC_HZ : natural := 0;
    CONFIG : string := "";
    BITS : positive := 3
  );
  port (
    osc : in std_logic := 'Z';
    ck : in std_logic := 'Z';
    resetb : in std_logic := 'Z';
    csb : in std_logic := 'Z';
    rs : in std_logic := 'Z';
    rw_wr : in std_logic := 'Z';
    e_rd : in std_logic := 'Z';
    ps : in std_logic := 'Z';
    mi : in std_logic := 'Z';
    ifsel : in std_logic := 'Z';
    dirs : in std_logic := 'Z';
    db : in std_logic_vector(7 downto 0) := (others => 'Z');
    com : in std_logic_vector(26 * BITS - 1 downto 0);
    seg : in std_logic_vector(80 * BITS - 1 downto 0);
    m : in std_logic := 'Z'
  );
end entity;

architecture shim of comseg_st7093_monitor is
  signal word : std_logic_vector(29 downto 0);
  signal panel : std_logic_vector(com'length + seg'length downto 0);
begin
  word <= ck & osc & "00" & dirs & ifsel & mi & ps & "0" & e_rd & rw_wr & rs & csb & resetb & "00000000" & db;
  panel <= m & seg & com;

  core : entity work.comseg_pins
    generic map (CHIP => "st7093", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ, CONFIG => CONFIG, BITS => BITS, PANEL => panel'length)
    port map (word_i => word, panel_i => panel);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- The model as the S6A0074. It powers up at time 0, answers reads, and judges the host.
entity comseg_s6a0074 is
  generic (
    GLASS : string := "";
    VDD : real := 5.0;
    OSC_HZ : natural := 0
  );
  port (
    reset : in std_logic := 'Z';
    im : in std_logic := 'Z';
    ie : in std_logic := 'Z';
    rs_cs : in std_logic := 'Z';
    rw_sid : in std_logic := 'Z';
    e_sclk : in std_logic := 'Z';
    db : inout std_logic_vector(7 downto 0) := (others => 'Z')
  );
end entity;

architecture shim of comseg_s6a0074 is
  signal word : std_logic_vector(29 downto 0);
begin
  word <= "000000" & ie & im & "0" & e_sclk & rw_sid & rs_cs & "0" & reset & "00000000" & db;

  core : entity work.comseg_pins
    generic map (CHIP => "s6a0074", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ, IDLE => 'H')
    port map (word_i => word, drive_o => db);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- Watches a clone of the S6A0074, and holds it and its host to the model. It drives nothing.
entity comseg_s6a0074_monitor is
  generic (
    GLASS : string := "";
    VDD : real := 5.0;
    OSC_HZ : natural := 0;
    CONFIG : string := "";
    BITS : positive := 3
  );
  port (
    osc1 : in std_logic := 'Z';
    reset : in std_logic := 'Z';
    im : in std_logic := 'Z';
    ie : in std_logic := 'Z';
    rs_cs : in std_logic := 'Z';
    rw_sid : in std_logic := 'Z';
    e_sclk : in std_logic := 'Z';
    db : in std_logic_vector(7 downto 0) := (others => 'Z');
    com : in std_logic_vector(34 * BITS - 1 downto 0);
    seg : in std_logic_vector(80 * BITS - 1 downto 0);
    m : in std_logic := 'Z'
  );
end entity;

architecture shim of comseg_s6a0074_monitor is
  signal word : std_logic_vector(29 downto 0);
  signal panel : std_logic_vector(com'length + seg'length downto 0);
begin
  word <= "0" & osc1 & "0000" & ie & im & "0" & e_sclk & rw_sid & rs_cs & "0" & reset & "00000000" & db;
  panel <= m & seg & com;

  core : entity work.comseg_pins
    generic map (CHIP => "s6a0074", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ, CONFIG => CONFIG, BITS => BITS, PANEL => panel'length)
    port map (word_i => word, panel_i => panel);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- The model as the S6B0728. It powers up at time 0, answers reads, and judges the host.
entity comseg_s6b0728 is
  generic (
    GLASS : string := "";
    VDD : real := 3.0;
    OSC_HZ : natural := 0
  );
  port (
    resetb : in std_logic := 'Z';
    cs1b : in std_logic := 'Z';
    cs2 : in std_logic := 'Z';
    rs : in std_logic := 'Z';
    rw_wr : in std_logic := 'Z';
    e_rd : in std_logic := 'Z';
    ps : in std_logic := 'Z';
    c68 : in std_logic := 'Z';
    db : inout std_logic_vector(7 downto 0) := (others => 'Z')
  );
end entity;

architecture shim of comseg_s6b0728 is
  signal word : std_logic_vector(29 downto 0);
begin
  word <= "000000" & c68 & ps & cs2 & e_rd & rw_wr & rs & cs1b & resetb & "00000000" & db;

  core : entity work.comseg_pins
    generic map (CHIP => "s6b0728", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ)
    port map (word_i => word, drive_o => db);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- Watches a clone of the S6B0728, and holds it and its host to the model. It drives nothing.
entity comseg_s6b0728_monitor is
  generic (
    GLASS : string := "";
    VDD : real := 3.0;
    OSC_HZ : natural := 0;
    CONFIG : string := "";
    BITS : positive := 3
  );
  port (
    osc : in std_logic := 'Z';
    resetb : in std_logic := 'Z';
    cs1b : in std_logic := 'Z';
    cs2 : in std_logic := 'Z';
    rs : in std_logic := 'Z';
    rw_wr : in std_logic := 'Z';
    e_rd : in std_logic := 'Z';
    ps : in std_logic := 'Z';
    c68 : in std_logic := 'Z';
    db : in std_logic_vector(7 downto 0) := (others => 'Z');
    com : in std_logic_vector(128 * BITS - 1 downto 0);
    seg : in std_logic_vector(132 * BITS - 1 downto 0);
    m : in std_logic := 'Z'
  );
end entity;

architecture shim of comseg_s6b0728_monitor is
  signal word : std_logic_vector(29 downto 0);
  signal panel : std_logic_vector(com'length + seg'length downto 0);
begin
  word <= "0" & osc & "0000" & c68 & ps & cs2 & e_rd & rw_wr & rs & cs1b & resetb & "00000000" & db;
  panel <= m & seg & com;

  core : entity work.comseg_pins
    generic map (CHIP => "s6b0728", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ, CONFIG => CONFIG, BITS => BITS, PANEL => panel'length)
    port map (word_i => word, panel_i => panel);
end architecture;

library ieee;
use ieee.std_logic_1164.all;

-- The model as the HD44780. It powers up at time 0, answers reads, and judges the host.
entity comseg_hd44780 is
  generic (
    GLASS : string := "";
    VDD : real := 5.0;
    OSC_HZ : natural := 0
  );
  port (
    rs : in std_logic := 'Z';
    rw : in std_logic := 'Z';
    e : in std_logic := 'Z';
    db : inout std_logic_vector(7 downto 0) := (others => 'Z')
  );
end entity;

architecture shim of comseg_hd44780 is
  signal word : std_logic_vector(29 downto 0);
begin
  word <= "000000000" & e & rw & rs & "0000000000" & db;

  core : entity work.comseg_pins
    generic map (CHIP => "hd44780", GLASS => GLASS, VDD => VDD, OSC_HZ => OSC_HZ, IDLE => 'H')
    port map (word_i => word, drive_o => db);
end architecture;
