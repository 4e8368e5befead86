// Writes bytes to an HD44780 on eight bits, from a 50 MHz clock. Before each it reads the busy flag until that is 0,
// or with POLL = 0 it only waits.
`timescale 1ns / 1ps
module lcd_host #(
    parameter POLL = 1
) (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire       valid_i,
    input  wire [8:0] word_i,   // RS and the byte
    output wire       taken_o,
    output reg        rs_o,
    output reg        rw_o,
    output reg        e_o,
    inout  wire [7:0] db_io
);
  // A bus cycle is 64 clocks, or 1.28 us, with E high for 560 ns of them.
  localparam [5:0] E_RISES = 6'd4, E_FALLS = 6'd32, LAST = 6'd63;
  // In bus cycles: 15 ms after power-on, 1.64 ms after Clear Display or Return Home, and 41 us after the rest.
  localparam [13:0] POWER_ON = 14'd11719, LONG = 14'd1282, SHORT = 14'd32;

  reg [5:0]  phase_q;
  reg [13:0] wait_q;
  reg [7:0]  byte_q;
  reg        busy_q, writing_q;

  wire ready = POLL != 0 ? !busy_q : wait_q == 14'd0;
  assign taken_o = phase_q == LAST && ready && valid_i;
  assign db_io   = rw_o ? 8'bz : byte_q;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {rs_o, rw_o, e_o, writing_q} <= 4'd0;
      phase_q <= LAST;
      wait_q  <= POWER_ON;
      byte_q  <= 8'd0;
      busy_q  <= 1'b1;
    end else begin
      phase_q <= phase_q + 6'd1;
      if (phase_q == E_RISES) e_o <= writing_q || rw_o;
      if (phase_q == E_FALLS) begin
        e_o <= 1'b0;
        if (rw_o) busy_q <= db_io[7];
      end
      if (taken_o) begin
        {rs_o, byte_q} <= word_i;
        {rw_o, writing_q, busy_q} <= 3'b011;
        wait_q <= word_i < 9'd4 ? LONG : SHORT;
      end else if (phase_q == LAST) begin
        {rs_o, writing_q} <= 2'b00;
        rw_o <= POLL != 0 && busy_q;
        if (wait_q != 14'd0) wait_q <= wait_q - 14'd1;
      end
    end
  end
endmodule
