// A second top-level module, as vendors' cell libraries have.
`timescale 1ns/1ps
module glbl;
  reg GSR = 1'b1;
  initial #100 GSR = 1'b0;
endmodule
