// The segment control circuit and the output drivers (Table 7).
// The wide logic follows only registers that load at a line's start, so it works once a line.
module s6b0728_drivers (
    input  wire         clk_i,
    input  wire         line_start_i,
    input  wire         display_on_i,
    input  wire         entire_on_i,
    input  wire         reverse_i,
    input  wire         adc_i,
    input  wire         park_i,
    input  wire         m_i,
    input  wire [6:0]   com_i,
    input  wire [135:0] banks_i,  // see s6b0728_line_ram
    input  wire [2:0]   skew_i,
    output reg  [383:0] com_o,
    output wire [395:0] seg_o
);

  reg display_on_q, entire_on_q, reverse_q, adc_q;

  always @(posedge clk_i) begin
    if (line_start_i)
      {display_on_q, entire_on_q, reverse_q, adc_q} <= {display_on_i, entire_on_i, reverse_i, adc_i};
  end

  // Nets, because Icarus rebuilds a wide literal each time that a statement uses it.
  wire [131:0] low_six = {11{12'o0077}}, low_three = {22{6'o07}};
  wire [131:0] low_one = {44{3'o1}}, middle_one = {44{3'o2}};
  wire [383:0] com_idle_m1 = {128{3'd1}}, com_idle_m0 = {128{3'd4}}, com_parked = {128{3'd5}};

  // The mirror is only wiring. Reversing by dozens, sixes, threes and ones spares a loop over the pins.
  function [131:0] mirrored(input [131:0] dots);
    reg [131:0] part;
    begin
      part = {dots[11:0], dots[23:12], dots[35:24], dots[47:36], dots[59:48], dots[71:60],
              dots[83:72], dots[95:84], dots[107:96], dots[119:108], dots[131:120]};
      part = (part & low_six) << 6 | part >> 6 & low_six;
      part = (part & low_three) << 3 | part >> 3 & low_three;
      mirrored = (part & low_one) << 2 | part & middle_one | part >> 2 & low_one;
    end
  endfunction

  // The RAM's line in column order.
  function [131:0] straight(input [135:0] banks, input [2:0] skew);
    case (skew)
      3'd0: straight = banks[131:0];
      3'd1: straight = {banks[12:0], banks[135:17]};
      3'd2: straight = {banks[29:0], banks[135:34]};
      3'd3: straight = {banks[46:0], banks[135:51]};
      3'd4: straight = {banks[63:0], banks[135:68]};
      3'd5: straight = {banks[80:0], banks[135:85]};
      3'd6: straight = {banks[97:0], banks[135:102]};
      default: straight = {banks[114:0], banks[135:119]};
    endcase
  endfunction

  function [131:0] shown(input [131:0] dots, input reverse);
    shown = reverse ? ~dots : dots;
  endfunction

  reg [131:0] lit;
  reg         park, m;

  // Nothing that this block writes is read in it, which would make Icarus watch it bit by bit.
  always @* begin
    if (!display_on_q) lit = 132'd0;
    else if (entire_on_q) lit = ~132'd0;
    else if (adc_q) lit = shown(mirrored(straight(banks_i, skew_i)), reverse_q);
    else lit = shown(straight(banks_i, skew_i), reverse_q);

    // Selecting a COM pin only flips the top bit of its level: 1 to 5, or 4 to 0.
    if (park_i) com_o = com_parked;
    else if (m_i) com_o = com_idle_m1 | 384'd4 << 9'd3 * com_i;
    else com_o = com_idle_m0 & ~(384'd4 << 9'd3 * com_i);

    // Passed through here so that a simulator wakes the SEG drivers once, with every input settled.
    park = park_i;
    m    = m_i;
  end

  lcd_level_bank #(
      .PINS(132), .ON_M1(3'd0), .OFF_M1(3'd2), .ON_M0(3'd5), .OFF_M0(3'd3), .PARKED(3'd5)
  ) u_seg (
      .park_i(park), .m_i(m), .on_i(lit), .level_o(seg_o)
  );

endmodule
