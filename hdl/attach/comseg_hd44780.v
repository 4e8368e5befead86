// The model as the HD44780. It powers up at time 0, answers reads, and judges the host.
// Written by `make generated`. docs/your-bench.md describes the ports and parameters.
`timescale 1ns / 1ns
module comseg_hd44780 #(
    parameter GLASS = "",
    parameter real VDD = 5.0,
    parameter integer OSC_HZ = 0
) (
`ifdef VERILATOR
    // With no Z here, a pin that is left unconnected needs a pull to its idle level.
    input wire rs,
    input wire rw,
    input wire e,
    inout wire [7:0] db
`else
    // Icarus makes db an inout where the bench has a net, and so takes a reg or a constant too.
    input wire rs,
    input wire rw,
    input wire e,
    input wire [7:0] db
`endif
);
  /* verilator lint_off UNUSED */
  /* verilator lint_off UNOPTFLAT */
  wire [7:0] answer, driven;

  comseg_pins #(
      .CHIP("hd44780"), .GLASS(GLASS), .VDD(VDD), .OSC_HZ(OSC_HZ)
  ) core (
      .word_i({9'd0, e, rw, rs, 10'd0, db}),
      .panel_i(1'b0), .answer_o(answer), .driven_o(driven)
  );

`ifdef VERILATOR
  genvar pin;
  generate
    for (pin = 0; pin < 8; pin = pin + 1) begin : drivers
      assign db[pin] = driven[pin] ? answer[pin] : 1'bz;
      pullup (db[pin]);
    end
  endgenerate
`else
  bufif1 drivers[7:0] (db, answer, driven);
  assign (weak1, highz0) db = 8'hFF;
`endif

  function [1023:0] line(input integer number);
    line = core.line(number);
  endfunction

  task expect_line(input integer number, input [1023:0] text);
    core.expect_line(number, text);
  endtask
endmodule
