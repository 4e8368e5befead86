round: 1
config: ../../clones/s6a0093/st7093.yaml
source: contrary_lcd.v
control: return-home
faults:
  - name: status-reloads-output
    fault: An address read between two data reads reloads the output register, so a byte is skipped.
    rules: [read-pipeline, instruction-read]
    after: ^status
    edits:
      - find: if (a0) data(shift);
        put: if (FAULT && !a0 && is_read && !ac[7]) out = ram[8*ac[6:0]+:8]; $&

  - name: icon-write-after-read
    fault: An icon write straight after a read lands on the address that was read.
    rules: [icon-ram, read-pipeline]
    after: ^data
    state: reg just_read = 0;
    edits:
      - find: icon_ram[8*ac[4:0]+:8] = value;
        put: begin if (FAULT && just_read && !ac[4]) icon_ram[8*{1'b0, ac[3:0] - 4'd1}+:8] = value; else $& end
      - find: else if (!is_read) instruction(shift);
        put: $& just_read = a0 && is_read;

  - name: alias-under-cursor
    fault: The cursor's cell has a decoder of its own, which shows codes 08h to 0Fh from the ROM.
    rules: [cgram, cursor-shape]
    after: Display Control C=1|Function Set
    edits:
      - find: if (b_shown && inverted)
        put: if (FAULT && !icons && codes[7:3] == 1) dots = font[{codes[7:0], y}]; $&

  - name: status-stale-after-home
    fault: The address that a status read returns is a copy, which Return Home does not update.
    rules: [instruction-read]
    after: Return Home
    state: reg homed = 0; reg [6:0] ac_copy = 0;
    edits:
      - find: "{junk[0], ac[6:0]}"
        put: "FAULT && homed ? {1'b0, ac_copy} : $&"
      - find: if (a0) data(shift);
        put: >-
          if (a0 || !is_read) begin if (!homed) ac_copy = ac[6:0]; homed = !a0 && shift[7:1] == 1; end $&
      - find: bits   = 0;
        put: $& homed = 0;

  - name: sleep-timer-wraps
    fault: The 16-bit timer that parks the pins does not stop, so the last line is driven again every 65,536 clocks of sleep.
    rules: [sleep, park-delay]
    after: Power Save OS=0 PS=1
    edits:
      - find: "override != override_seen ? override_pins : pins"
        put: "FAULT && sleep_age > 65535 && sleep_age[15:0] < PARK_CLOCKS ? pins : $&"
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 0E 80
        data 41*64
        cmd 29
        frames 4
        cmd 0D
        wait 70000 clocks

  - name: reset-timer-wraps
    fault: The 8-bit timer that darkens the glass in reset does not stop, so a long reset lights the last line again.
    rules: [dark]
    after: ^reset|^pin resetb 0
    edits:
      - find: "override != override_seen ? override_pins : pins"
        put: "FAULT && reset_age > 255 && reset_age[7:0] < RESET_CLOCKS ? pins : $&"
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 0E 11 80
        data 00*64 1F*8
        cmd 40
        data 1F*16
        cmd 29
        frames 4
        pin resetb 0
        wait 600 clocks
        pin resetb 1

  - name: nibble-timeout
    fault: A watchdog realigns the nibbles after 4,096 idle clocks, which only reset may do.
    rules: [nibble-order]
    after: ^cut|^wait|^frames
    state: integer now = 0, last_strobe = 0; always @(negedge clk_rc) now = now + 1;
    edits:
      - find: shift = !par ?
        put: if (FAULT && par && now - last_strobe > 4095) bits = 0; last_strobe = now; $&
    witness:
      bus: 6800-4
      script: |
        reset
        cmd 0E 80
        data 20*64
        cmd 29 80
        cut 1 data 40
        wait 5000 clocks
        cut 1 data 10
        frames 4
