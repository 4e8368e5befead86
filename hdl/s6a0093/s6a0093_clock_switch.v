// The scan clock: the oscillator while OS = 1, and CK while OS = 0.
// A plain multiplexer would make an edge on switching from a low clock to a high one. Here the
// old clock is cut off at once, and the new one gets through from its own next rising edge.
module s6a0093_clock_switch (
    input  wire rst_ni,
    input  wire os_i,
    input  wire osc_i,
    input  wire ck_i,
    output wire clk_o
);

  wire osc_cut = ~rst_ni | ~os_i;
  wire ck_cut  = ~rst_ni | os_i;
  reg  osc_open_q, ck_open_q;

  always @(posedge osc_i or posedge osc_cut) begin
    if (osc_cut) osc_open_q <= 1'b0;
    else osc_open_q <= 1'b1;
  end

  always @(posedge ck_i or posedge ck_cut) begin
    if (ck_cut) ck_open_q <= 1'b0;
    else ck_open_q <= 1'b1;
  end

  assign clk_o = osc_i & osc_open_q | ck_i & ck_open_q;

endmodule
