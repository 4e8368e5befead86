package levels;
  localparam int COUNT = 6;
endpackage
