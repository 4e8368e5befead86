// Watches a clone of the S6B0728, and holds it and its host to the model. It drives nothing.
// Written by `make generated`. docs/your-bench.md describes the ports and parameters.
`timescale 1ns / 1ns
module comseg_s6b0728_monitor #(
    parameter GLASS = "",
    parameter real VDD = 3.0,
    parameter integer OSC_HZ = 0,
    parameter CONFIG = "",
    parameter integer BITS = 3
) (
`ifdef VERILATOR
    // With no Z here, a pin that is left unconnected needs a pull to its idle level.
    input wire osc,
    input tri1 resetb,
    input wire cs1b,
    input tri1 cs2,
    input wire rs,
    input wire rw_wr,
    input tri1 e_rd,
    input tri1 ps,
    input tri1 c68,
    input wire [7:0] db,
    input wire [128*BITS-1:0] com,
    input wire [132*BITS-1:0] seg,
    input wire m
`else
    input wire osc,
    input wire resetb,
    input wire cs1b,
    input wire cs2,
    input wire rs,
    input wire rw_wr,
    input wire e_rd,
    input wire ps,
    input wire c68,
    input wire [7:0] db,
    input wire [128*BITS-1:0] com,
    input wire [132*BITS-1:0] seg,
    input wire m
`endif
);
  /* verilator lint_off UNUSED */
  /* verilator lint_off UNOPTFLAT */
  wire [7:0] answer, driven;

  comseg_pins #(
      .CHIP("s6b0728"), .GLASS(GLASS), .VDD(VDD), .OSC_HZ(OSC_HZ), .CONFIG(CONFIG), .BITS(BITS), .PANEL(260 * BITS + 1)
  ) core (
      .word_i({1'd0, osc, 4'd0, c68, ps, cs2, e_rd, rw_wr, rs, cs1b, resetb, 8'd0, db}),
      .panel_i({m, seg, com}), .answer_o(answer), .driven_o(driven)
  );
endmodule
