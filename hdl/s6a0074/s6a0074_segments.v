// Lays the line latch out on the SEG pins. Every input changes only as a line starts.
// The 20 columns form a ring, with column 0 and each column's leftmost dot highest.
module s6a0074_segments (
    input  wire [99:0]  rom_dots_i,
    input  wire [19:0]  from_rom_i,  // columns that show rom_dots_i
    input  wire [119:0] invert_i,    // 6 dots a column, laid over them
    input  wire [6:0]   skip_i,      // dots of the ring before the glass starts
    input  wire         wide_i,
    input  wire         mirror_i,
    output reg  [79:0]  lit_o        // SEG80 to SEG1
);

  reg [119:0] ring;
  reg [198:0] rings;
  reg [79:0]  dots;
  reg [4:0]   glyph;
  integer i;

  always @* begin
    ring = invert_i;
    for (i = 0; i < 20; i = i + 1) begin
      glyph = from_rom_i[i] ? rom_dots_i[5*i+:5] ^ invert_i[6*i+:5] : invert_i[6*i+:5];
      if (wide_i) ring[6*i+:5] = glyph;
      else ring[5*i+:5] = glyph;
    end

    rings = wide_i ? {ring, ring[119:41]} : {ring[99:0], ring[99:1]};
    rings = rings << skip_i;
    dots  = rings[198:119];

    // SEG1 is the leftmost dot, or with BID the rightmost. SEG79 and SEG80 are dark with 6 dots.
    lit_o = wide_i ? dots >> 2 : dots;
    if (!mirror_i)
      for (i = 0; i < 80; i = i + 8)
        lit_o = {lit_o[71:0], dots[i], dots[i+1], dots[i+2], dots[i+3], dots[i+4], dots[i+5],
                 dots[i+6], dots[i+7]};
    if (wide_i) lit_o[79:78] = 2'd0;
  end

endmodule
