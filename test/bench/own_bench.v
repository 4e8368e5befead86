// The 50 MHz host of hdl/examples/polling-host, writing text without pause for +ms=N. Without MODEL, the least that can
// stand for the chip takes its place: a busy flag with the same times.
`timescale 1ns / 1ps
module own_bench;
  reg clk = 1'b0, rst_n = 1'b0;
  always #10 clk = !clk;

  integer    sent = 0, milliseconds;
  wire       taken, rs, rw, e;
  wire [7:0] db;
  wire [8:0] word = sent == 0 ? 9'h038 : sent == 1 ? 9'h00C : {4'b1010, sent[4:0]};
  always @(posedge clk) if (taken) sent <= sent + 1;

  lcd_host #(.POLL(`POLL)) host (
      .clk_i(clk), .rst_ni(rst_n), .valid_i(1'b1), .word_i(word), .taken_o(taken),
      .rs_o(rs), .rw_o(rw), .e_o(e), .db_io(db)
  );

`ifdef MODEL
  comseg_hd44780 lcd (.rs(rs), .rw(rw), .e(e), .db(db));
`else
  time ready = 10_000_000;
  reg  busy = 1'b1;
  always @(posedge e) if (rw) busy <= $time < ready; else ready <= $time + 37_500;
  assign db = e && rw ? {busy, 7'd0} : 8'bz;
`endif

  initial begin
    if (!$value$plusargs("ms=%d", milliseconds)) milliseconds = 20;
    #100 rst_n = 1'b1;
    repeat (milliseconds) #1_000_000;
    $display("sent %0d", sent);
    $finish;
  end
endmodule
