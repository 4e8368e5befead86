// The character generator and the 80-dot line latch.
// All 16 cells are looked up at the edge that starts the line, so CGROM has 16 read ports. Their
// registers are part of the latch, with nothing in front of them, so that CGROM maps to block RAM.
module s6a0093_line_latch #(
    parameter integer ST7093    = 0,
    parameter         FONT_FILE = "../fonts/latin.hex"
) (
    input  wire         clk_i,
    input  wire         load_i,
    input  wire         icon_line_i,
    input  wire [1:0]   ddram_line_i,
    input  wire [2:0]   glyph_row_i,
    input  wire         upper_copy_i,
    input  wire [127:0] codes_i,
    input  wire [39:0]  patterns_i,
    input  wire [79:0]  icons_i,
    input  wire         display_on_i,
    input  wire         cgram_on_i,
    input  wire         mirror_i,
    input  wire         cursor_on_i,
    input  wire         blink_on_i,
    input  wire         blink_phase_i,
    input  wire [6:0]   ac_i,
    input  wire         ac_in_icons_i,
    output reg  [79:0]  lit_o           // SEG1 lowest
);

  // CGRAM takes codes 00h to 07h, and on the ST7093 08h to 0Fh too (its Table 5).
  localparam [7:0] ROM_CODE_BITS = ST7093 != 0 ? 8'hF0 : 8'hF8;

  (* rom_style = "block" *) reg [4:0] cgrom[0:2047];
  initial $readmemh(FONT_FILE, cgrom);

  // Rows of dots hold 5 bits a cell as the memories do: first cell lowest, its bit 4 leftmost.
  reg [79:0] rom_dots_q;
  reg [79:0] ram_dots_q;  // from CGRAM or ICONRAM
  reg [79:0] from_ram_q;
  reg [79:0] invert_q;
  reg        solid_q;     // the cursor lights its dots, rather than inverting them
  reg        mirror_q;

  // Unrolled, because Icarus is slow at loops.
  function [19:0] four_glyphs(input [31:0] codes);
    four_glyphs = {cgrom[{codes[31:24], glyph_row_i}], cgrom[{codes[23:16], glyph_row_i}],
                   cgrom[{codes[15:8], glyph_row_i}], cgrom[{codes[7:0], glyph_row_i}]};
  endfunction

  function [4:0] pattern(input [2:0] number);
    case (number)
      3'd0: pattern = patterns_i[4:0];
      3'd1: pattern = patterns_i[9:5];
      3'd2: pattern = patterns_i[14:10];
      3'd3: pattern = patterns_i[19:15];
      3'd4: pattern = patterns_i[24:20];
      3'd5: pattern = patterns_i[29:25];
      3'd6: pattern = patterns_i[34:30];
      3'd7: pattern = patterns_i[39:35];
    endcase
  endfunction

  // The cursor inverts the cell's eighth row; a blinking one inverts all of it, every other phase.
  wire ac_on_line = icon_line_i ? ac_in_icons_i && !ac_i[4]
                                : !ac_in_icons_i && ac_i[6:4] == {1'b0, ddram_line_i};
  wire cursor_row = blink_on_i ? blink_phase_i : !icon_line_i && glyph_row_i == 3'd7;

  integer i;

  always @(posedge clk_i) begin
    if (load_i) begin
      mirror_q   <= mirror_i;
      solid_q    <= upper_copy_i && !blink_on_i;
      rom_dots_q <= {four_glyphs(codes_i[127:96]), four_glyphs(codes_i[95:64]),
                     four_glyphs(codes_i[63:32]), four_glyphs(codes_i[31:0])};

      invert_q <= 80'd0;
      if (display_on_i && cursor_on_i && ac_on_line && cursor_row) begin
        for (i = 0; i < 16; i = i + 1) if (ac_i[3:0] == i[3:0]) invert_q[5*i+:5] <= 5'h1F;
      end

      if (!display_on_i || icon_line_i) begin
        from_ram_q <= ~80'd0;
        ram_dots_q <= display_on_i ? icons_i : 80'd0;
      end else begin
        from_ram_q <= 80'd0;
        ram_dots_q <= 80'd0;
        if (cgram_on_i) begin
          for (i = 0; i < 16; i = i + 1) begin
            if (|(codes_i[8*i+:8] & ROM_CODE_BITS) == 1'b0) begin
              from_ram_q[5*i+:5] <= 5'h1F;
              ram_dots_q[5*i+:5] <= pattern(codes_i[8*i+:3]);
            end
          end
        end
      end
    end
  end

  localparam [79:0] BIT0 = {16{5'b00001}};

  reg [79:0] dots;

  always @* begin
    dots = rom_dots_q & ~from_ram_q | ram_dots_q;
    dots = solid_q ? dots | invert_q : dots & ~invert_q | ~dots & invert_q;  // Icarus works out ^ a bit at a time

    // Table 8: DIRS = 0 needs each cell turned round, and DIRS = 1 the order of the cells.
    if (mirror_q) begin
      lit_o = {dots[4:0], dots[9:5], dots[14:10], dots[19:15], dots[24:20], dots[29:25],
               dots[34:30], dots[39:35], dots[44:40], dots[49:45], dots[54:50], dots[59:55],
               dots[64:60], dots[69:65], dots[74:70], dots[79:75]};
    end else begin
      lit_o = {dots[75:0], 4'd0} & BIT0 << 4 | {dots[77:0], 2'd0} & BIT0 << 3 | dots & BIT0 << 2
            | {2'd0, dots[79:2]} & BIT0 << 1 | {4'd0, dots[79:4]} & BIT0;
    end
  end

endmodule
