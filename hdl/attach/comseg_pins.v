// What every module of this folder is made of: it hands the pins to comseg's shim, and drives DB as the shim says.
// Icarus reaches the shim through system tasks, and Verilator through DPI.
`ifdef VERILATOR
`begin_keywords "1800-2005"
// No finer than it must be, since version 5.006 wraps a bench's delays at 32 bits of the finest precision.
`timescale 1ns / 1ns
`else
`timescale 1ps / 1ps
`endif
module comseg_pins #(
    parameter         CHIP   = "",
    parameter         GLASS  = "",
    parameter         CONFIG = "",
    parameter real    VDD    = 0.0,
    parameter integer OSC_HZ = 0,
    parameter integer BITS   = 0,
    parameter integer PANEL  = 0    // the bits of COM, SEG and M together; 0 for the model as the chip
) (
    input  wire [29:0]                      word_i,   // as docs/bench-protocol.md lays it out
    input  wire [(PANEL > 0 ? PANEL-1 : 0):0] panel_i,
    output wire [7:0]                       answer_o,
    output wire [7:0]                       driven_o
);
  /* verilator lint_off WIDTH */
  /* verilator lint_off UNUSED */
  /* verilator lint_off BLKSEQ */
  integer number = 0;  // which instance this is, to the shim
  reg [15:0] drive = 16'd0;
  assign {driven_o, answer_o} = drive;

`ifdef VERILATOR
  // Version 5.006 would scale the delay below by the `timescale of a module that this was inlined into.
  /* verilator no_inline_module */
  import "DPI-C" context function int comseg_open(input string chip, glass, config_file, input real vdd,
                                                  input int hertz, pin_bits, panel_bits);
  import "DPI-C" function int comseg_step(input int handle, pins, output longint delay);
  import "DPI-C" function void comseg_panel(input int handle, input bit [4095:0] panel);
  import "DPI-C" function void comseg_line(input int handle, line_number, output bit [1023:0] text);
  import "DPI-C" function void comseg_expect(input int handle, line_number, input bit [1023:0] text);
  import "DPI-C" function void comseg_end();

  longint delay;
  int     wakes = 0;
  int     wake = 0;

  initial number = comseg_open(CHIP, GLASS, CONFIG, VDD, OSC_HZ, BITS, PANEL);
  final comseg_end();

  always @(word_i or wake or number) begin
    drive <= comseg_step(number, word_i, delay);
    if (PANEL == 0 && delay != 0) begin
      wakes++;
      wake <= #(delay) wakes;
    end
  end

  if (PANEL > 0) begin : watched
    always @(panel_i or number) comseg_panel(number, panel_i);
  end
`else
  initial $comseg_open(number, CHIP, GLASS, CONFIG, VDD, OSC_HZ, BITS, PANEL, word_i, panel_i, drive);
`endif

  function [1023:0] line(input integer line_number);
    reg [1023:0] text;
    begin
`ifdef VERILATOR
      comseg_line(number, line_number, text);
`else
      $comseg_line(number, line_number, text);
`endif
      line = text;
    end
  endfunction

  task expect_line(input integer line_number, input [1023:0] text);
`ifdef VERILATOR
    comseg_expect(number, line_number, text);
`else
    $comseg_expect(number, line_number, text);
`endif
  endtask
endmodule
`ifdef VERILATOR
`end_keywords
`endif
