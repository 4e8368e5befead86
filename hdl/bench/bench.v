// Written by comseg. A self-checking Verilog-2005 bench that plays one set of vectors from power-up.
//
// Compile it with the design, with this folder on the include path, and run it with +vectors=data/NAME.
// Its last line starts with "comseg: PASS" or "comseg: FAIL". A run that prints neither has failed.
`timescale 1ps/1ps
module comseg_bench;
  reg        clock = 1'b0;
  reg [31:0] pins;  // bits 7 to 0 are the host's DB, bits 15 to 8 say which it drives, and the rest are in dut.vh

  // The sizes, the coding, and the design with its connections to com, seg, m and db.
  `include "dut.vh"

  localparam WIDEST = COMS > SEGS ? COMS : SEGS;
  localparam [3:0] INPUTS = 1, DB = 2, SHOW = 3, END = 4;
  localparam [3:0] UNWRITTEN = 4'ha, UNWRITTEN_EITHER_DARK = 4'hb, NOT_LIT = 4'hc, EITHER_DARK = 4'hd;
  localparam [3:0] NO_LEVEL = 4'he, ANY = 4'hf;

  // An event is its kind, the picoseconds since the last, and a value: the pins; or DB's released pins, required pins
  // and levels; or the numbers of a COM and a SEG state.
  reg [107:0] events [0:MOST_EVENTS-1];
  // A state is the digit f, M, and a digit for each pin from the first: its level, or one of the names above.
  reg [4*WIDEST+7:0] states [0:MOST_STATES-1];
  // The outputs that last matched each state. A scan repeats itself, so this saves going through the pins.
  reg [BITS*WIDEST+6:0] matched [0:MOST_STATES-1];

  reg [8*256-1:0] name;
  reg [8*268-1:0] path;
  reg [107:0] next;
  reg [63:0]  edges = 0, delay;
  reg [23:0]  com_state = 0, seg_state = 0;
  reg [7:0]   db_released = 0, db_required = 0, db_levels = 0;
  reg         showing = 1'b0, changed = 1'b0, compared = 1'b0, over = 1'b0;
  integer     at;

  // Some simulators finish the time step after $finish, so `over` keeps a second verdict from following the first.
  task stop;
    begin
      over = 1'b1;
      $finish;
    end
  endtask

  task bad_data;
    if (!over) begin
      $display("comseg: FAIL %0s: the data is missing or cut short", name);
      stop;
    end
  endtask

  function is_unknown(input [7:0] code);
    is_unknown = ^code !== 1'b0 && ^code !== 1'b1;
  endfunction

  // Whether a pin meets a digit of a state. `lighting` says which SEG levels, of 0 and 5, would now light a dot.
  function allows(input [3:0] want, input [3:0] level, input unknown, input phase, input [1:0] lighting);
    reg either_dark, lit_or_dark;
    begin
      either_dark = level === 4'd2 || level === 4'd3;
      lit_or_dark = phase ? level === 4'd0 || level === 4'd2 : level === 4'd5 || level === 4'd3;
      case (want)
        UNWRITTEN:             allows = lit_or_dark || unknown;
        UNWRITTEN_EITHER_DARK: allows = lit_or_dark || unknown || either_dark;
        NOT_LIT:               allows = level <= 4'd5 && !(level == 4'd0 && lighting[0]) && !(level == 4'd5 && lighting[1]);
        EITHER_DARK:           allows = either_dark;
        default:               allows = level === want;
      endcase
    end
  endfunction

  task report_pin(input is_seg, input integer pin, input [3:0] want, input [3:0] level, input [BITS-1:0] code, input phase);
    begin
      $write("comseg: FAIL %0s: at %0d ps, edge %0d, %0s ", name, $time + 1, edges + 1, pin_name(is_seg, pin));
      if (level === NO_LEVEL) $write("has no level (its bits are %b, M is %b)", code, phase);
      else $write("is at level %0d", level);
      case (want)
        UNWRITTEN, UNWRITTEN_EITHER_DARK: $display(", expected lit or dark");
        NOT_LIT:                          $display(", expected a level that lights no dot");
        EITHER_DARK:                      $display(", expected level 2 or 3");
        default:                          $display(", expected level %0d", want);
      endcase
      stop;
    end
  endtask

  // For each COM state, the SEG levels that lit a dot when it was last matched.
  reg [1:0] lighting_of [0:MOST_STATES-1];

  task check_pins(input is_seg, input [23:0] number, input [BITS*WIDEST-1:0] codes, input parked, input phase);
    reg [4*WIDEST+7:0] state;
    reg [3:0] want, level;
    reg [7:0] code;
    reg [1:0] lighting, lights;
    reg       stored_phase;
    integer pin;
    begin
      lighting = is_seg ? lighting_of[com_state] : 2'b00;
      stored_phase = states[com_state][4*WIDEST];
      if (matched[number] !== {2'b10, lighting, stored_phase, parked, phase, codes}) begin
        state = states[number];
        lights = 2'b00;
        if (state[4*WIDEST+7 -: 4] !== 4'hf) bad_data;
        for (pin = 0; pin < (is_seg ? SEGS : COMS) && !over; pin = pin + 1) begin
          want = state[4*(WIDEST-1-pin) +: 4];
          code = codes[BITS*pin +: BITS];
          // Whether a dot is lit does not depend on M, which may be X while the glass is dark.
          if (parked) level = PARKED_LEVEL;
          else level = level_of(is_seg, want === NOT_LIT ? phase !== 1'b0 : phase, code);
          lights = lights | {level === 4'd0, level === 4'd5};
          if (want <= 4'd5 || want === EITHER_DARK) compared = 1'b1;
          if (want !== ANY && !allows(want, level, is_unknown(code), stored_phase, lighting))
            report_pin(is_seg, pin, want, level, code[BITS-1:0], phase);
        end
        if (!is_seg) lighting_of[number] = lights;
        matched[number] = {2'b10, lighting, stored_phase, parked, phase, codes};
      end
    end
  endtask

  task check_panel;
    reg parked, phase;
    begin
      changed = 1'b0;
      parked = LOGIC && com === 0 && seg === 0;
      phase = HAS_M ? m : states[com_state][4*WIDEST];
      check_pins(1'b0, com_state, com, parked, phase);
      check_pins(1'b1, seg_state, seg, parked, phase);
    end
  endtask

  always @(com or seg or m) changed = 1'b1;

  // COM and SEG are sampled a picosecond before each edge.
  initial begin : chip_clock
    reg [63:0] half;
    half = FIRST_HALF;
    forever begin
      #(half - 64'd1);
      if (changed && showing) check_panel;
      #1 clock = ~clock;
      edges = edges + 1;
      half = pins[SECOND_RATE] ? SECOND_HALF : FIRST_HALF;
    end
  end

  // run.sh counts the design's own errors from this line. With no pulse on reset (bit 16), it comes at the first strobe.
  initial if ($test$plusargs("comseg_mark_reset")) begin
    #1 @(posedge pins[16] or pins[20]) $display("comseg: reset has ended");
  end

  // A shared net also carries what the host and the pull-ups put on it.
  wire [7:0] floating = {db[7] === 1'bz, db[6] === 1'bz, db[5] === 1'bz, db[4] === 1'bz,
                         db[3] === 1'bz, db[2] === 1'bz, db[1] === 1'bz, db[0] === 1'bz};
  wire [7:0] others_drive = SPLIT_DB ? 8'h00 : PULL_UPS ? 8'hff : pins[15:8];
  wire [7:0] others_level = pins[7:0] | ~pins[15:8];
  wire [7:0] db_seen = db | floating;
  // One enable drives all of DB, so a design that may drive one pin may drive them all.
  wire [7:0] released = SHARED_ENABLE && db_released != 8'hff ? 8'h00 : db_released;
  wire [7:0] stray = released & ~floating & (~others_drive | (db_seen ^ others_level));
  wire [7:0] wrong = db_required & ((db_seen ^ db_levels) | (PULL_UPS ? 8'h00 : floating));
  wire       db_fault = (stray | wrong) !== 8'h00;

  // DB is checked at every instant, once the time step has settled.
  always begin : check_db
    integer pin;
    wait (db_fault === 1'b1);
    #1;
    if (db_fault && !over) begin
      $write("comseg: FAIL %0s: at %0d ps, DB7 to DB0 are ", name, $time - 1);
      for (pin = 7; pin >= 0; pin = pin - 1) if (floating[pin]) $write("z"); else $write("%b", db_seen[pin]);
      $write(", expected ");
      for (pin = 7; pin >= 0; pin = pin - 1)
        if (db_required[pin]) $write("%b", db_levels[pin]); else if (db_released[pin]) $write("z"); else $write("-");
      $display(" from the design");
      stop;
    end
  end

  initial begin
    if (!$value$plusargs("vectors=%s", name)) name = FIRST_VECTORS;
`ifdef VERILATOR
    // Here a word that no file sets is random rather than X.
    for (at = 0; at < MOST_EVENTS; at = at + 1) events[at] = 0;
    for (at = 0; at < MOST_STATES; at = at + 1) {states[at], matched[at]} = 0;
`endif
    $sformat(path, "%0s.events.hex", name);
    $readmemh(path, events);
    $sformat(path, "%0s.states.hex", name);
    $readmemh(path, states);
    for (at = 0; !over; at = at + 1) begin
      next = events[at];
      if (at == MOST_EVENTS || ^next === 1'bx || next[107:104] < INPUTS || next[107:104] > END) bad_data;
      else begin
        delay = next[103:48];
        if (delay != 0) #(delay);
        case (next[107:104])
          INPUTS: pins = next[31:0];
          DB: begin
            {db_released, db_required, db_levels} = next[23:0];
            if (db_required != 0) compared = 1'b1;
          end
          SHOW: {showing, changed, com_state, seg_state} = {2'b11, next[47:0]};
          default: if (!over) begin
            if (compared) $display("comseg: PASS %0s: %0d edges", name, edges);
            else $display("comseg: FAIL %0s: nothing was compared", name);
            stop;
          end
        endcase
      end
    end
  end
endmodule
