// Watches a clone of the ST7093, and holds it and its host to the model. It drives nothing.
// Written by `make generated`. docs/your-bench.md describes the ports and parameters.
`timescale 1ns / 1ns
module comseg_st7093_monitor #(
    parameter GLASS = "",
    parameter real VDD = 3.0,
    parameter integer OSC_HZ = 0,
    parameter CONFIG = "",
    parameter integer BITS = 3
) (
`ifdef VERILATOR
    // With no Z here, a pin that is left unconnected needs a pull to its idle level.
    input wire osc,
    input wire ck,
    input tri1 resetb,
    input wire csb,
    input wire rs,
    input wire rw_wr,
    input tri1 e_rd,
    input tri1 ps,
    input tri1 mi,
    input tri1 ifsel,
    input wire dirs,
    input wire [7:0] db,
    input wire [26*BITS-1:0] com,
    input wire [80*BITS-1:0] seg,
    input wire m
`else
    input wire osc,
    input wire ck,
    input wire resetb,
    input wire csb,
    input wire rs,
    input wire rw_wr,
    input wire e_rd,
    input wire ps,
    input wire mi,
    input wire ifsel,
    input wire dirs,
    input wire [7:0] db,
    input wire [26*BITS-1:0] com,
    input wire [80*BITS-1:0] seg,
    input wire m
`endif
);
  /* verilator lint_off UNUSED */
  /* verilator lint_off UNOPTFLAT */
  wire [7:0] answer, driven;

  comseg_pins #(
      .CHIP("st7093"), .GLASS(GLASS), .VDD(VDD), .OSC_HZ(OSC_HZ), .CONFIG(CONFIG), .BITS(BITS), .PANEL(106 * BITS + 1)
  ) core (
      .word_i({ck, osc, 2'd0, dirs, ifsel, mi, ps, 1'd0, e_rd, rw_wr, rs, csb, resetb, 8'd0, db}),
      .panel_i({m, seg, com}), .answer_o(answer), .driven_o(driven)
  );

  function [1023:0] line(input integer number);
    line = core.line(number);
  endfunction

  task expect_line(input integer number, input [1023:0] text);
    core.expect_line(number, text);
  endtask
endmodule
