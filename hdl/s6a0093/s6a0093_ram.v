// DDRAM, CGRAM, ICONRAM and EV behind the one address counter (S6A0093 Tables 12 and 13).
// A word holds all that one line of the scan needs, so the scan reads it in a single step.
module s6a0093_ram (
    // Bus side
    input  wire         clk_i,
    input  wire         rst_ni,
    input  wire         instruction_i,
    input  wire         write_i,
    input  wire         read_i,
    input  wire [7:0]   data_i,
    output reg  [7:0]   data_o,         // the output register: what the previous read fetched
    output reg  [6:0]   ac_o,
    output reg          ac_in_icons_o,
    // Scan side; the first cell or pattern is in the lowest bits
    input  wire [1:0]   line_i,
    input  wire [2:0]   row_i,
    output wire [127:0] codes_o,        // the 16 codes of a DDRAM line
    output wire [39:0]  patterns_o,     // one row of the 8 CGRAM patterns
    output reg  [79:0]  icons_o
);

  localparam [6:0] EV_ADDRESS = 7'h10;

  reg [127:0] ddram[0:3];
  reg [39:0]  cgram[0:7];
  reg [4:0]   ev_q;

  assign codes_o    = ddram[line_i];
  assign patterns_o = cgram[row_i];

  integer i;

  // Reset keeps the RAM.
  always @(posedge clk_i) begin
    if (write_i) begin
      if (ac_in_icons_o) begin
        for (i = 0; i < 16; i = i + 1) if (ac_o[4:0] == i[4:0]) icons_o[5*i+:5] <= data_i[4:0];
      end else if (ac_o[6]) cgram[ac_o[2:0]][5*ac_o[5:3]+:5] <= data_i[4:0];
      else ddram[ac_o[5:4]][8*ac_o[3:0]+:8] <= data_i;
    end
  end

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      ac_o          <= 7'd0;
      ac_in_icons_o <= 1'b0;
      ev_q          <= 5'd0;
      data_o        <= 8'd0;
    end else if (instruction_i) begin
      casez (data_i)
        8'b0000_001?: {ac_in_icons_o, ac_o} <= 8'd0;
        8'b010?_????: {ac_in_icons_o, ac_o} <= {3'b100, data_i[4:0]};
        8'b1???_????: {ac_in_icons_o, ac_o} <= {1'b0, data_i[6:0]};
        default: ;
      endcase
    end else if (write_i || read_i) begin
      // ICONRAM wraps from 0Fh to 00h, and AC stays put on the registers above it.
      if (!ac_in_icons_o) ac_o <= ac_o + 7'd1;
      else if (!ac_o[4]) ac_o[3:0] <= ac_o[3:0] + 4'd1;
      else if (write_i && ac_o == EV_ADDRESS) ev_q <= data_i[4:0];

      if (read_i) begin
        if (ac_in_icons_o) data_o <= {3'd0, ac_o[4] ? ev_q : icons_o[5*ac_o[3:0]+:5]};
        else if (ac_o[6]) data_o <= {3'd0, cgram[ac_o[2:0]][5*ac_o[5:3]+:5]};
        else data_o <= ddram[ac_o[5:4]][8*ac_o[3:0]+:8];
      end
    end
  end

endmodule
