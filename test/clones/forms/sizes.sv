package sizes;
  localparam int COMS = 26;
  localparam int SEGS = 80;
  localparam int BITS = levels::COUNT;
endpackage
