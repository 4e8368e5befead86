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
  localparam [3:0] EITHER_DARK = 4'hd, NO_LEVEL = 4'he, ANY = 4'hf;

  // An event is its kind, the picoseconds since the last, and a value: the pins; or DB's released pins, required pins
  // and levels; or the numbers of a COM and a SEG state.
  reg [107:0] events [0:MOST_EVENTS-1];
  // A state is the digit f, M, and a digit for each pin from the first: its level, EITHER_DARK or ANY.
  reg [4*WIDEST+7:0] states [0:MOST_STATES-1];
  // The outputs that last matched each state. A scan repeats itself, so this saves going through the pins.
  reg [BITS*WIDEST+3:0] matched [0:MOST_STATES-1];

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

  task check_pins(input is_seg, input [23:0] number, input [BITS*WIDEST-1:0] codes, input parked, input phase);
    reg [4*WIDEST+7:0] state;
    reg [3:0] want, level;
    reg [7:0] code;
    integer pin;
    if (matched[number] !== {2'b10, parked, phase, codes}) begin
      state = states[number];
      if (state[4*WIDEST+7 -: 4] !== 4'hf) bad_data;
      for (pin = 0; pin < (is_seg ? SEGS : COMS) && !over; pin = pin + 1) begin
        want = state[4*(WIDEST-1-pin) +: 4];
        if (want !== ANY) begin
          compared = 1'b1;
          code = codes[BITS*pin +: BITS];
          if (parked) level = PARKED_LEVEL;
          else level = level_of(is_seg, phase, code);
          if (level !== want && !(want === EITHER_DARK && (level === 4'd2 || level === 4'd3))) begin
            $write("comseg: FAIL %0s: at %0d ps, edge %0d, %0s ", name, $time + 1, edges + 1, pin_name(is_seg, pin));
            if (level === NO_LEVEL) $write("has no level (its bits are %b, M is %b)", codes[BITS*pin +: BITS], phase);
            else $write("is at level %0d", level);
            if (want === EITHER_DARK) $display(", expected level 2 or 3");
            else $display(", expected level %0d", want);
            stop;
          end
        end
      end
      matched[number] = {2'b10, parked, phase, codes};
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
