// An oscillator that stops while it is off, takes 300 us to start, and has an uneven duty.
// +percent=N sets its rate, as a share of 27.2 kHz or, while `fast`, of 40 kHz. +dead and +dies stop it for good.
`timescale 1ns/1ps
module rc_oscillator (input on, input fast, output reg clk);
  integer percent, period;
  reg     dead, dies;

  initial begin
    clk = 1'b0;
    dead = $test$plusargs("dead");
    dies = $test$plusargs("dies");
    if (!$value$plusargs("percent=%d", percent)) percent = 100;
    while (!dead && !(dies && $time > 32000000)) begin
      wait (on);
      #300000;
      while (on && !(dies && $time > 32000000)) begin
        period = (fast ? 25000 : 36765) * 100 / percent;
        #(period - period / 3) clk = 1'b1;
        #(period / 3) clk = 1'b0;
      end
    end
  end
endmodule
