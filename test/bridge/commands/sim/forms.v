// One host that only writes, on buses of each form. It has no `timescale, and uses a word that SystemVerilog reserves.
module tb;
  reg rs = 0, e8 = 0, e4 = 0;
  reg [7:0] byte = 0;
  reg [3:0] nibble = 0;
  wire [7:0] half;
  assign half[7:4] = nibble;

  comseg_hd44780 on_reg (.rs(rs), .rw(1'b0), .e(e8), .db(byte));
  comseg_hd44780 on_tied (.rs(rs), .rw(), .e(e4), .db({nibble, 4'b0}));
  comseg_hd44780 on_wire (.rs(rs), .rw(1'b0), .e(e4), .db(half));
  wire [7:0] whole = byte;
  comseg_s6a0074 other (.rs_cs(rs), .rw_sid(1'b0), .e_sclk(e8), .db(whole));

  task pulse(input [3:0] value);
    begin
      nibble = value;
      #100 e4 = 1;
      #500 e4 = 0;
      #500;
    end
  endtask

  task send(input is_data, input [7:0] eight, input [7:0] four);
    begin
      {rs, byte} = {is_data, eight};
      #100 e8 = 1;
      #500 e8 = 0;
      pulse(four[7:4]);
      pulse(four[3:0]);
      #50_000.5;
    end
  endtask

  initial begin
    #40_000_000 pulse(2);
    #50_000 send(0, 8'h38, 8'h28);
    send(0, 8'h0C, 8'h0C);
    send(1, "A", "B");
    $finish;
  end
endmodule
