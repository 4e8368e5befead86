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
    output wire [383:0] com_o,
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

  reg [135:0] line;
  reg [131:0] lit;
  reg [127:0] selected;
  reg         park, m;

  always @* begin
    line = banks_i;
    if (skew_i[0]) line = {line[16:0], line[135:17]};
    if (skew_i[1]) line = {line[33:0], line[135:34]};
    if (skew_i[2]) line = {line[67:0], line[135:68]};
    lit = line[131:0];

    // The mirror is only wiring. Reversing by dozens, sixes, threes and ones spares a loop over the pins.
    if (adc_q) begin
      lit = {lit[11:0], lit[23:12], lit[35:24], lit[47:36], lit[59:48], lit[71:60],
             lit[83:72], lit[95:84], lit[107:96], lit[119:108], lit[131:120]};
      lit = (lit & low_six) << 6 | lit >> 6 & low_six;
      lit = (lit & low_three) << 3 | lit >> 3 & low_three;
      lit = (lit & low_one) << 2 | lit & middle_one | lit >> 2 & low_one;
    end

    if (!display_on_q) lit = 132'd0;
    else if (entire_on_q) lit = ~132'd0;
    else if (reverse_q) lit = ~lit;

    selected = 128'd1 << com_i;

    // Passed through here so that a simulator wakes the level coders once, with every input settled.
    park = park_i;
    m    = m_i;
  end

  lcd_drive_levels #(
      .COMS(128), .SEGS(132)
  ) u_levels (
      .park_i(park), .m_i(m), .selected_i(selected), .lit_i(lit), .com_o(com_o), .seg_o(seg_o)
  );

endmodule
