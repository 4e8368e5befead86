// Reduces the four host interfaces (Table 8) to one clock and one kind of transfer.
// A rising edge of clk_o with instruction_o, write_o or read_o high completes that transfer.
module s6b0728_interface (
    input  wire       rst_ni,
    input  wire       select_i,
    input  wire       ps_i,
    input  wire       c68_i,
    input  wire       rs_i,
    input  wire       rw_wr_i,
    input  wire       e_rd_i,
    input  wire [7:0] db_i,
    input  wire       length_next_i,  // the next instruction byte is the display data length
    output wire       drive_o,        // a read is in progress
    output wire       clk_o,
    output wire [7:0] byte_o,
    output wire       instruction_o,
    output wire       write_o,
    output wire       read_o
);

  wire strobe, was_read;

  lcd_strobe_decoder u_strobe (
      .select_i(select_i & ps_i), .m6800_i(c68_i), .rw_wr_i(rw_wr_i), .e_rd_i(e_rd_i),
      .strobe_o(strobe), .read_o(drive_o), .was_read_o(was_read)
  );

  // PS changes only in reset, when an edge made by this multiplexer does nothing.
  assign clk_o = ps_i ? ~strobe : db_i[6];

  wire       serial_idle = ps_i | ~select_i;
  wire [7:0] serial_byte;
  wire       last_bit;

  // On clk_o, not on DB6 itself, so that it cannot race the logic that takes the byte.
  lcd_serial_receiver u_serial (
      .clk_i(clk_o), .rst_ni(rst_ni), .clear_i(serial_idle), .data_i(db_i[7]),
      .byte_o(serial_byte), .last_o(last_bit)
  );

  reg [8:0] length_q;  // 3-pin SPI: the data bytes still to come

  wire three_pin = ~ps_i & ~c68_i;
  wire is_data = three_pin ? |length_q : rs_i;
  wire byte_in = rst_ni & (ps_i ? ~was_read : last_bit);

  assign byte_o        = ps_i ? db_i : serial_byte;
  assign instruction_o = byte_in & ~is_data;
  assign write_o       = byte_in & is_data;
  assign read_o        = ps_i & was_read & rs_i;

  // Deselecting ends the data string (Figure 4). Only 3-pin mode heeds the count.
  always @(posedge clk_o or negedge rst_ni or posedge serial_idle) begin
    if (!rst_ni) length_q <= 9'd0;
    else if (serial_idle) length_q <= 9'd0;
    else if (write_o) length_q <= length_q - 9'd1;
    else if (instruction_o && length_next_i) length_q <= {1'b0, byte_o} + 9'd1;
  end

endmodule
