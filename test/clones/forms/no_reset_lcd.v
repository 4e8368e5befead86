// The S6A0074 with split DB ports and serial ports of their own, and with RESET_PIN a reset pin too.
// The board's reset stands for power-on. A plusarg plants a fault.
module no_reset_lcd (
    input osc1, por, im, rs_cs, rw_sid, e_sclk, scl, si,
`ifdef RESET_PIN
    input reset,
`endif
    output sod,
    input [7:0] db_in, output [7:0] db_out, output db_oe,
    output [101:0] com, output [239:0] seg
);
  reg lit_at_power_on, sod_on_db;
  initial lit_at_power_on = $test$plusargs("lit_at_power_on");
  initial sod_on_db = $test$plusargs("sod_on_db");

`ifndef RESET_PIN
  wire reset = 1'b1;
`endif
  reg pulsed = 1'b0;
  always @(negedge reset) pulsed <= 1'b1;

  wire         reading = im && rw_sid && e_sclk;
  wire [7:0]   pads = im && !reading ? db_in : 8'bz;
  wire [239:0] dots;
  s6a0074 #(.FONT_FILE(`FONT)) core (
      .osc1_i(osc1), .reset_ni(reset && !por), .im_i(im), .ie_i(1'b1), .rs_cs_i(rs_cs),
      .rw_sid_i(im ? rw_sid : si), .e_sclk_i(im ? e_sclk : scl), .db_io(pads), .com_o(com), .seg_o(dots));

  assign db_out = pads;
  assign db_oe = reading || sod_on_db && !im && !rs_cs;
  assign sod = pads[0] === 1'b1 && !sod_on_db;

  // The fault lights SEG1 until the pin has been pulsed. An idle COM pin tells M, and so the lit level.
  wire m = com[2:0] == 3'd1 || com[5:3] == 3'd1;
  assign seg = lit_at_power_on && !pulsed ? {dots[239:3], m ? 3'd0 : 3'd5} : dots;

  initial if ($test$plusargs("dump")) begin
    $dumpfile("ports.vcd");
    $dumpvars(1, no_reset_lcd);
  end
endmodule
