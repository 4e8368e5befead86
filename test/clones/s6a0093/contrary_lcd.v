// A correct S6A0093 or ST7093 that departs from the reference wherever a rule is open.
// For simulation only. Each parameter's comment gives its legal range; a test may step outside it.
// Define PAD_DELAY (in ns; legal below tD and below 200) to make DB late to drive and to let go.
`timescale 1ns / 1ps
module contrary_lcd #(
    parameter SITRONIX      = 0,
    parameter FONT          = "../../../hdl/fonts/latin.hex",
    parameter LINE_CLOCKS_2 = 16,  // with 2 lines: 16, or on the ST7093 16 to 128
    parameter LINE_CLOCKS_3 = 16,  // with 3 lines: the same
    parameter RESTART_SLACK = 2,   // scan-start: clocks short of two frames plus two lines, 0 or more
    parameter START_ROW     = 11,  // scan-start: 0 to 16
    parameter START_M       = 0,   // scan-start: either
    parameter FLIP_ON_ICONS = 1,   // ac-drive: M flips before the icon line (1) or after it (0)
    parameter UPDATE_LAG    = 1,   // update-delay: lines on top of the frame latch, 0 to 2
    parameter BLINK_FRAMES  = 70,  // blink: 20 to 70
    parameter BLINK_ROW     = 5,   // blink: the row at which the phase flips, 0 to 16
    parameter DARK_PARKS    = 1,   // dark: park (1), or hold with no COM selected (0)
    parameter RESET_CLOCKS  = 15,  // dark: how long reset leaves the picture, 1 to 16
    parameter PARK_SLACK    = 1    // park-delay: clocks short of one line, 0 or more
) (
    input  wire         clk_ext, clk_rc, rst, cs, a0, rw, en, par, moto, wide, flip,
    input  wire [7:0]   d_in,
    output wire [7:0]   d_out, d_oe,
    output wire [47:0]  row,   // 2 bits a pin, for levels 0, 1, 4 and 5
    output wire [1:0]   icon,
    output wire [159:0] col    // 2 bits a pin, for levels 0, 2, 3 and 5
);

  // ---- Bus

  reg [1023:0] ram = {32{32'hC35A_0F96}};  // DDRAM and CGRAM, a byte an address
  reg [255:0]  icon_ram = {8{32'h1B0E_1509}};
  reg [7:0]    ac, out, shift, junk = 8'hA7;  // ac[7]: in the icon space
  reg [1:0]    dh, ls;
  reg          os = 0, ps = 0, n = 0, s, cg, c, b, d, is_read;
  integer      bits, events = 0;

  wire strobe = cs & (!par ? ~d_in[6] : moto ? en : ~(en & rw));
  wire [7:0] answer = a0 ? out : !SITRONIX ? junk : ac[7] ? {junk[2:0], ac[4:0]} : {junk[0], ac[6:0]};
  wire [7:0] enable = par && strobe && (moto ? rw : !en) ? (wide ? 8'hFF : 8'hF0) : 8'h00;

  assign d_out = wide ? answer : (bits == 0) == (SITRONIX != 0) ? answer : answer << 4;
`ifdef PAD_DELAY
  reg [7:0] late_enable = 0;
  always @(enable) late_enable <= #(`PAD_DELAY) enable;
  assign d_oe = late_enable;
