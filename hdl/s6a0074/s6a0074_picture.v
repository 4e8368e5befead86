// The memories, and the line latch that is loaded from them as each line starts.
//
// A whole line is fetched in one clock. DDRAM is 20 columns of four cells, and neighbours on the
// glass are in different columns, so each column is read once, through a CGROM port of its own.
// Those ports are synchronous, to suit block RAM, so the latch holds their outputs untouched
// beside masks for everything else. s6a0074_segments combines the two.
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

    input  wire        line_clk_i,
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
    output wire [79:0] lit_o             // SEG80 to SEG1
);

  localparam [7:0] SPACE = 8'h20;

  // Left to choose, Yosys prices this as logic for one port, not for 20.
  (* rom_style = "block" *)
  reg [4:0]  cgrom  [0:2047];
  reg [7:0]  cgram  [0:63];
  reg [7:0]  segram [0:15];
  reg [7:0]  ddram  [0:79];
  reg [79:0] written_q;      // a cell not written since Clear holds a space

  initial $readmemh(FONT_FILE, cgrom);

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
      if (in_ddram_i) ddram[cell_i] <= byte_i;
    end
  end

  assign byte_o = in_cgram_i ? cgram[ac_i]
                : in_segram_i ? segram[ac_i[3:0]]
                : in_ddram_i && written_q[cell_i] ? ddram[cell_i] : SPACE;

  // The dots of a CGRAM or SEGRAM byte: B1 blinks them all, and B0 the leftmost (Tables 4 and 5).
  function [5:0] user_dots(input [7:0] pattern);
    if (!(blink_dots_i && phase_i)) user_dots = pattern[5:0];
    else user_dots = pattern[5:0] & ~({6{pattern[7]}} | {pattern[6], pattern[6] & ~wide_i, 4'd0});
  endfunction

  // {the first cell on the glass, dots to skip in the ring of 20 columns} for a group of COM pins.
  function [13:0] window(input [1:0] group);
    reg [5:0] scroll, column;
    reg [3:0] i, whole_cells;
    reg [1:0] quarter;
    reg [6:0] skip;
    begin
      // Whole cells of scroll, by counting the multiples of the font width that it reaches.
      scroll      = scroll_groups_i[group] ? scroll_i : 6'd0;
      whole_cells = 4'd0;
      if (scroll != 6'd0)
        for (i = 4'd1; i < 4'd10; i = i + 4'd1)
          if (scroll >= (wide_i ? 6'd6 * i : 6'd5 * i)) whole_cells = i;

      // With 1 or 2 lines, an odd group carries on from the one before.
      {column, quarter} = {1'b0, offsets_i[7*group+:7]};
      column = column + {2'd0, whole_cells};
      if (group[0] && !four_lines_i) column = column + (wide_i ? 6'd13 : 6'd16);
      if (column >= 6'd40) {column, quarter} = {column - 6'd40, quarter + 2'd2};
      else if (column >= 6'd20) {column, quarter} = {column - 6'd20, quarter + 2'd1};

      skip   = {2'd0, column[4:0]} - {3'd0, whole_cells};
      skip   = (wide_i ? skip << 1 : skip) + (skip << 2) + {1'b0, scroll};
      window = {column[4:0], quarter, skip};
    end
  endfunction

  // {CGROM dots, which columns show them, dots to invert, dots to skip}, with column 0 highest.
  function [246:0] fetch(input icons, input [1:0] group, input [2:0] row);
    reg [4:0] column, i;
    reg [1:0] quarter, wrap, first, second, part;
    reg [6:0] skip;
    reg [3:0] written;
    reg [7:0] code;
    reg [5:0] dots;
    reg [63:0] user_rows;
    reg [99:0] rom_dots;
    reg [19:0] from_rom;
    reg [119:0] invert;
    reg rom, cursor_fills, cursor_inverts;
    begin
      {column, quarter, skip} = window(group);

      // Columns before the first cell's come from the line's next quarter.
      wrap   = {one_line_i, !four_lines_i};
      first  = group & ~wrap | quarter & wrap;
      second = group & ~wrap | quarter + 2'd1 & wrap;

      user_rows = {cgram[{3'd7, row}], cgram[{3'd6, row}], cgram[{3'd5, row}], cgram[{3'd4, row}],
                   cgram[{3'd3, row}], cgram[{3'd2, row}], cgram[{3'd1, row}], cgram[{3'd0, row}]};

      cursor_inverts = in_ddram_i && invert_cursor_i && phase_i;
      cursor_fills   = in_ddram_i && !invert_cursor_i && (cursor_i && &row || blink_i && phase_i);

      {rom_dots, from_rom, invert} = 240'd0;
      for (i = 5'd0; i < 5'd20; i = i + 5'd1) begin
        part    = i < column ? second : first;
        written = written_q[{i, 2'd0}+:4];
        code    = written[part] ? ddram[{i, part}] : SPACE;
        rom     = code >= 8'h10;
        dots    = rom ? 6'd0 : user_dots(user_rows[{code[2:0], 3'd0}+:8]);
        if ({i, part} == cell_i) begin
          if (cursor_fills) {rom, dots} = {1'b0, 6'h3F};
          if (cursor_inverts) dots = ~dots;
        end
        rom_dots = {rom_dots[94:0], cgrom[{code, row}]};
        from_rom = {from_rom[18:0], rom};
        invert   = {invert[113:0], dots};
      end
      if (reverse_i) invert = ~invert;

      if (icons) begin
        for (i = 5'd0; i < 5'd16; i = i + 5'd1)
          invert = {invert[113:24], user_dots(segram[i[3:0]]), 24'd0};
        {from_rom, skip} = 27'd0;
      end
      if (!display_i) {from_rom, invert} = 140'd0;
      fetch = {rom_dots, from_rom, invert, skip};
    end
  endfunction

  reg [246:0] latch_q;
  reg         wide_q, mirror_q;

  always @(posedge line_clk_i) begin
    latch_q            <= fetch(line_i[5], line_i[4:3], line_i[2:0]);
    {wide_q, mirror_q} <= {wide_i, mirror_i};
  end

  s6a0074_segments u_segments (
      .rom_dots_i(latch_q[246:147]), .from_rom_i(latch_q[146:127]), .invert_i(latch_q[126:7]),
      .skip_i(latch_q[6:0]), .wide_i(wide_q), .mirror_i(mirror_q), .lit_o(lit_o)
  );

endmodule
