// Samsung S6A0093, or with ST7093 = 1 the Sitronix ST7093: 2 or 3 lines of 16 characters and 80 icons.
// The analogue side (converter, regulator, bias) is left out: each pin gives a level number, 0 to 5.
//
// The bus side is clocked by its strobes, since the oscillator is off after reset. The scan reads
// its registers and RAM with no synchroniser, so that a line shows them as they are at its first edge.
module s6a0093 #(
    parameter integer ST7093    = 0,
    parameter         FONT_FILE = "../fonts/latin.hex"  // address code * 8 + row, bit 4 leftmost
) (
    input  wire         ck_i,
    input  wire         osc_i,     // stands for the on-chip RC oscillator
    input  wire         resetb_ni,
    input  wire         csb_ni,
    input  wire         rs_i,
    input  wire         rw_wr_i,
    input  wire         e_rd_i,
    input  wire         ps_i,
    input  wire         mi_i,
    input  wire         ifsel_i,   // the IF pin
    input  wire         dirs_i,
    inout  wire [7:0]   db_io,
    output wire [77:0]  com_o,     // COM1 to COM24, COMI1, COMI2: 3 bits a pin, COM1 lowest
    output wire [239:0] seg_o      // SEG1 to SEG80
);

  wire       bus_clk, write, read;
  wire [7:0] write_data, read_data;

  s6a0093_bus #(.ST7093(ST7093)) u_bus (
      .rst_ni(resetb_ni), .csb_ni(csb_ni), .rs_i(rs_i), .rw_wr_i(rw_wr_i), .e_rd_i(e_rd_i),
      .parallel_i(ps_i), .m6800_i(mi_i), .eight_bit_i(ifsel_i), .db_io(db_io),
      .clk_o(bus_clk), .write_o(write), .read_o(read),
      .write_data_o(write_data), .read_data_i(read_data)
  );

  wire       instruction = write & ~rs_i;
  wire       os, power_save, three_lines, com_reverse, cgram_on, cursor_on, blink_on, display_on;
  wire [1:0] double_height, line_shift;
  wire       restart_ack, restart_req, wake_ack, wake_req;

  s6a0093_registers u_registers (
      .clk_i(bus_clk), .rst_ni(resetb_ni), .execute_i(instruction), .code_i(write_data),
      .dh_o(double_height), .os_o(os), .ps_o(power_save), .n_o(three_lines), .s_o(com_reverse),
      .cg_o(cgram_on), .ls_o(line_shift), .c_o(cursor_on), .b_o(blink_on), .d_o(display_on),
      .restart_ack_i(restart_ack), .restart_req_o(restart_req),
      .wake_ack_i(wake_ack), .wake_req_o(wake_req)
  );

  wire [6:0]   ac;
  wire         ac_in_icons;
  wire [7:0]   output_register;
  wire [1:0]   ddram_line;
  wire [2:0]   glyph_row;
  wire [127:0] codes;
  wire [39:0]  patterns;
  wire [79:0]  icons;

  s6a0093_ram u_ram (
      .clk_i(bus_clk), .rst_ni(resetb_ni),
      .instruction_i(instruction), .write_i(write & rs_i), .read_i(read & rs_i), .data_i(write_data),
      .data_o(output_register), .ac_o(ac), .ac_in_icons_o(ac_in_icons),
      .line_i(ddram_line), .row_i(glyph_row), .codes_o(codes), .patterns_o(patterns), .icons_o(icons)
  );

  // Only the ST7093 answers an instruction read (its Table 1).
  assign read_data = rs_i ? output_register : {1'b0, ac};

  wire scan_clk;

  s6a0093_clock_switch u_clock_switch (
      .rst_ni(resetb_ni), .os_i(os), .osc_i(osc_i), .ck_i(ck_i), .clk_o(scan_clk)
  );

  wire        line_start, icon_line, upper_copy, blink_phase, m;
  wire [25:0] selected;
  wire [79:0] lit;

  s6a0093_timing #(.ST7093(ST7093)) u_timing (
      .clk_i(scan_clk), .rst_ni(resetb_ni), .power_save_i(power_save),
      .three_lines_i(three_lines), .com_reverse_i(com_reverse),
      .double_height_i(double_height), .line_shift_i(line_shift),
      .restart_req_i(restart_req), .restart_ack_o(restart_ack),
      .wake_req_i(wake_req), .wake_ack_o(wake_ack),
      .line_start_o(line_start), .icon_line_o(icon_line), .ddram_line_o(ddram_line),
      .glyph_row_o(glyph_row), .upper_copy_o(upper_copy), .blink_phase_o(blink_phase),
      .selected_o(selected), .m_o(m)
  );

  s6a0093_line_latch #(.ST7093(ST7093), .FONT_FILE(FONT_FILE)) u_line_latch (
      .clk_i(scan_clk), .load_i(line_start),
      .icon_line_i(icon_line), .ddram_line_i(ddram_line), .glyph_row_i(glyph_row),
      .upper_copy_i(upper_copy), .codes_i(codes), .patterns_i(patterns), .icons_i(icons),
      .display_on_i(display_on), .cgram_on_i(cgram_on), .mirror_i(dirs_i),
      .cursor_on_i(cursor_on), .blink_on_i(blink_on), .blink_phase_i(blink_phase),
      .ac_i(ac), .ac_in_icons_i(ac_in_icons), .lit_o(lit)
  );

  lcd_drive_levels #(.COMS(26), .SEGS(80), .PARKED(3'd5)) u_drive_levels (
      .park_i(wake_req != wake_ack), .m_i(m), .selected_i(selected), .lit_i(lit),
      .com_o(com_o), .seg_o(seg_o)
  );

endmodule
