// Reference clone of the Samsung S6B0728, a 128 COM by 132 SEG graphic LCD controller.
//
// The bus side is clocked by the host's strobes, and the scan by osc_i, which stands for the
// on-chip oscillator. The analog supply is left out, so its instructions do nothing.
// The scan samples the bus side's registers with no synchroniser, so that the very next line shows
// a change. In a device, a strobe that meets a rising edge of osc_i can upset the scan.
module s6b0728 (
    input  wire         osc_i,
    input  wire         resetb_ni,
    input  wire         cs1b_ni,
    input  wire         cs2_i,
    input  wire         rs_i,
    input  wire         rw_wr_i,
    input  wire         e_rd_i,
    input  wire         ps_i,   // 1: parallel, 0: serial, with SID on DB7 and SCLK on DB6
    input  wire         c68_i,  // 1: 6800 or 4-pin SPI, 0: 8080 or 3-pin SPI
    inout  wire [7:0]   db_io,
    output wire [383:0] com_o,  // drive levels 0 (V0) to 5 (VSS), 3 bits a pin, first pin lowest
    output wire [395:0] seg_o
);

  wire         bus_clk, instruction, write, read, length_next, drive;
  wire [7:0]   bus_byte, holder;

  wire [3:0]   page;
  wire [7:0]   column;
  wire         locked;

  wire         oscillator_on, asleep, display_on, entire_on, reverse, adc, shl;
  wire [6:0]   initial_line, initial_com, last_row;
  wire [4:0]   n_line;
  wire         restart_req, restart_ack;

  wire         line_start, park, m;
  wire [6:0]   line, com;
  wire [135:0] banks;
  wire [2:0]   skew;

  // BUSY, ADC, ON, RES. ADC reads 1 for the normal direction, and ON reads 0 for display on.
  wire [7:0] status = {~resetb_ni, ~adc, ~display_on, ~resetb_ni, 4'h0};

  assign db_io = drive ? (rs_i ? holder : status) : 8'bz;

  s6b0728_interface u_interface (
      .rst_ni(resetb_ni), .select_i(~cs1b_ni & cs2_i), .ps_i(ps_i), .c68_i(c68_i),
      .rs_i(rs_i), .rw_wr_i(rw_wr_i), .e_rd_i(e_rd_i), .db_i(db_io),
      .length_next_i(length_next), .drive_o(drive), .clk_o(bus_clk), .byte_o(bus_byte),
      .instruction_o(instruction), .write_o(write), .read_o(read)
  );

  s6b0728_registers u_registers (
      .clk_i(bus_clk), .rst_ni(resetb_ni), .byte_i(bus_byte),
      .instruction_i(instruction), .write_i(write), .read_i(read), .length_next_o(length_next),
      .page_o(page), .column_o(column), .locked_o(locked),
      .oscillator_on_o(oscillator_on), .asleep_o(asleep), .display_on_o(display_on),
      .entire_on_o(entire_on), .reverse_o(reverse), .adc_o(adc), .shl_o(shl),
      .initial_line_o(initial_line), .initial_com_o(initial_com), .last_row_o(last_row),
      .n_line_o(n_line), .restart_req_o(restart_req), .restart_ack_i(restart_ack)
  );

  s6b0728_byte_ram u_byte_ram (
      .clk_i(bus_clk), .rst_ni(resetb_ni), .write_i(write), .read_i(read),
      .page_i(page), .column_i(column), .locked_i(locked), .byte_i(bus_byte), .holder_o(holder)
  );

  s6b0728_line_ram u_line_ram (
      .write_clk_i(bus_clk), .write_i(write & ~locked),
      .page_i(page), .column_i(column), .byte_i(bus_byte),
      .read_clk_i(osc_i), .read_i(line_start), .line_i(line), .banks_o(banks), .skew_o(skew)
  );

  s6b0728_timing u_timing (
      .clk_i(osc_i), .rst_ni(resetb_ni), .oscillator_on_i(oscillator_on), .asleep_i(asleep),
      .shl_i(shl), .initial_line_i(initial_line), .initial_com_i(initial_com),
      .last_row_i(last_row), .n_line_i(n_line),
      .restart_req_i(restart_req), .restart_ack_o(restart_ack),
      .line_start_o(line_start), .line_o(line), .park_o(park), .m_o(m), .com_o(com)
  );

  s6b0728_drivers u_drivers (
      .clk_i(osc_i), .line_start_i(line_start),
      .display_on_i(display_on), .entire_on_i(entire_on), .reverse_i(reverse), .adc_i(adc),
      .park_i(park), .m_i(m), .com_i(com), .banks_i(banks), .skew_i(skew),
      .com_o(com_o), .seg_o(seg_o)
  );

endmodule
