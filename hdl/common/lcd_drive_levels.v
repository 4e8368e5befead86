// Codes each COM and SEG pin as a drive level, 0 (the highest potential) to 5, in 3 bits a pin.
// Combinational: feed it from the line latch, so that it works only once a line.
//
//   M | COM selected | COM not selected | SEG lit | SEG dark
//   1 |      5       |        1         |    0    |    2
//   0 |      0       |        4         |    5    |    3
module lcd_drive_levels #(
    parameter integer COMS   = 26,   // 6 to 256
    parameter integer SEGS   = 80,   // 6 to 256
    parameter [2:0]   PARKED = 3'd5  // the level of every pin while park_i is high
) (
    input  wire              park_i,
    input  wire              m_i,
    input  wire [COMS-1:0]   selected_i,
    input  wire [SEGS-1:0]   lit_i,
    output wire [3*COMS-1:0] com_o,
    output wire [3*SEGS-1:0] seg_o
);

  lcd_level_bank #(
      .PINS(COMS), .ON_M1(3'd5), .OFF_M1(3'd1), .ON_M0(3'd0), .OFF_M0(3'd4), .PARKED(PARKED)
  ) u_com (
      .park_i(park_i), .m_i(m_i), .on_i(selected_i), .level_o(com_o)
  );

  lcd_level_bank #(
      .PINS(SEGS), .ON_M1(3'd0), .OFF_M1(3'd2), .ON_M0(3'd5), .OFF_M0(3'd3), .PARKED(PARKED)
  ) u_seg (
      .park_i(park_i), .m_i(m_i), .on_i(lit_i), .level_o(seg_o)
  );

endmodule
