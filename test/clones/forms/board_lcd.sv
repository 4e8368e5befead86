// The S6A0093 as it might stand on an FPGA board: a board reset, a one-cycle enable divided from the board's clock,
// serial ports of their own, and arrays of one-hot levels. With OSC_PORT the chip clock comes in through a port.
// A plusarg plants a fault, and so does the macro FAULT where there can be no plusargs.
`ifndef FAULT
`define FAULT ""
`endif
module board_lcd import sizes::*; (
`ifdef OSC_PORT
    input  logic            osc,
`else
    input  logic            clk,
`endif
    input  logic            sys_rst_n,
    input  logic            lcd_res_n,
    input  logic            \ctl[0] , \ctl[1] ,  // chip select, and register select
    input  logic            strobes [1:2],
    input  logic            ps, spi_clk, spi_mosi,
    inout  wire  [7:0]      db,
    output wire  [BITS-1:0] com [COMS:1],
    output wire  [BITS-1:0] seg [SEGS],
    output real             contrast,
    output logic [7:0]      debug [2][2]
);
  logic deaf_reset, long_line, two_hot, serial_on_db;
  initial begin
    deaf_reset = $test$plusargs("deaf_reset");
    long_line = $test$plusargs("long_line");
    two_hot = $test$plusargs("two_hot") || `FAULT == "two_hot";
    serial_on_db = $test$plusargs("serial_on_db");
  end

  // Nothing works until the board's reset has come and gone. It needs an edge, as no clock samples it.
  logic was_reset = 1'b0;
  always @(negedge sys_rst_n) was_reset <= 1'b1;

`ifndef OSC_PORT
  logic       tick, osc = 1'b0;
  logic [2:0] count;
  logic [4:0] ticks;
  assign tick = count == 3'd4;
  always @(posedge clk) begin
    count <= tick || !sys_rst_n ? 3'd0 : count + 3'd1;
    if (!sys_rst_n) ticks <= 5'd0;
    else if (tick) ticks <= ticks == 5'd16 ? 5'd0 : ticks + 5'd1;
    osc <= tick && !(long_line && ticks == 5'd0);
  end
`endif

  // Traffic on the bus that is not in use makes the design deaf, so the test sees it.
  logic crosstalk = 1'b0;
  always @(posedge spi_clk) if (ps) crosstalk <= 1'b1;

  wire [7:0] pads;
  wire       reading = ps && !\ctl[0]  && strobes[1] && strobes[2];
  assign pads = reading ? 8'bz : ps || serial_on_db ? db : {spi_mosi, spi_clk, 6'd0};
  assign db = reading ? pads : 8'bz;

  wire [77:0]  com_levels;
  wire [239:0] seg_levels;
  s6a0093 #(.FONT_FILE(`FONT)) core (
      .ck_i(osc), .osc_i(osc), .resetb_ni(sys_rst_n && (lcd_res_n || deaf_reset)),
      .csb_ni(\ctl[0]  || crosstalk || !was_reset), .rs_i(\ctl[1] ), .rw_wr_i(strobes[1]), .e_rd_i(strobes[2]),
      .ps_i(ps), .mi_i(1'b1), .ifsel_i(1'b1), .dirs_i(1'b0), .db_io(pads), .com_o(com_levels), .seg_o(seg_levels));

  for (genvar pin = 0; pin < COMS; pin++) assign com[pin+1] = 6'd1 << com_levels[3*pin+:3];
  for (genvar pin = 0; pin < SEGS; pin++) assign seg[pin] = 6'd1 << seg_levels[3*pin+:3] | 6'(two_hot && pin == 7) << 4;

  // Icarus dumps an array only word by word, and then not beside a whole scope.
`ifdef __ICARUS__
  initial if ($test$plusargs("dump")) begin
    $dumpfile("ports.vcd");
`ifndef OSC_PORT
    $dumpvars(1, tick);
`endif
    $dumpvars(1, lcd_res_n, \ctl[0] , \ctl[1] , strobes[1], strobes[2], ps, spi_clk, spi_mosi, db);
  end
  for (genvar pin = 1; pin <= COMS; pin++) initial #0 if ($test$plusargs("dump")) $dumpvars(1, com[pin]);
  for (genvar pin = 0; pin < SEGS; pin++) initial #0 if ($test$plusargs("dump")) $dumpvars(1, seg[pin]);
`endif
endmodule
