round: 1
config: ../../clones/s6b0728/comseg.yaml
source: tardy_glcd.v
control: modify-read
faults:
  - name: page-ends-modify-read
    fault: Setting the page ends modify-read, so that reads move the column again.
    rules: [modify-read, read-pipeline]
    after: Page
    edits:
      - find: page = opcode[3:0];
        put: $& if (FAULT) modifying = 0;

  - name: sticky-column-lock
    fault: The column lock is a flag that setting the low half of the column alone does not clear.
    rules: [column-lock]
    after: Column|^data
    state: reg locked = 0;
    edits:
      - find: ram_writes = ram_writes + 1;
        put: $& locked = column == 132;
      - find: end else if (is_data) begin
        put: end else if (is_data && FAULT && locked) begin spoil_holder; $&
      - find: column[7:4] = opcode[3:0];
        put: $& locked = 0;
      - find: "{page, column, saved_column, modifying, first_line, flip} = 0;"
        put: $& locked = 0;
      - find: "{modifying, column} = {1'b0, saved_column};"
        put: $& locked = 0;

  - name: locked-bytes-uncounted
    fault: On the 3-pin bus, bytes dropped at the column lock do not count, so the string swallows what follows.
    rules: [data-length, column-lock]
    after: ^data
    edits:
      - find: data_left = data_left - 1;
        put: if (!(FAULT && column >= 132)) $&

  - name: wake-starts-oscillator
    fault: Leaving power save starts the oscillator even if it was never turned on.
    rules: [wake, dark, line-length]
    after: ^cmd E1
    edits:
      - find: casez (opcode)
        nth: 2
        put: if (FAULT && opcode == 8'hE1 && asleep) oscillating = 1; $&

  - name: n-line-same-after-release
    fault: After Release N-line Inversion, setting the value that it had before does not turn it on again.
    rules: [n-line]
    after: N-[Ll]ine
    state: reg [4:0] last_n = 0;
    edits:
      - find: n_line = value[4:0];
        put: begin if (!(FAULT && value[4:0] == last_n)) $& last_n = value[4:0]; end
      - find: duty = 128;
        put: $& last_n = 0;
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 48 10 4C 04 E4 4C 04
        cmd AB A5 AF
        frames 8

  - name: second-sleep-forgets-display
    fault: Power save stores the display bit and clears it, so entering it twice wakes with the display off.
    rules: [wake]
    after: ^cmd (A9|E1)
    edits:
      - find: casez (opcode)
        nth: 2
        put: if (FAULT && opcode == 8'hA9 && asleep) on = 0; $&

  - name: soft-reset-restores-column
    fault: The Reset instruction leaves modify-read as EEh does, with the saved column and not 0.
    rules: [soft-reset, ddram, read-pipeline, modify-read]
    after: ^cmd E2
    state: reg [7:0] restored;
    edits:
      - find: soft_reset; resets_begun = resets_begun + 1;
        put: "restored = modifying ? saved_column : 8'd0; $& if (FAULT) column = restored;"

  - name: narrow-saved-column
    fault: Modify-read saves seven bits of the column, so it returns to 00h to 03h from 80h to 83h.
    rules: [modify-read, ddram, read-pipeline]
    after: ^cmd (EE|E0)
    edits:
      - find: "{1'b0, saved_column}"
        put: "FAULT ? {2'b00, saved_column[6:0]} : $&"
