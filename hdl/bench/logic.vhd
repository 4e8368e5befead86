-- Written by comseg. What its generated VHDL needs to connect ports and set generics of any type.
library ieee;
use ieee.std_logic_1164.all;

package comseg_logic is
  -- A number as bits, highest first. One that they cannot hold is all X.
  function to_bits(value : integer; width : positive) return std_ulogic_vector;

  -- The number that some bits make, or `otherwise` while any is neither high nor low.
  function to_number(bits : std_ulogic_vector; otherwise : integer) return integer;

  -- The same number in `width` bits, as the value of the generic `name`.
  function fit(bits : std_ulogic_vector; width : natural; name : string) return std_ulogic_vector;

  -- `high` while `condition` is high, and `low` while it is low.
  function choose(condition, high, low : std_ulogic) return std_ulogic;
end package;

package body comseg_logic is
  function to_bits(value : integer; width : positive) return std_ulogic_vector is
    variable bits : std_ulogic_vector(width - 1 downto 0) := (others => '0');
    variable rest : integer := value;
  begin
    for index in bits'reverse_range loop
      if rest mod 2 = 1 then bits(index) := '1'; end if;
      rest := rest / 2;
    end loop;
    if value < 0 or rest /= 0 then bits := (others => 'X'); end if;
    return bits;
  end;

  function to_number(bits : std_ulogic_vector; otherwise : integer) return integer is
    variable value : integer := 0;
  begin
    if is_x(bits) then return otherwise; end if;
    for index in bits'range loop
      value := 2 * value + bit'pos(to_bit(bits(index)));
    end loop;
    return value;
  end;

  function fit(bits : std_ulogic_vector; width : natural; name : string) return std_ulogic_vector is
    constant zeros  : std_ulogic_vector(1 to width) := (others => '0');
    constant padded : std_ulogic_vector(1 to width + bits'length) := zeros & bits;
  begin
    for index in 1 to bits'length loop
      assert padded(index) = '0'
        report "the value of " & name & " does not fit in its " & integer'image(width) & " bits" severity failure;
    end loop;
    return padded(bits'length + 1 to padded'right);
  end;

  function choose(condition, high, low : std_ulogic) return std_ulogic is
  begin
    case to_x01(condition) is
      when '1' => return high;
      when '0' => return low;
      when others => return 'X';
    end case;
  end;
end package body;
