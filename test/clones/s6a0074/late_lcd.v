// A correct S6A0074 that makes a different choice from the reference clone for every open rule,
// mostly near the rule's bound. For simulation only. Each parameter says where it turns illegal.
module late_lcd #(
    parameter GLYPHS = "../../../hdl/fonts/ks0074.hex",
    parameter BUSY_LATE = 2,         // busy: clocks past the printed time. 3 is too many
    parameter RESET_BUSY = 8100,     // reset-busy: clocks, at most 8,100. The checker sees 8104
    parameter RESET_LAG = 2714,      // dark: clocks for which the scan ignores reset. The checker sees 2717
    parameter PARK_LATE = 0,         // park-delay: clocks past one line. 1 is too many
    parameter START_LATE = 2,        // scan-start: lines past two frames. 3 is too many
    parameter START_LINE = 11,       // scan-start: any row below 16
    parameter LATCH_LATE = 2,        // update-delay: lines past a frame between latches. 3 is too many
    parameter CURSOR_BLINK = 85000,  // blink: clocks a phase, 85,000 to 135,000; rounds up to lines
    parameter DOT_BLINK = 134400,    // the same for BE
    parameter DARK_HOLDS = 0         // dark: 0 parks, 1 holds COM. 2 also holds SEG, which is illegal
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        parallel,
    input  wire        extended,
    input  wire        a0,
    input  wire        rnw,
    input  wire        strobe,
    input  wire [7:0]  d_in,
    output wire [7:0]  d_out,
    output wire [7:0]  d_oe,
    output reg  [33:0] rows = 0,
    output reg  [79:0] columns = 0,
    output reg         m = 0
);

  localparam DDRAM = 0, CGRAM = 1, SEGRAM = 2;
  localparam [7:0] JUNK = 8'hA5;

  reg [4:0] font[0:2047];
  initial $readmemh(GLYPHS, font);

  // Flat vectors, so that the scan can copy them whole. DDRAM has a byte for every address.
  reg [1023:0] ddram;
  reg [511:0] cgram = {64{JUNK}};
  reg [127:0] segram = {16{JUNK}};
  reg [1:0] space;
  reg [6:0] ac;
  reg [7:0] dr;
  reg n, re, dh, rev, be, d, c, b, id, s, bid, fw, bw, nw, pd;
  reg [3:0] ds, hs;
  reg [5:0] sq;
  reg [27:0] shifts;

  wire [6:0] length = nw ? 7'd20 : n ? 7'd40 : 7'd80;
  wire [6:0] pitch = nw ? 7'h20 : n ? 7'h40 : 7'h00;

  // Transfers wait out their busy time, and only then take effect.

  wire [3:0] posted;
  wire [9:0] transfer;
  reg [3:0] taken = 0;
  reg [3:0] restarts = 0;
  integer remaining = 0;

  wire busy = posted != taken || remaining != 0;
  wire [6:0] padded_ac = ac | (space == CGRAM ? 7'h40 : space == SEGRAM ? 7'h70 : 7'h00);

  late_lcd_bus bus (
      .rst(rst), .parallel(parallel), .a0(a0), .rnw(rnw), .strobe(strobe), .d_in(d_in),
      .status({busy, busy ? ~ac : padded_ac}), .data(dr),
      .d_out(d_out), .d_oe(d_oe), .posted(posted), .transfer(transfer)
  );

  wire is_data = transfer[9], is_read = transfer[8];
  wire [7:0] op = transfer[7:0];
  wire re1 = re && extended;
  wire is_home = !is_data && (op == 1 || op[7:1] == 1 && !re1);
  // An instruction that changes FW takes the shorter of its two times.
  wire slow = fw && !(!is_data && re && op[7:2] == 2);

  task preload;
    dr = space == CGRAM ? cgram[8*ac[5:0]+:8] : space == SEGRAM ? segram[8*ac[3:0]+:8] : ddram[8*ac+:8];
  endtask

  task step(input up);
    reg [6:0] position;
    begin
      position = ac & pitch - 7'd1;
      if (space != DDRAM) ac = (up ? ac + 7'd1 : ac - 7'd1) & (space == CGRAM ? 7'h3F : 7'h0F);
      else if (up) ac = position == length - 7'd1 ? ac - position + pitch : ac + 7'd1;
      else ac = position == 0 ? ac - pitch + length - 7'd1 : ac - 7'd1;
    end
  endtask

  task shift(input left);
    integer g;
    for (g = 0; g < 4; g = g + 1)
      if (!extended || dh && ds[g]) shifts[7*g+:7] = (shifts[7*g+:7] + (left ? 1 : 79)) % 80;
  endtask

  task instruction;
    reg [4:0] scan_mode;
    begin
      scan_mode = {d, pd, fw, nw, n | nw};
      if (is_home) begin
        {space, ac, shifts} = 0;
        dr = JUNK;
        if (op == 1) {id, ddram} = {1'b1, {128{8'h20}}};
      end else
        casez ({re, op})
          9'b0_1???????: begin space = DDRAM; ac = op[6:0]; preload; end
          9'b1_1???????: sq = op[5:0];
          9'b0_01??????: begin space = CGRAM; ac = {1'b0, op[5:0]}; preload; end
          9'b1_01??????: begin space = SEGRAM; ac = {3'b0, op[3:0]}; preload; end
          9'b?_001?????: begin
            n = op[3];
            re = op[2];
            if (re) be = op[1];
            else {dh, rev} = extended ? op[1:0] : 2'b00;
          end
          9'b0_00011???: shift(!op[2]);
          9'b0_00010???: begin step(op[2]); if (space == DDRAM) preload; else dr = JUNK; end
          9'b1_0001????: if (dh) ds = op[3:0]; else hs = op[3:0];
          9'b0_00001???: {d, c, b} = op[2:0];
          9'b1_00001???: {fw, bw, nw} = op[2:0];
          9'b?_000001??: if (re1) bid = op[0]; else {id, s} = op[1:0];
          9'b?_0000001?: pd = op[0];
          default: ;
        endcase
      if (scan_mode != {d, pd, fw, nw, n | nw}) restarts = restarts + 4'd1;
    end
  endtask

  task execute;
    if (!is_data) instruction;
    else if (is_read) begin step(id); preload; end
    else begin
      if (space == CGRAM) cgram[8*ac[5:0]+:8] = op;
      else if (space == SEGRAM) segram[8*ac[3:0]+:8] = op;
      else begin ddram[8*ac+:8] = op; if (s) shift(id); end
      step(id);
      dr = JUNK;
    end
  endtask

  reg initialising = 0;
  integer reset_age = 0;
  wire core_active = busy || rst;

  always @(posedge clk)
    if (core_active) begin
      if (rst) begin
        reset_age = reset_age + 1;
        {initialising, taken, remaining} = {1'b1, 4'd0, RESET_BUSY[31:0]};
      end else if (posted != taken) begin
        {initialising, taken} = {1'b0, posted};
        remaining = BUSY_LATE - 1
            + (is_home ? (slow ? 497 : 414) : is_data ? (slow ? 15 : 12) : slow ? 14 : 11);
      end else begin
        remaining = remaining - 1;
        if (remaining == 0 && !initialising) execute;
      end
      // A pulse shorter than RESET_LAG still resets, only later.
      if (reset_age != 0 && !rst) reset_age = reset_age + 1;
      if (reset_age == RESET_LAG + 1) begin
        {space, ac, shifts, ds, hs, sq, re, dh, rev, be, d, c, b, s, bid, fw, bw, nw, pd} = 0;
        {n, id, dr, ddram} = {2'b11, JUNK, {128{8'h20}}};
        restarts = restarts + 4'd1;
      end
      if (reset_age > RESET_LAG && !rst) reset_age = 0;
    end

  // The scan runs on the falling edge, from copies of the registers and of RAM taken at different times.

  reg [1023:0] shown_ddram;
  reg [511:0] shown_cgram;
  reg [127:0] shown_segram;
  reg [27:0] shown_shifts;
  reg [6:0] shown_ac;
  reg [5:0] shown_sq;
  reg [3:0] shown_hs;
  reg shown_c, shown_b, shown_bw, shown_be, shown_rev, shown_bid;
  reg cursor_phase = 1, dot_phase = 0, asleep = 0;
  reg [3:0] restarts_seen = 0;
  integer countdown = 0, line = 0, latch_age = 0, cursor_age = 0, dot_age = 50000;

  wire [31:0] text_rows = length == 80 ? 16 : 32;
  wire [31:0] width = fw ? 6 : 5;
  wire [31:0] line_clocks = width * (length == 80 ? 40 : 20);

  function [5:0] blinked(input [7:0] pattern);
    if (!shown_be || !dot_phase) blinked = pattern[5:0];
    else if (pattern[7]) blinked = 0;
    else blinked = pattern[5:0] & ~({5'd0, pattern[6]} << width - 1);
  endfunction

  task draw;
    integer group, scroll, start, k;
    reg [6:0] address;
    reg [7:0] code;
    reg [5:0] dots;
    reg [101:0] strip;  // 17 cells, the leftmost dot lowest
    begin
      group = line / 8;
      scroll = line == text_rows || !shown_hs[group[1:0]] ? 0 : shown_sq > 48 ? 48 : shown_sq;
      start = shown_shifts[7*group[1:0]+:7] + scroll / width + (nw || !group[0] ? 0 : fw ? 13 : 16);
      for (k = 0; k < 17; k = k + 1) begin
        if (line == text_rows) dots = blinked(shown_segram[8*k[3:0]+:8]);
        else begin
          address = (nw ? group : group / 2) * pitch + (start + k) % length;
          code = shown_ddram[8*address+:8];
          dots = code < 16 ? blinked(shown_cgram[8*{code[2:0], line[2:0]}+:8]) : font[{code, line[2:0]}];
          if (address == shown_ac) begin
            if (shown_bw) dots = dots ^ {6{cursor_phase}};
            else if (shown_c && line[2:0] == 7 || shown_b && cursor_phase) dots = 6'h3F;
          end
        end
        strip[k*width+:6] = {dots[0], dots[1], dots[2], dots[3], dots[4], dots[5]} >> !fw;
      end
      strip = strip >> scroll % width;
      columns = shown_rev ? ~strip[79:0] : strip[79:0];
      if (shown_bid) for (k = 0; k < 80; k = k + 1) columns[k] = strip[(fw ? 157 - k : 159 - k) % 80] ^ shown_rev;
      if (fw) columns[79:78] = {line[0], !line[0]};
      rows = 34'd2 << line | line == text_rows;
    end
  endtask

  task next_line;
    begin
      line = line == text_rows ? 0 : line + 1;
      if (line == text_rows) m = !m;
      if (latch_age <= 0) begin
        {shown_shifts, shown_ac, shown_sq, shown_hs} = {shifts, ac, sq, dh ? 4'd0 : hs};
        {shown_c, shown_b, shown_bw, shown_be, shown_rev, shown_bid} = {c, b, bw, be, rev, bid};
      end
      if (latch_age < 0 || latch_age == 7) {shown_ddram, shown_cgram, shown_segram} = {ddram, cgram, segram};
      latch_age = (latch_age < 0 ? 1 : latch_age + 1) % (text_rows + 1 + LATCH_LATE);
      cursor_age = cursor_age + line_clocks;
      if (cursor_age >= CURSOR_BLINK) {cursor_age, cursor_phase} = {32'd0, !cursor_phase};
      dot_age = dot_age + line_clocks;
      if (dot_age >= DOT_BLINK) {dot_age, dot_phase} = {32'd0, !dot_phase};
      draw;
      countdown = line_clocks;
    end
  endtask

  wire scan_event = restarts != restarts_seen;

  always @(negedge clk)
    if (scan_event) begin
      restarts_seen = restarts;
      // Power down holds the last line until it parks. Anything else goes dark at once.
      if (pd && !asleep) countdown = line_clocks + PARK_LATE;
      else if (pd && countdown > 1) countdown = countdown - 1;
      asleep = pd;
      if (!pd) begin
        if (DARK_HOLDS == 0) rows = 0;
        if (DARK_HOLDS != 2) columns = 0;
        countdown = d ? (2 * (text_rows + 1) + START_LATE) * line_clocks : 0;
        {line, latch_age, m} = {START_LINE[31:0] - 32'd1, -32'd1, 1'b0};
      end
    end else if (countdown > 1) countdown = countdown - 1;
    else if (countdown == 1) begin
      if (pd) {countdown, rows, columns} = 0;
      else next_line;
    end

endmodule
