// Watches a clone of the S6A0074, and holds it and its host to the model. It drives nothing.
// Written by `make generated`. docs/your-bench.md describes the ports and parameters.
`timescale 1ns / 1ns
module comseg_s6a0074_monitor #(
    parameter GLASS = "",
    parameter real VDD = 5.0,
    parameter integer OSC_HZ = 0,
    parameter CONFIG = "",
    parameter integer BITS = 3
) (
`ifdef VERILATOR
    // With no Z here, a pin that is left unconnected needs a pull to its idle level.
    input wire osc1,
    input tri1 reset,
    input tri1 im,
    input tri1 ie,
    input wire rs_cs,
    input wire rw_sid,
    input wire e_sclk,
    input wire [7:0] db,
    input wire [34*BITS-1:0] com,
    input wire [80*BITS-1:0] seg,
    input wire m
`else
    input wire osc1,
    input wire reset,
    input wire im,
    input wire ie,
    input wire rs_cs,
    input wire rw_sid,
    input wire e_sclk,
    input wire [7:0] db,
    input wire [34*BITS-1:0] com,
    input wire [80*BITS-1:0] seg,
    input wire m
`endif
);
  /* verilator lint_off UNUSED */
  /* verilator lint_off UNOPTFLAT */
  wire [7:0] answer, driven;

  comseg_pins #(
      .CHIP("s6a0074"), .GLASS(GLASS), .VDD(VDD), .OSC_HZ(OSC_HZ), .CONFIG(CONFIG), .BITS(BITS), .PANEL(114 * BITS + 1)
  ) core (
      .word_i({1'd0, osc1, 4'd0, ie, im, 1'd0, e_sclk, rw_sid, rs_cs, 1'd0, reset, 8'd0, db}),
      .panel_i({m, seg, com}), .answer_o(answer), .driven_o(driven)
  );

  function [1023:0] line(input integer number);
    line = core.line(number);
  endfunction

  task expect_line(input integer number, input [1023:0] text);
    core.expect_line(number, text);
  endtask
endmodule
