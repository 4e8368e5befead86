// The S6A0093 with exactly the datasheet's pads: no oscillator pin, a port for each pad, and supplies.
// A plusarg plants a fault.
`timescale 1ns/1ps
module real_chip (
    inout VDD, VSS,
    input CK, RESETB, CSB, RS, RW_WR, E_RD, PS, MI, IF, DIRS,
    inout DB0, DB1, DB2, DB3, DB4, DB5, DB6, DB7,
    output [2:0]
      COM1, COM2, COM3, COM4, COM5, COM6, COM7, COM8, COM9, COM10, COM11, COM12, COM13, COM14, COM15, COM16, COM17,
      COM18, COM19, COM20, COM21, COM22, COM23, COM24, COMI1, COMI2, SEG1, SEG2, SEG3, SEG4, SEG5, SEG6, SEG7, SEG8,
      SEG9, SEG10, SEG11, SEG12, SEG13, SEG14, SEG15, SEG16, SEG17, SEG18, SEG19, SEG20, SEG21, SEG22, SEG23, SEG24,
      SEG25, SEG26, SEG27, SEG28, SEG29, SEG30, SEG31, SEG32, SEG33, SEG34, SEG35, SEG36, SEG37, SEG38, SEG39,
      SEG40, SEG41, SEG42, SEG43, SEG44, SEG45, SEG46, SEG47, SEG48, SEG49, SEG50, SEG51, SEG52, SEG53, SEG54,
      SEG55, SEG56, SEG57, SEG58, SEG59, SEG60, SEG61, SEG62, SEG63, SEG64, SEG65, SEG66, SEG67, SEG68, SEG69,
      SEG70, SEG71, SEG72, SEG73, SEG74, SEG75, SEG76, SEG77, SEG78, SEG79, SEG80
);
  reg long_line, swapped_pads;
  initial long_line = $test$plusargs("long_line");
  initial swapped_pads = $test$plusargs("swapped_pads");

  wire powered = VDD && !VSS && !glbl.GSR;
  wire phase;
  rc_oscillator u_osc (.on(core.os), .fast(core.three_lines), .clk(phase));

  // The fault drops one clock in 17, so a line lasts 17 of the oscillator's.
  integer count = 0;
  always @(negedge phase) count <= (count + 1) % 17;

  wire [77:0]  scan;
  wire [239:0] dots;
  s6a0093 #(.FONT_FILE(`FONT)) core (
      .ck_i(CK), .osc_i(phase && !(long_line && count == 0)), .resetb_ni(RESETB && powered), .csb_ni(CSB), .rs_i(RS),
      .rw_wr_i(RW_WR), .e_rd_i(E_RD), .ps_i(PS), .mi_i(MI), .ifsel_i(IF), .dirs_i(DIRS),
      .db_io({DB7, DB6, DB5, DB4, DB3, DB2, DB1, DB0}), .com_o(scan), .seg_o(dots));

  assign {
      COMI2, COMI1, COM24, COM23, COM22, COM21, COM20, COM19, COM18, COM17, COM16, COM15, COM14, COM13, COM12,
      COM11, COM10, COM9, COM8, COM7, COM6, COM5, COM4, COM3, COM2, COM1
  } = swapped_pads ? {scan[77:6], scan[2:0], scan[5:3]} : scan;
  assign {
      SEG80, SEG79, SEG78, SEG77, SEG76, SEG75, SEG74, SEG73, SEG72, SEG71, SEG70, SEG69, SEG68, SEG67, SEG66,
      SEG65, SEG64, SEG63, SEG62, SEG61, SEG60, SEG59, SEG58, SEG57, SEG56, SEG55, SEG54, SEG53, SEG52, SEG51,
      SEG50, SEG49, SEG48, SEG47, SEG46, SEG45, SEG44, SEG43, SEG42, SEG41, SEG40, SEG39, SEG38, SEG37, SEG36,
      SEG35, SEG34, SEG33, SEG32, SEG31, SEG30, SEG29, SEG28, SEG27, SEG26, SEG25, SEG24, SEG23, SEG22, SEG21,
      SEG20, SEG19, SEG18, SEG17, SEG16, SEG15, SEG14, SEG13, SEG12, SEG11, SEG10, SEG9, SEG8, SEG7, SEG6, SEG5,
      SEG4, SEG3, SEG2, SEG1
  } = dots;

  initial if ($test$plusargs("dump")) begin
    $dumpfile("ports.vcd");
    $dumpvars(1, real_chip, u_osc.clk);
  end
endmodule
