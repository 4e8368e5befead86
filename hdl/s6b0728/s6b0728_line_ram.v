// The scan's copy of the display RAM. The host writes a byte down one column, across 8 lines, and
// the scan reads all 132 columns of one line, each at a single clock edge (Figure 9).
//
// To need only one port for each, a line is cut into 8 groups of 17 columns, and group g of line l
// lives in bank (g + l) mod 8. A byte then has one bit in every bank, and a line one word.
module s6b0728_line_ram (
    input  wire         write_clk_i,
    input  wire         write_i,
    input  wire [3:0]   page_i,
    input  wire [7:0]   column_i,
    input  wire [7:0]   byte_i,
    input  wire         read_clk_i,
    input  wire         read_i,
    input  wire [6:0]   line_i,
    output reg  [135:0] banks_o,  // the display data latch: the line, rotated left by skew_o groups
    output reg  [2:0]   skew_o
);

  reg [16:0] bank0[0:127], bank1[0:127], bank2[0:127], bank3[0:127];
  reg [16:0] bank4[0:127], bank5[0:127], bank6[0:127], bank7[0:127];

  // Column 17g + p is g in both hex digits, plus p: a low digit below the high one has carried.
  wire       carried = column_i[3:0] < column_i[7:4];
  wire [2:0] group = column_i[6:4] - {2'd0, carried};
  wire [4:0] place = column_i[4:0] - {group[0], 1'b0, group};

  // The bit of the byte, and so the line of the page, that each bank takes.
  wire [2:0] bit0 = 3'd0 - group, bit1 = 3'd1 - group, bit2 = 3'd2 - group, bit3 = 3'd3 - group;
  wire [2:0] bit4 = 3'd4 - group, bit5 = 3'd5 - group, bit6 = 3'd6 - group, bit7 = 3'd7 - group;

  // Spelled out, not generated, so that a simulator wakes one process an edge instead of eight.
  always @(posedge write_clk_i) begin
    if (write_i) begin
      bank0[{page_i, bit0}][place] <= byte_i[bit0];
      bank1[{page_i, bit1}][place] <= byte_i[bit1];
      bank2[{page_i, bit2}][place] <= byte_i[bit2];
      bank3[{page_i, bit3}][place] <= byte_i[bit3];
      bank4[{page_i, bit4}][place] <= byte_i[bit4];
      bank5[{page_i, bit5}][place] <= byte_i[bit5];
      bank6[{page_i, bit6}][place] <= byte_i[bit6];
      bank7[{page_i, bit7}][place] <= byte_i[bit7];
    end
  end

  always @(posedge read_clk_i) begin
    if (read_i) begin
      banks_o <= {bank7[line_i], bank6[line_i], bank5[line_i], bank4[line_i],
                  bank3[line_i], bank2[line_i], bank1[line_i], bank0[line_i]};
      skew_o  <= line_i[2:0];
    end
  end

endmodule
