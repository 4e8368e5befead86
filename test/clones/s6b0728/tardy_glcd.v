// A correct S6B0728 that differs from the reference wherever a rule is open, and is about as late as
// each rule allows. It is behavioural, scans on the falling edge, and has logic outputs.
// Each parameter names its largest legal value: go beyond that and the clone is broken.
`timescale 1ns / 1ps
// verilator lint_off MULTIDRIVEN
module tardy_glcd #(
    parameter integer RESTART_LINES  = 1,    // scan-start: lines beyond two frames; legal to 2
    parameter integer REGISTER_LINES = 1,    // update-delay: lines beyond one frame; legal to 2
    parameter integer RAM_LINES      = 1,    // update-delay, likewise
    parameter integer OFF_LINES      = 1,    // dark, after display off, likewise
    parameter integer RESET_CLOCKS   = 15,   // dark, after reset; legal to 16
    parameter integer PARK_CLOCKS    = 2,    // park-delay; legal to 2
    parameter integer BUSY_NS        = 950,  // status, after either reset; legal below 1000
    parameter integer READ_NS        = 90,   // read-window; legal below 100
    parameter integer RELEASE_NS     = 190,  // bus-release; legal below 200
    // Both values of these are legal.
    parameter integer LATCH_BY_FRAME = 0,    // 1: latch registers at row 0 and RAM at row 8, sooner than above
    parameter integer KEEP_SCANNING  = 0     // 1: a scan event moves neither the row nor the phase
) (
    input  wire         clk,
    input  wire         rst,
    input  wire         sel_n,
    input  wire         sel,
    input  wire         a0,
    input  wire         wr_n,
    input  wire         rd_n,
    input  wire         parallel,
    input  wire         motorola,
    input  wire [7:0]   d_in,
    output wire [7:0]   d_out,
    output wire [7:0]   d_oe,
    output reg  [127:0] rows = 0,
    output reg  [131:0] columns = 0,
    output reg          m = 0
);

  // ---- Host side ----

  // Each line is kept twice: as ADC = 0 shows it in the low half, and mirrored in the high half.
  reg [263:0] ram[0:127];
  reg [263:0] shown_ram[0:127];

  reg oscillating = 0, asleep = 0, on = 0, all_on, inverse, mirror, flip, modifying, waiting;
  reg [7:0] opcode, column, saved_column, holder, duty = 128, serial;
  reg [6:0] first_line, first_com;
  reg [4:0] n_line;
  reg [3:0] page;
  reg [2:0] bits;
  reg [7:0] junk = 8'hA7;
  integer data_left;

  // Counted, so that the other side misses nothing between two of its edges.
  integer scan_events = 0, ram_writes = 0, resets_begun = 0, resets_done = 0;

  initial begin : power_up
    integer line;
    for (line = 0; line < 128; line = line + 1) ram[line] = {{66{2'b01}}, {66{2'b10}}} ^ {264{line[0]}};
  end

  wire selected = sel && !sel_n;
  wire three_pin = !parallel && !motorola;
  wire writing = selected && parallel && !wr_n && (rd_n || !motorola);
  wire reading = selected && parallel && (motorola ? rd_n && wr_n : !rd_n);
  wire sclk = !parallel && d_in[6];
  wire busy = resets_done != resets_begun;

  task spoil_holder;
    begin
      junk   = junk * 8'd5 + 8'd59;
      holder = junk;
    end
  endtask

  task soft_reset;
    begin
      {page, column, saved_column, modifying, first_line, flip} = 0;
      spoil_holder;
    end
  endtask

  task run_operand(input [7:0] value);
    casez (opcode)
      8'b0100_00??: first_line = value[6:0];
      8'b0100_01??: first_com = value[6:0];
      8'b0100_10??: if (value >= 16 && value <= 128) duty = value;
      8'b0100_11??: n_line = value[4:0];
      8'hE8: if (three_pin) data_left = {24'd0, value} + 1;
      default: ;
    endcase
  endtask

  task run_opcode;
    casez (opcode)
      8'h0?: begin column[3:0] = opcode[3:0]; spoil_holder; end
      8'h1?: begin column[7:4] = opcode[3:0]; spoil_holder; end
      8'hB?: begin page = opcode[3:0]; spoil_holder; end
      8'h4?, 8'h81, 8'hE8: waiting = 1;
      8'hC?: flip = opcode[3];
      8'hA0, 8'hA1: mirror = opcode[0];
      8'hA4, 8'hA5: all_on = opcode[0];
      8'hA6, 8'hA7: inverse = opcode[0];
      8'hAE, 8'hAF: on = opcode[0];
      8'hAB: oscillating = 1;
      8'hA9: asleep = 1;
      8'hE1: asleep = 0;
      8'hE4: n_line = 0;
      // Misused, these two still save and restore the column.
      8'hE0: {modifying, saved_column} = {1'b1, column};
      8'hEE: begin {modifying, column} = {1'b0, saved_column}; spoil_holder; end
      8'hE2: begin soft_reset; resets_begun = resets_begun + 1; end
      8'h2?, 8'b0101_0???, 8'b0110_00??, 8'h64, 8'hE3: ;
      default: {inverse, page} = ~{inverse, page};  // an undefined code may do anything
    endcase
  endtask

  task take(input is_data, input [7:0] value);
    reg [23:0] earlier;
    integer i;
    if (rst || busy) begin
      // "Any instruction is rejected until BUSY goes Low."
    end else if (is_data) begin
      if (column < 132) begin
        for (i = 0; i < 8; i = i + 1) begin
          ram[{page, i[2:0]}][{1'b0, column}] = value[i];
          ram[{page, i[2:0]}][9'd263 - {1'b0, column}] = value[i];
        end
        column = column + 1;
        ram_writes = ram_writes + 1;
      end
      spoil_holder;
    end else begin
      earlier = {oscillating, asleep, on, flip, duty, first_com, n_line};
      if (waiting) begin
        waiting = 0;
        run_operand(value);
      end else begin
        opcode = value;
        run_opcode;
      end
      // Going dark counts too, harmlessly: nothing scans until a true scan event follows.
      if (earlier != {oscillating, asleep, on, flip, duty, first_com, n_line}) scan_events = scan_events + 1;
    end
  endtask

  always @(posedge rst) begin
    soft_reset;
    {oscillating, asleep, on, all_on, inverse, mirror, waiting, first_com, n_line, bits} = 0;
    duty = 128;
    data_left = 0;
  end

  always @(negedge rst) resets_begun = resets_begun + 1;
  always @(resets_begun) resets_done <= #(BUSY_NS) resets_begun;

  always @(negedge writing) take(a0, d_in);

  always @(negedge reading) begin : fetch
    integer i;
    if (a0 && !rst) begin
      if (column < 132) begin
        for (i = 0; i < 8; i = i + 1) holder[i] = ram[{page, i[2:0]}][{1'b0, column}];
        if (!modifying) column = column + 1;
      end else spoil_holder;
    end
  end

  always @(posedge sclk) begin
    if (selected && !rst) begin
      serial = {serial[6:0], d_in[7]};
      bits   = bits + 1;
      if (bits == 0) begin
        if (data_left > 0) begin
          data_left = data_left - 1;
          take(1, serial);
        end else take(a0 && !three_pin, serial);
      end
    end
  end

  always @(negedge selected) begin
    bits = 0;
    data_left = 0;
    if (three_pin) waiting = 0;
  end

  // DB carries the complement until the data is due, and again until it is released.
  reg due = 0, lingering = 0;
  always @(reading) due <= #(READ_NS) reading;
  always @(reading) lingering <= #(RELEASE_NS) reading;

  wire [7:0] answer = a0 ? holder : {busy || rst, !mirror, !on, busy || rst, 4'h0};
  assign d_out = reading && due ? answer : ~answer;
  assign d_oe  = {8{reading || lingering}};

  // ---- Glass side ----

  localparam integer NEVER = 1 << 30;

  reg scanning = 0, mid_line = 0, shown_all_on, shown_inverse, shown_mirror, shown_flip;
  reg [6:0] row = 0, shown_first_line, shown_first_com;
  reg [4:0] run = 0, shown_n_line;
  integer frame = 128;  // lines
  integer seen_events = 0, seen_writes = 0;
  integer restart_in = 0, dark_in = 0, register_age = 0, ram_age = 0;

  task latch_registers;
    begin
      {shown_first_line, shown_all_on, shown_inverse, shown_mirror} = {first_line, all_on, inverse, mirror};
      register_age = 0;
    end
  endtask

  task latch_ram;
    integer line;
    begin
      for (line = 0; line < 128; line = line + 1) shown_ram[line] = ram[line];
      seen_writes = ram_writes;
      ram_age = 0;
    end
  endtask

  task go_dark_within(input integer clocks);
    if (dark_in > clocks) dark_in = clocks;
  endtask

  task restart;
    begin
      {shown_flip, shown_first_com, shown_n_line} = {flip, first_com, n_line};
      frame = {24'd0, duty};
      latch_registers;
      latch_ram;
      // The next line is row 5, with M = 0, and ends a run of N-line inversion if that is on.
      if (KEEP_SCANNING == 0) {row, m, run, mid_line} = {7'd4, 1'b0, n_line - 5'd1, 1'b0};
      scanning = 1;
    end
  endtask

  task next_line;
    reg [263:0] both;
    reg [6:0] line, pin;
    begin
      row = {25'd0, row} + 1 >= frame ? 7'd0 : row + 7'd1;
      run = run >= shown_n_line ? 5'd0 : run + 5'd1;
      if (shown_n_line == 0 ? row == 0 : run == 0) m = !m;

      if ({shown_first_line, shown_all_on, shown_inverse, shown_mirror} != {first_line, all_on, inverse, mirror}) begin
        register_age = register_age + 1;
        if (LATCH_BY_FRAME != 0 ? row == 0 : register_age >= frame + REGISTER_LINES) latch_registers;
      end
      if (seen_writes != ram_writes) begin
        ram_age = ram_age + 1;
        if (LATCH_BY_FRAME != 0 ? row == 8 : ram_age >= frame + RAM_LINES) latch_ram;
      end

      line = shown_first_line + row;
      pin = shown_flip ? 7'd127 - shown_first_com - row : shown_first_com + row;
      both = shown_all_on ? ~264'd0 : shown_inverse ? ~shown_ram[line] : shown_ram[line];
      columns = shown_mirror ? both[263:132] : both[131:0];
      rows = 128'd1 << pin;
    end
  endtask

  always @(negedge clk) begin
    if (oscillating && !asleep && on) begin
      // Until the restart, the old scan goes on, or the outputs stay parked.
      dark_in = NEVER;
      if (seen_events != scan_events) begin
        seen_events = scan_events;
        restart_in  = 2 * (2 * duty + RESTART_LINES);
      end
      if (restart_in > 0) begin
        restart_in = restart_in - 1;
        // A kept phase may start its line a clock later, so it takes the new settings a clock sooner.
        if (restart_in == KEEP_SCANNING) restart;
      end
      mid_line = !mid_line;
      if (scanning && mid_line) next_line;
    end else if (scanning) begin
      // The scan stops at once, with its last line still lit, and parks as late as it may.
      if (!oscillating) go_dark_within(RESET_CLOCKS);
      if (asleep) go_dark_within(PARK_CLOCKS);
      if (!on) go_dark_within(2 * (({24'd0, duty} < frame ? {24'd0, duty} : frame) + OFF_LINES));
      dark_in = dark_in - 1;
      if (dark_in <= 0) {scanning, rows, columns} = 0;
    end
  end

endmodule
