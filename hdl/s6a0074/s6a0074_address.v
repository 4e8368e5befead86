// The address counter, the data register and the display shift counters.
//
// DDRAM is four quarters of 20 cells, and a line is one, two or all four of them. A cell number
// and a shift count are both {column 0 to 19, quarter}, which wraps without division.
module s6a0074_address (
    input  wire        clk_i,
    input  wire        rst_ni,
    // What the next rising edge does.
    input  wire [7:0]  byte_i,
    input  wire        write_i,
    input  wire        read_i,
    input  wire        home_i,
    input  wire        set_ddram_i,
    input  wire        set_cgram_i,
    input  wire        set_segram_i,
    input  wire        move_cursor_i,
    input  wire        shift_display_i,

    input  wire        increment_i,
    input  wire        entry_shift_i,
    input  wire        one_line_i,
    input  wire        four_lines_i,
    input  wire [3:0]  shift_groups_i,
    input  wire [7:0]  ram_byte_i,      // the byte at AC
    output reg  [6:0]  ac_o,
    output wire        in_ddram_o,      // AC points at a DDRAM cell, namely cell_o
    output reg         in_cgram_o,
    output reg         in_segram_o,
    output wire [6:0]  cell_o,
    output wire [7:0]  dr_o,
    output reg  [27:0] offsets_o        // cells shifted left, for each group of eight COM pins
);

  wire ddram     = ~in_cgram_o & ~in_segram_o;
  wire two_lines = ~one_line_i & ~four_lines_i;

  // {inside a line, cell number} of a DDRAM address (Figures 2 to 4).
  function [7:0] locate(input one_line, input four_lines, input [6:0] address);
    if (four_lines) locate = {address[4:0] < 5'd20, address[4:0], address[6:5]};
    else if (!one_line)
      if (address[5:0] < 6'd20) locate = {1'b1, address[4:0], address[6], 1'b0};
      else locate = {address[5:0] < 6'd40, address[4:0] - 5'd20, address[6], 1'b1};
    else if (address < 7'd20) locate = {1'b1, address[4:0], 2'd0};
    else if (address < 7'd40) locate = {1'b1, address[4:0] - 5'd20, 2'd1};
    else if (address < 7'd60) locate = {1'b1, address[4:0] - 5'd8, 2'd2};
    else locate = {address < 7'd80, address[4:0] - 5'd28, 2'd3};
  endfunction

  wire in_line;

  assign {in_line, cell_o} = locate(one_line_i, four_lines_i, ac_o);
  assign in_ddram_o        = ddram & in_line;

  function [6:0] stepped_ac(input up);
    reg [6:0] plain;
    begin
      plain = up ? ac_o + 7'd1 : ac_o - 7'd1;
      if (in_cgram_o) stepped_ac = {1'b0, plain[5:0]};
      else if (in_segram_o) stepped_ac = {3'd0, plain[3:0]};
      else if (one_line_i && ac_o == (up ? 7'h4F : 7'h00)) stepped_ac = up ? 7'h00 : 7'h4F;
      else if (two_lines && ac_o[5:0] == (up ? 6'h27 : 6'h00))
        stepped_ac = {~ac_o[6], up ? 6'h00 : 6'h27};
      else if (four_lines_i && ac_o[4:0] == (up ? 5'h13 : 5'h00))
        stepped_ac = up ? {ac_o[6:5] + 2'd1, 5'h00} : {plain[6:5], 5'h13};
      else stepped_ac = plain;
    end
  endfunction

  function [6:0] shifted(input [6:0] offset, input left);
    if (left) shifted = offset[6:2] == 5'd19 ? {5'd0, offset[1:0] + 2'd1} : offset + 7'd4;
    else shifted = offset[6:2] == 5'd0 ? {5'd19, offset[1:0] - 2'd1} : offset - 7'd4;
  endfunction

  // DR follows RAM once preloaded. Until then it keeps the byte last written.
  reg       preloaded_q;
  reg [7:0] written_q;

  assign dr_o = preloaded_q ? ram_byte_i : written_q;

  wire right = byte_i[2];  // R/L of Cursor or Display Shift
  integer g;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {in_cgram_o, in_segram_o, ac_o} <= 9'd0;
      offsets_o   <= 28'd0;
      preloaded_q <= 1'b0;
      written_q   <= 8'd0;
    end else if (home_i) begin
      {in_cgram_o, in_segram_o, ac_o} <= 9'd0;
      offsets_o   <= 28'd0;
      preloaded_q <= 1'b0;
    end else if (set_ddram_i || set_cgram_i || set_segram_i) begin
      {in_cgram_o, in_segram_o} <= {set_cgram_i, set_segram_i};
      preloaded_q <= 1'b1;
      if (set_cgram_i) ac_o <= {1'b0, byte_i[5:0]};
      else if (set_segram_i) ac_o <= {3'd0, byte_i[3:0]};
      // HD44780 firmware counts on 28h being the start of line 2.
      else if (two_lines && !byte_i[6] && byte_i[5:0] >= 6'h28) ac_o <= byte_i[6:0] + 7'h18;
      else ac_o <= byte_i[6:0];
    end else begin
      if (write_i || read_i || move_cursor_i) begin
        ac_o        <= stepped_ac(move_cursor_i ? right : increment_i);
        preloaded_q <= read_i || move_cursor_i && ddram;
        if (write_i) written_q <= byte_i;
      end
      if (shift_display_i || write_i && entry_shift_i && ddram)
        for (g = 0; g < 4; g = g + 1)
          if (shift_groups_i[g])
            offsets_o[7*g+:7] <= shifted(offsets_o[7*g+:7], write_i ? increment_i : ~right);
    end
  end

endmodule
