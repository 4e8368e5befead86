// A bank of output drivers: each pin takes one of four levels, by its own bit and by M.
// It is written as whole-vector shifts and masks, which synthesis reduces to wiring, because a
// simulator spends far longer on a loop or an assignment for each pin.
module lcd_level_bank #(
    parameter integer PINS   = 80,  // 6 to 256
    parameter [2:0]   ON_M1  = 3'd0,
    parameter [2:0]   OFF_M1 = 3'd2,
    parameter [2:0]   ON_M0  = 3'd5,
    parameter [2:0]   OFF_M0 = 3'd3,
    parameter [2:0]   PARKED = 3'd5
) (
    input  wire              park_i,
    input  wire              m_i,
    input  wire [PINS-1:0]   on_i,
    output reg  [3*PINS-1:0] level_o
);

  localparam integer W = 3 * PINS;

  // Ones in the lowest third of every 3 * size bits.
  function [W-1:0] groups(input integer size);
    integer i;
    for (i = 0; i < W; i = i + 1) groups[i] = i % (3 * size) < size;
  endfunction

  localparam [W-1:0] BY128 = groups(128), BY64 = groups(64), BY32 = groups(32), BY16 = groups(16);
  localparam [W-1:0] BY8 = groups(8), BY4 = groups(4), BY2 = groups(2), BY1 = groups(1);

  // Nets, because Icarus rebuilds a wide literal each time that a statement uses it.
  wire [W-1:0] by128 = BY128, by64 = BY64, by32 = BY32, by16 = BY16;
  wire [W-1:0] by8 = BY8, by4 = BY4, by2 = BY2, by1 = BY1;
  wire [W-1:0] on_m1 = {PINS{ON_M1}}, off_m1 = {PINS{OFF_M1}};
  wire [W-1:0] on_m0 = {PINS{ON_M0}}, off_m0 = {PINS{OFF_M0}};
  wire [W-1:0] parked = {PINS{PARKED}};

  reg [W-1:0] on;

  always @* begin
    // Halve the groups of neighbouring bits until bit i stands alone at 3i, then triple it.
    on = {{2 * PINS{1'b0}}, on_i};
    if (PINS > 128) on = (on | on << 256) & by128;
    if (PINS > 64) on = (on | on << 128) & by64;
    if (PINS > 32) on = (on | on << 64) & by32;
    on = (on | on << 32) & by16;
    // Concatenations from here on: a wide shift by part of a word is a slow call on Verilator.
    on = (on | {on[W-17:0], 16'd0}) & by8;
    on = (on | {on[W-9:0], 8'd0}) & by4;
    on = (on | {on[W-5:0], 4'd0}) & by2;
    on = (on | {on[W-3:0], 2'd0}) & by1;
    on = on | {on[W-2:0], 1'd0} | {on[W-3:0], 2'd0};

    if (park_i) level_o = parked;
    else if (m_i) level_o = on & on_m1 | ~on & off_m1;
    else level_o = on & on_m0 | ~on & off_m0;
  end

endmodule
