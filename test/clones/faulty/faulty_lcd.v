// The S6A0093 reference clone behind a saboteur. A script picks the fault with `deselected cmd NN` on the 6800 bus,
// which the chip itself ignores, so that one build serves every fault. Faults that need a moment come 3,000 clocks later.
`timescale 1ns / 1fs
module faulty_lcd (
    input  wire         osc,
    input  wire         resetb,
    input  wire         csb,
    input  wire         rs,
    input  wire         rw_wr,
    input  wire         e_rd,
    inout  wire [7:0]   db,
    output wire [77:0]  com,
    output wire [239:0] seg
);
  localparam [7:0] STUCK = 1, ALL_X = 2, ALL_Z = 3, STOPS = 4, SLIPS = 5, ONE_DOT = 6, ONE_COM = 7, DRIVES = 8,
                   DRIVES_ZEROS_IN_WRITES = 9, LINGERS = 10, BAD_LEVEL = 11, FINISHES = 12, HALTS = 13, LOOPS = 14;

  reg [7:0] fault = 0;
  always @(negedge e_rd) if (csb && !rw_wr) fault <= db;

  integer clocks = 0;
  always @(negedge osc) if (fault != 0) clocks <= clocks + 1;
  wire now = clocks == 3000;
  wire one_edge = now && osc;
  wire gated = osc && !(fault == STOPS && clocks >= 3000) && !(fault == SLIPS && now);

  wire [77:0]  good_com;
  wire [239:0] good_seg;
  s6a0093 #(.FONT_FILE("../../../hdl/fonts/latin.hex")) chip (
      .ck_i(gated), .osc_i(gated), .resetb_ni(resetb), .csb_ni(csb), .rs_i(rs), .rw_wr_i(rw_wr), .e_rd_i(e_rd),
      .ps_i(1'b1), .mi_i(1'b1), .ifsel_i(1'b1), .dirs_i(1'b0), .db_io(db), .com_o(good_com), .seg_o(good_seg)
  );

  // Lit and dark are 0 and 2, or 5 and 3.
  wire [2:0] seg41 = good_seg[122:120];
  wire [2:0] other_dot = seg41[0] ? seg41 ^ 3'd6 : seg41 ^ 3'd2;
  wire [2:0] bad_seg41 = fault == ONE_DOT && one_edge ? other_dot : fault == BAD_LEVEL ? 3'd1 : seg41;
  wire [2:0] bad_com1 = fault == ONE_COM && one_edge ? 3'd2 : good_com[2:0];
  assign com = fault == ALL_Z ? 78'bz : fault == STUCK ? 78'd0 : fault == ALL_X ? 78'bx : {good_com[77:3], bad_com1};
  assign seg = fault == ALL_Z ? 240'bz : fault == STUCK ? 240'd0 : fault == ALL_X ? 240'bx :
               {good_seg[239:123], bad_seg41, good_seg[119:0]};

  reg lingering = 0;
  always @(negedge e_rd)
    if (fault == LINGERS && rw_wr && !csb) begin
      lingering = 1;
      #220 lingering = 0;
    end
  wire drives = (fault == DRIVES && one_edge) || (fault == DRIVES_ZEROS_IN_WRITES && e_rd && !rw_wr) || lingering;
  assign db = drives ? 8'h00 : 8'bz;

  always @(posedge now) begin
    if (fault == FINISHES) $finish;
    if (fault == HALTS) $stop;
    while (fault == LOOPS) if ($random == 1) $display("still looping");
  end
endmodule
