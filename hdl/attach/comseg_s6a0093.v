// The model as the S6A0093. It powers up at time 0, answers reads, and judges the host.
// Written by `make generated`. docs/your-bench.md describes the ports and parameters.
`timescale 1ns / 1ns
module comseg_s6a0093 #(
    parameter GLASS = "",
    parameter real VDD = 3.0,
    parameter integer OSC_HZ = 0
) (
`ifdef VERILATOR
    // With no Z here, a pin that is left unconnected needs a pull to its idle level.
    input tri1 resetb,
    input wire csb,
    input wire rs,
    input wire rw_wr,
    input tri1 e_rd,
    input tri1 ps,
    input tri1 mi,
    input tri1 ifsel,
    input wire dirs,
    inout wire [7:0] db
`else
    // Icarus makes db an inout where the bench has a net, and so takes a reg or a constant too.
    input wire resetb,
    input wire csb,
    input wire rs,
    input wire rw_wr,
    input wire e_rd,
    input wire ps,
    input wire mi,
    input wire ifsel,
    input wire dirs,
    input wire [7:0] db
`endif
);
  /* verilator lint_off UNUSED */
  /* verilator lint_off UNOPTFLAT */
  wire [7:0] answer, driven;

  comseg_pins #(
      .CHIP("s6a0093"), .GLASS(GLASS), .VDD(VDD), .OSC_HZ(OSC_HZ)
  ) core (
      .word_i({4'd0, dirs, ifsel, mi, ps, 1'd0, e_rd, rw_wr, rs, csb, resetb, 8'd0, db}),
      .panel_i(1'b0), .answer_o(answer), .driven_o(driven)
  );

`ifdef VERILATOR
  genvar pin;
  generate
    for (pin = 0; pin < 8; pin = pin + 1) begin : drivers
      assign db[pin] = driven[pin] ? answer[pin] : 1'bz;
    end
  endgenerate
`else
  bufif1 drivers[7:0] (db, answer, driven);
`endif

  function [1023:0] line(input integer number);
    line = core.line(number);
  endfunction

  task expect_line(input integer number, input [1023:0] text);
    core.expect_line(number, text);
  endtask
endmodule