`else
  assign d_oe = enable;
`endif

  task instruction(input [7:0] code);
    reg [3:0] scan_mode;
    reg       was_on;
    begin
      {scan_mode, was_on} = {os, ps, n, s, d};
      casez (code)
        8'b0000_0000, 8'b0001_11??, 8'b0010_0???: ;
        8'b0000_001?: {ac, out} = {8'h00, junk};
        8'b0000_10??: dh = code[1:0];
        8'b0000_11??: {os, ps} = code[1:0];
        8'b0001_0???: {n, s, cg} = code[2:0];
        8'b0001_10??: ls = code[1:0];
        8'b0010_1???: {c, b, d} = code[2:0];
        8'b010?_????: {ac, out} = {3'b100, code[4:0], junk};
        8'b1???_????: {ac, out} = {1'b0, code[6:0], junk};
        default:      {ls, dh, cg, out} = {junk[4:0], junk};  // undefined-code
      endcase
      if ({os, ps, n, s} != scan_mode || d && !was_on) events = events + 1;
    end
  endtask

  task data(input [7:0] value);
    begin
      if (!is_read) begin
        out = junk;
        if (ac[7]) icon_ram[8*ac[4:0]+:8] = value;
        else ram[8*ac[6:0]+:8] = value;
      end else begin
        out = ac[7] ? icon_ram[8*ac[4:0]+:8] : ram[8*ac[6:0]+:8];
        if (ac >= 8'h40) out[7:5] = junk[7:5];
      end
      if (!ac[7]) ac[6:0] = ac[6:0] + 7'd1;
      else if (!ac[4]) ac[3:0] = ac[3:0] + 4'd1;
      else if (is_read || ac[3:0] > 1) ac[4:0] = ac[4:0] + 5'd7;  // unused-bits
    end
  endtask

  always @(posedge strobe) is_read = par && (moto ? rw : !en);

  always @(negedge strobe or negedge cs or posedge rst) begin
    if (rst) begin
      {ac, dh, ls, os, ps, n, s, cg, c, b, d} = 0;
      icon_ram[8*16+:8] = 0;
      out    = junk;
      bits   = 0;
      events = events + 1;
    end else if (!cs) begin
      if (!par) bits = 0;
    end else begin
      shift = !par ? {shift[6:0], d_in[7]} : wide ? d_in : {shift[3:0], d_in[7:4]};
      bits  = (bits + (!par ? 1 : wide ? 8 : 4)) % 8;
      if (bits == 0) begin
        junk = junk * 8'd77 + 8'd51;
        if (a0) data(shift);
        else if (!is_read) instruction(shift);
      end
    end
  end

  // ---- Scan, on the falling edge

  localparam [209:0] PARKED = {210{1'b1}};
  localparam [209:0] BLANK  = {105{2'b10}};  // M = 0, no COM selected, every SEG dark
  localparam [209:0] DARK   = DARK_PARKS ? PARKED : BLANK;
  localparam         REGISTER_ROW = 3, RAM_ROW = 9;  // where each frame latch samples

  wire        clk = os ? clk_rc : clk_ext;
  wire        asleep = ps && !os;  // with OS = 1, power save leaves the scan running
  wire [31:0] line_clocks = n ? LINE_CLOCKS_3 : LINE_CLOCKS_2;
  wire [31:0] lines = n ? 25 : 17;

  reg [4:0] font[0:2047];
  reg [9:0] cell_codes[0:127];  // by M, DIRS and the cell's five dots
  integer   k, j;

  initial begin
    $readmemh(FONT, font);
    for (k = 0; k < 128; k = k + 1)
      for (j = 0; j < 5; j = j + 1) cell_codes[k][2*j+:2] = {~k[6], k[6] ^ k[k[5] ? j : 4 - j]};
  end

  reg [1151:0] ram_sampled, ram_shown;
  reg [16:0]   registers_sampled;
  reg [7:0]    ac_shown;
  reg [1:0]    dh_shown, ls_shown;
  reg          cg_shown, c_shown, b_shown, d_shown, flip_shown;
  reg [209:0]  pins = DARK;
  reg          m, inverted, starting, override = 0, override_seen = 0;
  integer      events_seen = 0, wait_clocks = 0, r, blink_count;

  task draw;
    reg [209:0] next;
    reg [127:0] codes;
    reg [4:0]   dots;
    reg [1:0]   line;
    reg [2:0]   y;
    reg         icons, tall, cursor;
    integer     x, top;
    begin
      icons = r == lines - 1;
      top   = dh_shown == 1 ? 0 : dh_shown == 2 && n ? 8 : 32;  // first row of the tall line
      tall  = r >= top && r < top + 16;
      x     = r < top ? r : tall ? top + (r - top) / 2 : r - 8;
      {line, y} = x[4:0] + {ls_shown, 3'd0};
      codes  = ram_shown[128*(icons ? 8 : {30'd0, line})+:128];
      cursor = c_shown && ac_shown[7:4] == (icons ? 4'd8 : {2'd0, line});

      next[209:160] = {25{~m, m}};
      next[160+2*(icons ? 24 : s ? lines - 2 - r : r)+:2] = {m, m};
      for (x = 0; x < 16; x = x + 1) begin
        if (icons) dots = codes[4:0];
        else if (cg_shown && codes[7:0] < (SITRONIX ? 16 : 8)) dots = ram_shown[512+8*{codes[2:0], y}+:5];
        else dots = font[{codes[7:0], y}];
        if (cursor && x[3:0] == ac_shown[3:0]) begin
          if (b_shown && inverted) dots = ~dots;
          // The underline covers the glyph, stays while blinking, and is never doubled.
          if (!icons && y == 7 && (!tall || r[0])) dots = 5'h1F;
        end
        next[10*(flip_shown ? 15 - x : x)+:10] = cell_codes[{m, flip_shown, dots}];
        codes = codes >> 8;
      end
      pins = next;
    end
  endtask

  task start_line;
    begin
      if (starting) begin
        r = START_ROW;
        m = START_M != 0;
      end else begin
        r = (r + 1) % lines;
        if (r == (FLIP_ON_ICONS ? lines - 1 : 0)) m = ~m;
      end

      if (starting || r == RAM_ROW) ram_sampled = {icon_ram[127:0], ram};
      if (starting || r == RAM_ROW + UPDATE_LAG) ram_shown = ram_sampled;
      if (starting || r == REGISTER_ROW) registers_sampled = {ac, dh, ls, cg, c, b, d, flip};
      if (starting || r == REGISTER_ROW + UPDATE_LAG)
        {ac_shown, dh_shown, ls_shown, cg_shown, c_shown, b_shown, d_shown, flip_shown} = registers_sampled;

      // Blinking starts half way through the inverted phase.
      if (starting || !(c_shown && b_shown)) begin
        inverted    = 1;
        blink_count = BLINK_FRAMES / 2;
      end else if (r == BLINK_ROW) begin
        blink_count = (blink_count + 1) % BLINK_FRAMES;
        if (blink_count == 0) inverted = ~inverted;
      end

      if (d_shown) draw;
      else pins = DARK;
      starting    = 0;
      wait_clocks = line_clocks;
    end
  endtask

  always @(negedge clk) begin
    if (!rst && !asleep && events != 0) begin
      if (events != events_seen) begin
        events_seen   = events;
        override_seen = override;
        starting      = 1;
        pins          = BLANK;
        wait_clocks   = (2 * lines + 2) * line_clocks - RESTART_SLACK;
      end
      wait_clocks = wait_clocks - 1;
      if (wait_clocks == 0) start_line;
    end
  end

  // ---- Reset and sleep take the pins late, and keep them until the scan next restarts

  // By the shorter line, as N may change while the pins wait.
  localparam PARK_CLOCKS = (LINE_CLOCKS_2 < LINE_CLOCKS_3 ? LINE_CLOCKS_2 : LINE_CLOCKS_3) - PARK_SLACK;

  reg [209:0] override_pins = DARK;
  integer     reset_age = 0, sleep_age = 0;

  always @(negedge clk_rc) begin
    if (rst || asleep || reset_age != 0 || sleep_age != 0) begin
      reset_age = rst || reset_age != 0 && reset_age < RESET_CLOCKS ? reset_age + 1 : 0;
      sleep_age = asleep ? sleep_age + 1 : 0;
      if (reset_age == RESET_CLOCKS || sleep_age == PARK_CLOCKS) begin
        override_pins = asleep ? PARKED : DARK;
        override      = ~override_seen;
      end
    end
  end

  assign {icon, row, col} = override != override_seen ? override_pins : pins;

endmodule
