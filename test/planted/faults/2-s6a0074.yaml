round: 2
config: ../../clones/s6a0074/comseg.yaml
source: late_lcd.v
control: clear-home
faults:
  - name: poll-spares-cell
    fault: A status read during Clear Display takes a step from the sweep, so the last cell is not cleared.
    rules: [layout, read-pipeline]
    after: Clear Display|^status|^host busy
    state: >-
      integer polls = 0, polls_seen = 0; reg [6:0] last_cell; reg [7:0] last_code;
      always @(posedge strobe) if (parallel && rnw && !a0) polls = polls + 1;
    edits:
      - find: "{initialising, taken} = {1'b0, posted};"
        put: $& polls_seen = polls;
      - find: if (op == 1) {id, ddram} = {1'b1, {128{8'h20}}};
        put: >-
          last_cell = length - 7'd1 - pitch; last_code = ddram[8*last_cell+:8];
          $& if (FAULT && polls != polls_seen) ddram[8*last_cell+:8] = last_code;
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 38 E7
        data 41
        host busy poll
        cmd 01 E7
        read

  - name: segram-write-restarts-blink
    fault: A SEGRAM write clears the timer of BE blinking, so no icon blinks while another is kept up to date.
    rules: [blink]
    after: ^data|SEGRAM
    state: integer icon_writes = 0, icon_writes_seen = 0;
    edits:
      - find: if (space == CGRAM) cgram[8*ac[5:0]+:8] = op;
        put: if (space == SEGRAM) icon_writes = icon_writes + 1; $&
      - find: dot_age = dot_age + line_clocks;
        put: if (FAULT && icon_writes != icon_writes_seen) dot_age = 0; icon_writes_seen = icon_writes; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 38 0C 3E 40
        data 9F*16
        repeat 12
        frames 10
        cmd 4F
        data 01
        end

  - name: cursor-move-restarts-blink
    fault: The blink timer starts again whenever the scan finds the cursor on another cell.
    rules: [blink]
    after: DDRAM Address|Cursor|^data|^read
    state: reg [6:0] blink_ac = 0;
    edits:
      - find: cursor_age = cursor_age + line_clocks;
        put: if (FAULT && shown_ac != blink_ac) cursor_age = 0; blink_ac = shown_ac; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 38 0D
        repeat 6
        cmd 81
        frames 12
        cmd 82
        frames 12
        end

  - name: mirrored-wide-blink-dot
    fault: With BID and the 6-dot font, B0 of a CGRAM byte blinks the dot at the other end of the row.
    rules: [blink, bid, cgram]
    after: Function Set|Segment Direction
    edits:
      - find: "{5'd0, pattern[6]} << width - 1"
        put: "FAULT && fw && shown_bid && line != text_rows ? {5'd0, pattern[6]} : $&"
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 38 40
        data 7F*8
        cmd 80
        data 00*4
        cmd 0C 3E 0C 07
        frames 90

  - name: reset-keeps-pending
    fault: Reset does not drop an instruction that is still executing, so it runs when the initialisation ends.
    rules: [status, reset-busy, layout, dark]
    after: ^reset|^pin reset
    state: reg cut_short = 0;
    edits:
      - find: "{initialising, taken, remaining} = {1'b1, 4'd0, RESET_BUSY[31:0]};"
        put: if (remaining != 0 && !initialising) cut_short = !is_data; $&
      - find: if (remaining == 0 && !initialising) execute;
        put: if (FAULT && remaining == 0 && initialising && cut_short) instruction; if (remaining == 0) cut_short = 0; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 38 85
        wait 4 clocks
        pin reset 0
        wait 3000 clocks
        reset
        status
        cmd 0E
        frames 4

  - name: serial-read-moves-early
    fault: A serial read moves AC at its seventh bit, so one that is cut there skips a cell.
    source: late_lcd_bus.v
    rules: [serial-read, status, read-pipeline]
    after: ^cut|^bits
    edits:
      - find: "position == (serial_rw ? 7 : 11)"
        put: "(FAULT && serial_rw ? position == 6 : $&)"
    witness:
      bus: serial
      script: |
        reset
        cmd 38 80
        data 41 42 43
        cmd 80
        cut 15 read
        wait 30 clocks
        status
        cmd 0E
        frames 4

  - name: extended-set-stays-narrow
    fault: A Function Set with RE = 1 can clear DL but not set it, so it does not bring the bus back to 8 bits.
    source: late_lcd_bus.v
    rules: [function-set, status]
    after: Function Set|^cut
    edits:
      - find: written[7:5] == 3'b001
        put: $& && !(FAULT && written[4] && written[2])
    witness:
      bus: 6800-4
      script: |
        reset
        cut 2 cmd 3C
        cut 1 cmd 20
        cmd 2C 28 85
        status
        cmd 0E
        frames 4

  - name: shift-count-overflows
    fault: Each offset is a signed 10-bit count that is reduced only when drawn, so the text jumps after 512 shifts one way.
    rules: [display-shift]
    after: Shift|^data
    state: reg [39:0] net = 0;
    edits:
      - find: "shifts[7*g+:7] = (shifts[7*g+:7] + (left ? 1 : 79)) % 80;"
        put: >-
          begin $& if (FAULT && net[10*g+:10] == (left ? 10'h1FF : 10'h200))
          shifts[7*g+:7] = (shifts[7*g+:7] + (left ? 16 : 64)) % 80;
          net[10*g+:10] = net[10*g+:10] + (left ? 10'd1 : 10'h3FF); end
      - find: "{space, ac, shifts} = 0;"
        put: $& net = 0;
      - find: "{n, id, dr, ddram} = {2'b11, JUNK, {128{8'h20}}};"
        put: $& net = 0;
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 3A 3C 1F 3A 80
        text "The quick brown fox jumps over a lazy dog"
        cmd 0C 18*520
        frames 4
