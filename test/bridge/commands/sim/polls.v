// Plays strobes.txt to an HD44780, and prints what each read sees just before E falls.
// A line is a wait in ns, RS, R/W and DB in hex. Each strobe then takes 1 us, with E high from 100 to 600 ns.
`timescale 1ns / 1ns
module polls_tb;
  reg rs = 1'b0, rw = 1'b0, e = 1'b0;
  reg [7:0] out = 8'd0;
  wire [7:0] db = rw ? 8'bz : out;
  comseg_hd44780 lcd (.rs(rs), .rw(rw), .e(e), .db(db));

  integer file, pause, data, read, value;
  initial begin
    file = $fopen("strobes.txt", "r");
    while ($fscanf(file, "%d %d %d %h", pause, data, read, value) == 4) begin
      #(pause) {rs, rw, out} = {data[0], read[0], value[7:0]};
      #100 e = 1'b1;
      #500 if (rw && !rs) $display("status %h", db);
      e = 1'b0;
      #400;
    end
    $finish;
  end
endmodule
