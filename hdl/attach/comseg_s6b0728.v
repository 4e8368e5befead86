// The model as the S6B0728. It powers up at time 0, answers reads, and judges the host.
// Written by `make generated`. docs/your-bench.md describes the ports and parameters.
`timescale 1ns / 1ns
module comseg_s6b0728 #(
    parameter GLASS = "",
    parameter real VDD = 3.0,
    parameter integer OSC_HZ = 0
) (
`ifdef VERILATOR
    // With no Z here, a pin that is left unconnected needs a pull to its idle level.
    input tri1 resetb,
    input wire cs1b,
    input tri1 cs2,
    input wire rs,
    input wire rw_wr,
    input tri1 e_rd,
    input tri1 ps,
    input tri1 c68,
    inout wire [7:0] db
`else
    // Icarus makes db an inout where the bench has a net, and so takes a reg or a constant too.
    input wire resetb,
    input wire cs1b,
    input wire cs2,
    input wire rs,
    input wire rw_wr,
    input wire e_rd,
    input wire ps,
    input wire c68,
    input wire [7:0] db
`endif
);
  /* verilator lint_off UNUSED */
  /* verilator lint_off UNOPTFLAT */
  wire [7:0] answer, driven;

  comseg_pins #(
      .CHIP("s6b0728"), .GLASS(GLASS), .VDD(VDD), .OSC_HZ(OSC_HZ)
  ) core (
      .word_i({6'd0, c68, ps, cs2, e_rd, rw_wr, rs, cs1b, resetb, 8'd0, db}),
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
endmodule
