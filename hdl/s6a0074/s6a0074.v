// Samsung S6A0074 (KS0074): a 34 COM, 80 SEG character LCD controller with a 4-bit, 8-bit or
// serial bus. The voltage converter and the oscillator are left out: osc1_i is the clock.
//
// The bus side runs on the host's strobes and the scan on osc1_i. The scan reads the registers and
// RAM without synchronisers, so that a line shows them exactly as they are when it starts.
module s6a0074 #(
    parameter FONT_FILE = "../fonts/ks0074.hex"  // 2,048 rows at code * 8 + row, bit 4 leftmost
) (
    input  wire         osc1_i,
    input  wire         reset_ni,
    input  wire         im_i,      // 1: parallel bus, 0: serial bus; changes only during reset
    input  wire         ie_i,      // 1: instruction set 1 (Table 6), 0: set 2 (Table 10)
    input  wire         rs_cs_i,
    input  wire         rw_sid_i,
    input  wire         e_sclk_i,
    inout  wire [7:0]   db_io,     // DB0 is SOD on the serial bus
    output wire [101:0] com_o,     // 3 bits a pin, 0 (VDD) to 5 (V5), COM0 lowest
    output wire [239:0] seg_o      // likewise, SEG1 lowest
);

  // The power-on reset: the clock's first high phase, from flip-flops that the FPGA loads with 0.
  reg rose_q = 1'b0, fell_q = 1'b0;

  always @(posedge osc1_i) rose_q <= 1'b1;
  always @(negedge osc1_i) fell_q <= rose_q;

  wire rst_n = reset_ni & (~rose_q | fell_q);

  // Rises where a transfer can complete: as E falls, or as SCLK rises.
  wire bus_clk = e_sclk_i ^ im_i;

  wire dl, busy;
  wire [6:0] ac;
  wire [7:0] dr;
  wire [7:0] status = {busy, ac};

  wire parallel_last, drive_high, drive_low;
  wire [7:0] parallel_byte, parallel_out;

  s6a0074_parallel u_parallel (
      .clk_i(bus_clk), .rst_ni(rst_n), .enable_i(im_i), .dl_i(dl),
      .e_i(e_sclk_i), .rs_i(rs_cs_i), .rw_i(rw_sid_i), .db_i(db_io),
      .status_i(status), .dr_i(dr), .last_o(parallel_last), .byte_o(parallel_byte),
      .db_o(parallel_out), .drive_high_o(drive_high), .drive_low_o(drive_low)
  );

  wire serial_last, serial_rs, serial_rw, sod, drive_sod;
  wire [7:0] serial_byte;

  s6a0074_serial u_serial (
      .clk_i(bus_clk), .rst_ni(rst_n), .deselect_i(rs_cs_i | im_i), .sid_i(rw_sid_i),
      .status_i(status), .dr_i(dr), .last_o(serial_last), .rs_o(serial_rs), .rw_o(serial_rw),
      .byte_o(serial_byte), .sod_o(sod), .drive_sod_o(drive_sod)
  );

  assign db_io[7:4] = drive_high ? parallel_out[7:4] : 4'bz;
  assign db_io[3:1] = drive_low ? parallel_out[3:1] : 3'bz;
  assign db_io[0]   = drive_low | drive_sod ? (im_i ? parallel_out[0] : sod) : 1'bz;

  // The transfer that the next rising edge of bus_clk completes.
  wire       last     = im_i ? parallel_last : serial_last;
  wire       rs       = im_i ? rs_cs_i : serial_rs;
  wire       rw       = im_i ? rw_sid_i : serial_rw;
  wire [7:0] bus_byte = im_i ? parallel_byte : serial_byte;

  wire command = last & ~rs & ~rw;
  wire write   = last & rs & ~rw;
  wire read    = last & rs & rw;

  wire accepted, clear, home, set_ddram, set_cgram, set_segram, move_cursor, shift_display;
  wire restart;
  wire increment, entry_shift, display, cursor, blink, invert_cursor, blink_dots, reverse, mirror;
  wire one_line, four_lines, wide, power_down;
  wire [3:0] shift_groups, scroll_groups;
  wire [5:0] scroll;

  s6a0074_instructions u_instructions (
      .clk_i(bus_clk), .rst_ni(rst_n), .ie_i(ie_i), .command_i(command), .ir_i(bus_byte),
      .accepted_o(accepted), .clear_o(clear), .home_o(home), .set_ddram_o(set_ddram),
      .set_cgram_o(set_cgram), .set_segram_o(set_segram), .move_cursor_o(move_cursor),
      .shift_display_o(shift_display), .restart_o(restart),
      .dl_o(dl), .increment_o(increment), .entry_shift_o(entry_shift), .display_o(display),
      .cursor_o(cursor), .blink_o(blink), .invert_cursor_o(invert_cursor),
      .blink_dots_o(blink_dots), .reverse_o(reverse), .mirror_o(mirror), .one_line_o(one_line),
      .four_lines_o(four_lines), .wide_o(wide), .power_down_o(power_down),
      .shift_groups_o(shift_groups), .scroll_groups_o(scroll_groups), .scroll_o(scroll)
  );

  wire in_cgram, in_segram, in_ddram;
  wire [6:0] ac_cell;
  wire [7:0] ram_byte;
  wire [27:0] offsets;

  s6a0074_address u_address (
      .clk_i(bus_clk), .rst_ni(rst_n), .byte_i(bus_byte), .write_i(write), .read_i(read),
      .home_i(home), .set_ddram_i(set_ddram), .set_cgram_i(set_cgram), .set_segram_i(set_segram),
      .move_cursor_i(move_cursor), .shift_display_i(shift_display), .increment_i(increment),
      .entry_shift_i(entry_shift), .one_line_i(one_line), .four_lines_i(four_lines),
      .shift_groups_i(shift_groups), .ram_byte_i(ram_byte),
      .ac_o(ac), .in_ddram_o(in_ddram), .in_cgram_o(in_cgram), .in_segram_o(in_segram),
      .cell_o(ac_cell), .dr_o(dr), .offsets_o(offsets)
  );

  s6a0074_busy u_busy (
      .bus_clk_i(bus_clk), .clk_i(osc1_i), .rst_ni(rst_n), .command_i(accepted),
      .long_i(home), .data_i(write | read), .wide_i(wide), .busy_o(busy)
  );

  wire running, m, line_clk, next_phase;
  wire [5:0] next_line;
  wire [33:0] selected;

  s6a0074_scan u_scan (
      .bus_clk_i(bus_clk), .clk_i(osc1_i), .rst_ni(rst_n), .power_down_i(power_down),
      .restart_i(restart), .one_line_i(one_line), .wide_i(wide),
      .line_clk_o(line_clk), .next_line_o(next_line), .next_phase_o(next_phase),
      .running_o(running), .m_o(m), .selected_o(selected)
  );

  wire [79:0] lit;

  s6a0074_picture #(.FONT_FILE(FONT_FILE)) u_picture (
      .bus_clk_i(bus_clk), .rst_ni(rst_n), .clear_i(clear), .write_i(write), .byte_i(bus_byte),
      .in_ddram_i(in_ddram), .in_cgram_i(in_cgram), .in_segram_i(in_segram), .ac_i(ac[5:0]),
      .cell_i(ac_cell), .byte_o(ram_byte),
      .line_clk_i(line_clk), .line_i(next_line), .phase_i(next_phase),
      .display_i(display), .cursor_i(cursor), .blink_i(blink), .invert_cursor_i(invert_cursor),
      .blink_dots_i(blink_dots), .reverse_i(reverse), .mirror_i(mirror), .one_line_i(one_line),
      .four_lines_i(four_lines), .wide_i(wide), .offsets_i(offsets),
      .scroll_groups_i(scroll_groups), .scroll_i(scroll), .lit_o(lit)
  );

  lcd_drive_levels #(.COMS(34), .SEGS(80), .PARKED(3'd0)) u_levels (
      .park_i(~running), .m_i(m), .selected_i(selected), .lit_i(lit), .com_o(com_o), .seg_o(seg_o)
  );

endmodule
