// DDRAM, CGRAM, ICONRAM and EV behind the one address counter (S6A0093 Tables 12 and 13).
// The scan reads a whole line's worth at once, so these memories map to flip-flops.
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
    output wire [79:0]  icons_o
);

  localparam [6:0] EV_ADDRESS = 7'h10;

  reg [7:0] ddram[0:63];
  reg [4:0] cgram[0:63];
  reg [4:0] iconram[0:15];
  reg [4:0] ev_q;

  genvar i;
  generate
    for (i = 0; i < 16; i = i + 1) begin : g_cell
      assign codes_o[8*i+:8] = ddram[{line_i, i[3:0]}];
      assign icons_o[5*i+:5] = iconram[i];
    end
    for (i = 0; i < 8; i = i + 1) begin : g_pattern
      assign patterns_o[5*i+:5] = cgram[{i[2:0], row_i}];
    end
  endgenerate

  // Reset keeps the RAM.
  always @(posedge clk_i) begin
    if (write_i) begin
      if (ac_in_icons_o) begin
        if (!ac_o[4]) iconram[ac_o[3:0]] <= data_i[4:0];
      end else if (ac_o[6]) cgram[ac_o[5:0]] <= data_i[4:0];
      else ddram[ac_o[5:0]] <= data_i;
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
        if (ac_in_icons_o) data_o <= {3'd0, ac_o[4] ? ev_q : iconram[ac_o[3:0]]};
        else if (ac_o[6]) data_o <= {3'd0, cgram[ac_o[5:0]]};
        else data_o <= ddram[ac_o[5:0]];
      end
    end
  end

endmodule
