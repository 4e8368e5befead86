// A 4-bit host that polls, and that +do=NAME gives one fault, so that one build serves every test.
`timescale 1ns / 1ns
`default_nettype none
module host_tb;
  reg [8*16-1:0] fault = "";
  reg rs, rw, e, holding = 0;
  reg [3:0] nibble = 0;
  reg [7:0] got;
  wire [3:0] high = !rw || holding ? nibble : 4'bz;
  wire [3:0] unconnected;
  integer polls;

  comseg_hd44780 lcd (.rs(rs), .rw(rw), .e(e), .db({high, unconnected}));

  task strobe(input is_read, input is_data, input [3:0] value, input integer width);
    begin
      {rw, rs, nibble} = {is_read, is_data, value};
      #100 e = 1;
      #(width) got = {got[3:0], high};
      e = 0;
      #600;
    end
  endtask

  task transfer(input is_read, input is_data, input [7:0] value);
    begin
      strobe(is_read, is_data, value[7:4], 300);
      strobe(is_read, is_data, value[3:0], 300);
    end
  endtask

  task poll;
    begin
      got = 8'h80;
      for (polls = 0; got[7]; polls = polls + 1) transfer(1, 0, 0);
    end
  endtask

  task send(input is_data, input [7:0] value);
    begin
      transfer(0, is_data, value);
      poll;
    end
  endtask

  time began;
  initial begin
    if ($value$plusargs("do=%s", fault)) $display("doing %0s", fault);
    if ($test$plusargs("dump")) begin
      $dumpfile("host.vcd");
      $dumpvars(1, host_tb);
    end
    #1000 {rs, rw, e} = 0;
    if (fault == "nothing") $finish;
    if (fault == "early") #1_000_000 strobe(0, 0, 3, 300);
    #15_000_000 strobe(0, 0, 3, 300);
    #4_100_000 strobe(0, 0, 3, 300);
    #100_000 strobe(0, 0, 3, 300);
    #40_000 strobe(0, 0, 2, 300);
    poll;
    send(0, 8'h28);
    send(0, 8'h0C);
    transfer(0, 0, 8'h01);
    began = $time;
    if (fault == "no-wait") #100_000 transfer(0, 0, 8'h06);
    poll;
    $display("Clear took %0d us", ($time - began) / 1000);
    send(1, "O");
    strobe(0, 1, 4'h4, fault == "short-e" ? 100 : 300);
    strobe(0, 1, 4'hB, 300);
    poll;
    #5000 poll;
    $display("AC is %h", got);
    send(0, 8'h80);
    transfer(1, 1, 0);
    $display("DDRAM has %s", got);

    // E stays high until the flag falls.
    began = $time;
    {rw, rs} = 2'b10;
    #100 e = 1;
    #300 wait (!high[3]);
    $display("the read took %0d us", ($time - began + 600) / 1000);
    e = 0;
    #600 strobe(1, 0, 0, 300);

    if (fault == "contention") begin
      holding = 1;
      #10_000 transfer(1, 0, 8'h66);
      holding = 0;
    end
    if (fault == "slip") begin
      strobe(0, 0, 4'h4, 300);
      #50_000 transfer(0, 1, "!");
      #50_000;
    end
    #1000 lcd.expect_line(1, fault == "text" ? "KO" : fault == "slip" ? lcd.line(1) : "OK");
    $display("line 1 is <%0s>", lcd.line(1));
    if (fault == "line-3") $display("%0s", lcd.line(3));
    if (fault == "error") $error("the bench's own check");
    if (fault == "fatal") $fatal(1, "the bench's own check");
    if (fault == "stop") $stop;
    while (fault == "endless") #10 polls = polls + 1;
    while (fault == "hang") if ($random == 1) $display("still looping");
    $finish;
  end
endmodule
