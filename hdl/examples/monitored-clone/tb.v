// The S6A0093 reference clone under a stimulus and a clock of the bench's own, with the model watching beside it.
// Run it in this folder with: comseg sim files.f
`timescale 1ns / 1ps
module tb;
  // About 40 kHz, and never the same twice running, as an RC oscillator is.
  reg     osc = 1'b0;
  integer ticks = 0;
  always begin
    #(12_000 + ticks * 37 % 1_000) osc = !osc;
    ticks = ticks + 1;
  end

  reg         resetb = 1'b0, csb = 1'b1, rs = 1'b0, rw = 1'b0, e = 1'b0;
  reg  [7:0]  written = 8'd0;
  wire [7:0]  db = rw ? 8'bz : written;
  wire [77:0]  com;
  wire [239:0] seg;

  s6a0093 #(.FONT_FILE("../../fonts/latin.hex")) clone (
      .osc_i(osc), .ck_i(1'b0), .resetb_ni(resetb), .csb_ni(csb), .rs_i(rs), .rw_wr_i(rw), .e_rd_i(e),
      .ps_i(1'b1), .mi_i(1'b1), .ifsel_i(1'b1), .dirs_i(1'b0), .db_io(db), .com_o(com), .seg_o(seg)
  );

  comseg_s6a0093_monitor watch (
      .osc(osc), .ck(1'b0), .resetb(resetb), .csb(csb), .rs(rs), .rw_wr(rw), .e_rd(e),
      .ps(1'b1), .mi(1'b1), .ifsel(1'b1), .dirs(1'b0), .db(db), .com(com), .seg(seg), .m(1'b0)
  );

  task transfer(input is_read, input is_data, input [7:0] value);
    begin
      {csb, rw, rs, written} = {1'b0, is_read, is_data, value};
      #100 e = 1'b1;
      #500 e = 1'b0;
      #400 csb = 1'b1;
    end
  endtask

  task command(input [7:0] value);
    transfer(1'b0, 1'b0, value);
  endtask

  task print(input [8*16-1:0] text);
    integer place;
    for (place = 15; place >= 0; place = place - 1) transfer(1'b0, 1'b1, text[8*place+:8]);
  endtask

  initial begin
    #1_000_000 resetb = 1'b1;
    #100_000 command(8'h0E);  // oscillator on
    command(8'h27);           // supplies on
    command(8'h40);           // RAM powers up unknown, so clear the icons too
    print(128'd0);
    command(8'h80);
    print("Your own bench, ");
    print("every edge      ");
    command(8'h80);
    repeat (3) transfer(1'b1, 1'b1, 8'd0);
    repeat (20) #1_000_000;
    command(8'h29);           // display on
    repeat (100) #1_000_000;
    watch.expect_line(1, "Your own bench,");
    $finish;
  end
endmodule
