// Turns the pins of a 6800 bus (E, R/W) or an 8080 bus (/RD, /WR) into one strobe.
// Clock the bus side on the falling edge of strobe_o, and qualify it with was_read_o.
module lcd_strobe_decoder (
    input  wire select_i,   // the chip is selected and in a parallel mode
    input  wire m6800_i,    // 1: 6800 bus, 0: 8080 bus
    input  wire rw_wr_i,
    input  wire e_rd_i,
    output wire strobe_o,   // high during a read or a write
    output wire read_o,     // high during a read: the output enable of DB
    output reg  was_read_o  // direction of the latest strobe, steady across its trailing edge
);

  wire write = select_i & ~rw_wr_i & (e_rd_i | ~m6800_i);

  assign read_o   = select_i & (m6800_i ? e_rd_i & rw_wr_i : ~e_rd_i);
  assign strobe_o = select_i & (m6800_i ? e_rd_i : ~(e_rd_i & rw_wr_i));

  // An 8080 bus shows the direction only while the strobe lasts, so sampling the pins at the
  // trailing edge would race with it.
  always @(posedge write or posedge read_o) begin
    if (read_o) was_read_o <= 1'b1;
    else was_read_o <= 1'b0;
  end

endmodule
