// The instruction decoder and the mode registers (Tables 6 and 10).
module s6a0074_instructions (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       ie_i,
    input  wire       command_i,        // the next rising edge executes ir_i
    input  wire [7:0] ir_i,
    // What that edge does.
    output wire       accepted_o,       // any defined instruction
    output wire       clear_o,
    output wire       home_o,           // Return Home, or Clear
    output wire       set_ddram_o,
    output wire       set_cgram_o,
    output wire       set_segram_o,
    output wire       move_cursor_o,
    output wire       shift_display_o,
    output wire       restart_o,        // the display turns on, or the duty or font width changes
    // The registers, with their datasheet names.
    output reg        dl_o,
    output reg        increment_o,      // I/D
    output reg        entry_shift_o,    // S
    output reg        display_o,        // D
    output reg        cursor_o,         // C
    output reg        blink_o,          // B
    output reg        invert_cursor_o,  // B/W
    output reg        blink_dots_o,     // BE
    output reg        reverse_o,        // REV
    output reg        mirror_o,         // BID
    output wire       one_line_o,
    output reg        four_lines_o,     // NW
    output reg        wide_o,           // FW
    output reg        power_down_o,     // PD
    output wire [3:0] shift_groups_o,   // DS4 to DS1
    output reg  [3:0] scroll_groups_o,  // HS4 to HS1
    output reg  [5:0] scroll_o          // SQ, at most 48 (Table 9)
);

  reg n_q, re_q, dh_q;
  reg [3:0] ds_q;

  assign one_line_o     = ~n_q & ~four_lines_o;
  assign shift_groups_o = ie_i ? ds_q : 4'b1111;

  // The highest 1 names the instruction, and RE picks between its two meanings.
  // In set 2, Return Home and Entry Mode Set have only one.
  wire [7:0] ir = command_i ? ir_i : 8'h00;
  wire re_set1 = re_q & ie_i;

  wire set_power      = ir[7:1] == 7'd1 && re_set1;
  wire set_entry      = ir[7:2] == 6'd1 && !re_set1;
  wire set_mirror     = ir[7:1] == 7'd3 && re_set1;
  wire undefined      = ir[7:1] == 7'd2 && re_set1 || ir == 8'h00;
  wire set_display    = ir[7:3] == 5'd1 && !re_q;
  wire set_extended   = ir[7:3] == 5'd1 && re_q;
  wire set_groups     = ir[7:4] == 4'd1 && re_q;
  wire set_function   = ir[7:5] == 3'd1;
  wire set_scroll     = ir[7] && re_q;

  assign accepted_o      = !undefined;
  assign clear_o         = ir == 8'h01;
  assign home_o          = ir[7:1] == 7'd1 && !re_set1 || clear_o;
  assign move_cursor_o   = ir[7:3] == 5'd2 && !re_q;
  assign shift_display_o = ir[7:3] == 5'd3 && !re_q;
  assign set_cgram_o     = ir[7:6] == 2'd1 && !re_q;
  assign set_segram_o    = ir[7:6] == 2'd1 && re_q;
  assign set_ddram_o     = ir[7] && !re_q;

  assign restart_o = set_display && ir[2] && !display_o
                  || set_extended && {ir[2], ir[0]} != {wide_o, four_lines_o}
                  || set_function && ir[3] != n_q && !four_lines_o;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {dl_o, n_q, re_q}                       <= 3'b110;
      {blink_dots_o, dh_q, reverse_o}         <= 3'b000;
      {display_o, cursor_o, blink_o}          <= 3'b000;
      {increment_o, entry_shift_o, mirror_o}  <= 3'b100;
      {wide_o, invert_cursor_o, four_lines_o} <= 3'b000;
      power_down_o                            <= 1'b0;
      ds_q                                    <= 4'd0;
      scroll_groups_o                         <= 4'd0;
      scroll_o                                <= 6'd0;
    end else if (command_i) begin
      if (clear_o) increment_o <= 1'b1;
      if (set_power) power_down_o <= ir[0];
      if (set_entry) {increment_o, entry_shift_o} <= ir[1:0];
      if (set_mirror) mirror_o <= ir[0];
      if (set_display) {display_o, cursor_o, blink_o} <= ir[2:0];
      if (set_extended) {wide_o, invert_cursor_o, four_lines_o} <= ir[2:0];
      if (set_groups && dh_q) ds_q <= ir[3:0];
      if (set_groups && !dh_q) scroll_groups_o <= ir[3:0];
      if (set_scroll) scroll_o <= &ir[5:4] ? 6'd48 : ir[5:0];
      if (set_function) begin
        {dl_o, re_q} <= {ir[4], ir[2]};
        if (!four_lines_o) n_q <= ir[3];  // N is variable only while NW is low
        // The instruction's own RE bit says what its low bits mean.
        if (ir[2]) blink_dots_o <= ir[1];
        else if (ie_i) {dh_q, reverse_o} <= ir[1:0];
      end
    end
  end

endmodule
