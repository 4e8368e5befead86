// The five MPU interfaces (S6A0093 Table 4), reduced to whole bytes on one clock.
// clk_o rises at a strobe's trailing edge or with SCL; write_o and read_o mark the edges that end a byte.
module s6a0093_bus #(
    parameter integer ST7093 = 0
) (
    input  wire       rst_ni,
    input  wire       csb_ni,
    input  wire       rs_i,
    input  wire       rw_wr_i,
    input  wire       e_rd_i,
    input  wire       parallel_i,
    input  wire       m6800_i,
    input  wire       eight_bit_i,
    inout  wire [7:0] db_io,
    output wire       clk_o,
    output wire       write_o,
    output wire       read_o,
    output wire [7:0] write_data_o,
    input  wire [7:0] read_data_i
);

  wire strobe, reading, was_read;

  lcd_strobe_decoder u_strobe (
      .select_i(parallel_i & ~csb_ni), .m6800_i(m6800_i), .rw_wr_i(rw_wr_i), .e_rd_i(e_rd_i),
      .strobe_o(strobe), .read_o(reading), .was_read_o(was_read)
  );

  assign clk_o = parallel_i ? ~strobe : db_io[6];

  wire [7:0] serial_byte;
  wire       serial_last;

  lcd_serial_receiver u_serial (
      .clk_i(clk_o), .rst_ni(rst_ni), .clear_i(csb_ni | parallel_i), .data_i(db_io[7]),
      .byte_o(serial_byte), .last_o(serial_last)
  );

  // On the S6A0093 an instruction read is no operation.
  wire readable = rs_i | (ST7093 != 0);

  // Only reset realigns the nibbles; CSB does not.
  reg       second_q;
  reg [3:0] high_nibble_q;

  always @(posedge clk_o or negedge rst_ni) begin
    if (!rst_ni) begin
      second_q      <= 1'b0;
      high_nibble_q <= 4'd0;
    end else if (parallel_i && !eight_bit_i) begin
      if (!was_read || readable) second_q <= ~second_q;
      if (!was_read) high_nibble_q <= db_io[7:4];
    end
  end

  wire byte_ends = eight_bit_i | second_q;

  assign write_o      = rst_ni & (parallel_i ? byte_ends & ~was_read : serial_last);
  assign read_o       = parallel_i & byte_ends & was_read;
  assign write_data_o = !parallel_i ? serial_byte : eight_bit_i ? db_io : {high_nibble_q, db_io[7:4]};

  // The S6A0093 reads the low nibble first, the ST7093 the high one.
  wire low_nibble = ~eight_bit_i & (second_q == (ST7093 != 0));
  wire drive      = reading & readable;

  assign db_io[7:4] = drive ? (low_nibble ? read_data_i[3:0] : read_data_i[7:4]) : 4'bz;
  assign db_io[3:0] = drive && eight_bit_i ? read_data_i[3:0] : 4'bz;

endmodule
