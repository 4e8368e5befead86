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
