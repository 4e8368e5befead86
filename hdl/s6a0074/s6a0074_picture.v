// The memories, and the 80-bit segment latch that is loaded from them as each line starts.
//
// A whole line is built in one clock, which two things keep small. DDRAM stores each character's
// glyph beside its code, so CGROM has one port, on the write side. And DDRAM is 20 columns of four
// cells: neighbours on the glass are in different columns, so each column is read once a line.
module s6a0074_picture #(
    parameter FONT_FILE = "../fonts/ks0074.hex"
) (
    input  wire        bus_clk_i,
    input  wire        rst_ni,
    input  wire        clear_i,
    input  wire        write_i,
    input  wire [7:0]  byte_i,
    input  wire        in_ddram_i,
    input  wire        in_cgram_i,
    input  wire        in_segram_i,
    input  wire [5:0]  ac_i,
    input  wire [6:0]  cell_i,           // AC as {column, quarter}
    output wire [7:0]  byte_o,           // the byte at AC

    input  wire        clk_i,
    input  wire        line_start_i,
    input  wire [5:0]  line_i,           // {icons, group, dot row}
    input  wire        phase_i,          // 1 in the second blink phase
    input  wire        display_i,
    input  wire        cursor_i,
    input  wire        blink_i,
    input  wire        invert_cursor_i,
    input  wire        blink_dots_i,
    input  wire        reverse_i,
    input  wire        mirror_i,
    input  wire        one_line_i,
    input  wire        four_lines_i,
    input  wire        wide_i,
    input  wire [27:0] offsets_i,        // {column, quarter} for each group
    input  wire [3:0]  scroll_groups_i,
    input  wire [5:0]  scroll_i,
    output reg  [79:0] lit_o             // SEG80 to SEG1
);

  localparam [7:0] SPACE = 8'h20;

  reg [4:0]  cgrom  [0:2047];
  reg [7:0]  cgram  [0:63];
  reg [7:0]  segram [0:15];
  reg [47:0] ddram  [0:79];  // {glyph with its top row lowest, code}
  reg [79:0] written_q;      // a cell not written since Clear holds a space

  initial $readmemh(FONT_FILE, cgrom);

  function [39:0] glyph(input [7:0] code);
    glyph = {cgrom[{code, 3'd7}], cgrom[{code, 3'd6}], cgrom[{code, 3'd5}], cgrom[{code, 3'd4}],
             cgrom[{code, 3'd3}], cgrom[{code, 3'd2}], cgrom[{code, 3'd1}], cgrom[{code, 3'd0}]};
  endfunction

  function [4:0] glyph_row(input [39:0] g, input [2:0] row);
    glyph_row = row[2] ? (row[1] ? (row[0] ? g[39:35] : g[34:30]) : row[0] ? g[29:25] : g[24:20])
                       : (row[1] ? (row[0] ? g[19:15] : g[14:10]) : row[0] ? g[9:5] : g[4:0]);
  endfunction

  always @(posedge bus_clk_i or negedge rst_ni) begin
    if (!rst_ni) written_q <= 80'd0;
    else if (clear_i) written_q <= 80'd0;
    else if (write_i && in_ddram_i) written_q[cell_i] <= 1'b1;
  end

  // Reset selects DDRAM and holds written_q clear, so a write during reset leaves no trace.
  always @(posedge bus_clk_i) begin
    if (write_i) begin
      if (in_cgram_i) cgram[ac_i] <= byte_i;
      if (in_segram_i) segram[ac_i[3:0]] <= byte_i;
      if (in_ddram_i) ddram[cell_i] <= {glyph(byte_i), byte_i};
    end
  end

  assign byte_o = in_cgram_i ? cgram[ac_i]
                : in_segram_i ? segram[ac_i[3:0]]
                : in_ddram_i && written_q[cell_i] ? ddram[cell_i][7:0] : SPACE;

  // The dots of a CGRAM or SEGRAM byte: B1 blinks them all, and B0 the leftmost (Tables 4 and 5).
  function [5:0] user_dots(input [7:0] pattern);
    if (!(blink_dots_i && phase_i)) user_dots = pattern[5:0];
    else user_dots = pattern[5:0] & ~({6{pattern[7]}} | {pattern[6], pattern[6] & ~wide_i, 4'd0});
  endfunction

  function [5:0] with_cursor(input [5:0] dots, input [2:0] row);
    if (invert_cursor_i) with_cursor = phase_i ? ~dots : dots;
    else with_cursor = cursor_i && row == 3'd7 || blink_i && phase_i ? 6'h3F : dots;
  endfunction

  // Lines are built with the leftmost dot highest. The 6-dot font leaves the lowest two unused.
  function [79:0] icon_line(input wide);
    reg [5:0] dots;
    integer i;
    begin
      icon_line = 80'd0;
      for (i = 0; i < 16; i = i + 1) begin
        dots = user_dots(segram[i]);
        if (!wide) icon_line = {icon_line[74:0], dots[4:0]};
        else if (i < 13) icon_line = {icon_line[73:2], dots, 2'd0};
      end
    end
  endfunction

  function [79:0] text_line(input [1:0] group, input [2:0] row);
    reg [5:0] scroll, column, dots;
    reg [4:0] i;
    reg [3:0] whole_cells;
    reg [1:0] quarter, wrap, first, second, part;
    reg [6:0] skip;
    reg [4:0] space_row;
    reg [3:0] written;
    reg [47:0] entry;
    reg [63:0] user_rows;
    reg [99:0] narrow_ring;
    reg [119:0] wide_ring;
    reg [198:0] rings;
    begin
      // Whole cells of scroll, by counting the multiples of the font width that it reaches.
      scroll      = scroll_groups_i[group] ? scroll_i : 6'd0;
      whole_cells = 4'd0;
      if (scroll != 6'd0)
        for (i = 5'd1; i < 5'd10; i = i + 5'd1)
          if (scroll >= (wide_i ? 6'd6 * i : 6'd5 * i)) whole_cells = i[3:0];

      // The first cell on the glass. With 1 or 2 lines, an odd group carries on from the one before.
      {column, quarter} = {1'b0, offsets_i[7*group+:7]};
      column = column + {2'd0, whole_cells};
      if (group[0] && !four_lines_i) column = column + (wide_i ? 6'd13 : 6'd16);
      if (column >= 6'd40) {column, quarter} = {column - 6'd40, quarter + 2'd2};
      else if (column >= 6'd20) {column, quarter} = {column - 6'd20, quarter + 2'd1};

      // Columns before that cell's come from the line's next quarter.
      wrap   = {one_line_i, !four_lines_i};
      first  = group & ~wrap | quarter & wrap;
      second = group & ~wrap | quarter + 2'd1 & wrap;

      space_row = cgrom[{SPACE, row}];
      user_rows = {cgram[{3'd7, row}], cgram[{3'd6, row}], cgram[{3'd5, row}], cgram[{3'd4, row}],
                   cgram[{3'd3, row}], cgram[{3'd2, row}], cgram[{3'd1, row}], cgram[{3'd0, row}]};

      narrow_ring = 100'd0;
      wide_ring   = 120'd0;
      for (i = 5'd0; i < 5'd20; i = i + 5'd1) begin
        part    = i < column[4:0] ? second : first;
        written = written_q[{i, 2'd0}+:4];
        entry   = ddram[{i, part}];
        if (!written[part]) dots = {1'b0, space_row};
        else if (entry[7:0] < 8'h10) dots = user_dots(user_rows[{entry[2:0], 3'd0}+:8]);
        else dots = {1'b0, glyph_row(entry[47:8], row)};
        if ({i, part} == cell_i) if (in_ddram_i) dots = with_cursor(dots, row);
        if (wide_i) wide_ring = {wide_ring[113:0], dots};
        else narrow_ring = {narrow_ring[94:0], dots[4:0]};
      end

      // Rotate the ring of 20 cells to the first dot.
      skip  = {2'd0, column[4:0]} - {3'd0, whole_cells};
      skip  = (wide_i ? skip << 1 : skip) + (skip << 2) + {1'b0, scroll};
      rings = wide_i ? {wide_ring, wide_ring[119:41]} : {narrow_ring, narrow_ring[99:1]};
      rings = rings << skip;
      text_line = reverse_i ? ~rings[198:119] : rings[198:119];
    end
  endfunction

  // SEG1 is the leftmost dot, or with BID the rightmost. SEG79 and SEG80 are dark with 6 dots.
  function [79:0] on_pins(input [79:0] dots);
    integer i;
    begin
      on_pins = wide_i ? dots >> 2 : dots;
      if (!mirror_i) begin
        for (i = 0; i < 80; i = i + 8)
          on_pins = {on_pins[71:0], dots[i], dots[i+1], dots[i+2], dots[i+3], dots[i+4], dots[i+5],
                     dots[i+6], dots[i+7]};
      end
      if (wide_i) on_pins[79:78] = 2'd0;
    end
  endfunction

  always @(posedge clk_i) begin
    if (line_start_i) begin
      if (!display_i) lit_o <= 80'd0;
      else lit_o <= on_pins(line_i[5] ? icon_line(wide_i) : text_line(line_i[4:3], line_i[2:0]));
    end
  end

endmodule
