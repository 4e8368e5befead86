round: 1
config: ../../clones/s6a0074/comseg.yaml
source: late_lcd.v
control: clear-home
faults:
  - name: segram-write-shifts
    fault: With S = 1, a SEGRAM write shifts the display as a DDRAM write does.
    rules: [display-shift]
    after: ^data|Entry Mode
    edits:
      - find: if (space == CGRAM) cgram[8*ac[5:0]+:8] = op;
        put: if (FAULT && s && space == SEGRAM) shift(id); $&

  - name: extended-clear-keeps-id
    fault: Clear Display sets I/D only while RE = 0.
    rules: [status, layout]
    after: Clear Display
    edits:
      - find: "{1'b1, {128{8'h20}}}"
        put: "FAULT && re ? {id, {128{8'h20}}} : $&"

  - name: home-spares-disabled-groups
    fault: With DH = 1, Return Home zeroes the offsets only of groups whose DS bit is set.
    rules: [display-shift]
    after: Return Home
    state: reg [27:0] spared;
    edits:
      - find: "{space, ac, shifts} = 0;"
        put: >-
          spared = shifts & ~{{7{ds[3]}}, {7{ds[2]}}, {7{ds[1]}}, {7{ds[0]}}};
          $& if (FAULT && dh && op != 1) shifts = spared;

  - name: scroll-wraps-once
    fault: The sum of shift, scroll and column has the line's length taken off only once.
    rules: [dot-scroll, display-shift]
    after: Scroll|Shift
    edits:
      - find: code = shown_ddram[8*address+:8];
        put: >-
          if (FAULT && start + k - shown_shifts[7*group[1:0]+:7] / length * length >= 2 * length)
          address = address + length; $&

  - name: shifting-write-slow
    fault: With the 6-dot font, a write that also shifts the display is busy three clocks too long.
    rules: [status]
    after: ^data
    edits:
      - find: BUSY_LATE - 1
        put: "$& + (FAULT && fw && s && is_data && !is_read && space == DDRAM ? 3 : 0)"

  - name: cursor-wrap-no-preload
    fault: A cursor shift that goes back over the start of a line does not load the data register.
    rules: [read-pipeline]
    after: Cursor
    edits:
      - find: if (space == DDRAM) preload;
        put: if (FAULT && space == DDRAM && !op[2] && (ac & pitch - 7'd1) == length - 7'd1) dr = dr; else $&

  - name: wide-icon-blink-dot
    fault: With the 6-dot font, B0 of a SEGRAM byte blinks the dot that it would with the 5-dot font.
    rules: [blink, segram]
    after: Function Set
    edits:
      - find: "{5'd0, pattern[6]} << width - 1"
        put: "FAULT && line == text_rows ? {1'b0, pattern[6], 4'd0} : $&"

  - name: reverse-hides-inversion
    fault: REV and the B/W cursor are ORed into one inverter, so that cursor does not show on a reversed display.
    rules: [reverse, cursor-shape, blink]
    after: Function Set
    edits:
      - find: dots ^ {6{cursor_phase}}
        put: "FAULT && shown_rev ? dots : $&"

  - name: scroll-drops-last-cursor
    fault: The cursor is not drawn on the cell that dot scrolling brings in at the right edge.
    rules: [dot-scroll, cursor-shape]
    after: Scroll|Display Control
    edits:
      - find: address == shown_ac
        put: $& && !(FAULT && k == 16)

  - name: shift-enable-sets-scroll
    fault: Shift Enable writes HS as well as DS, which shows once DH is 0 again.
    rules: [dot-scroll]
    after: Shift/Scroll Enable
    edits:
      - find: if (scan_mode != {d, pd, fw, nw, n | nw})
        put: if (FAULT && re && op[7:4] == 1) hs = op[3:0]; $&

  - name: no-restart-in-read
    fault: Five 1s do not restart the serial bus while it is reading.
    source: late_lcd_bus.v
    rules: [serial]
    after: ^bits|^cmd|^data|^host select
    edits:
      - find: "&{rnw, history[14:11]}"
        put: $& && !(FAULT && position >= 0 && serial_rw)
