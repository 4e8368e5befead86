round: 2
config: ../../clones/s6a0093/st7093.yaml
source: contrary_lcd.v
control: return-home
faults:
  - name: blink-frames-overflow
    fault: The blink divides a 10-bit count of frames by 20, so one phase is cut short every 1,024 frames.
    rules: [blink]
    after: Display Control C=1 B=1|^frames|^wait
    state: reg [9:0] frame_count = 0;
    edits:
      - find: blink_count = BLINK_FRAMES / 2;
        put: $& frame_count = 10'd10;
      - find: blink_count = (blink_count + 1) % BLINK_FRAMES;
        put: $& frame_count = frame_count + 10'd1; if (FAULT && frame_count == 0) blink_count = 0;
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 0E 14 80
        data 41*64
        cmd 80 2F
        wait 460000 clocks

  - name: nibble-toggle-unselected
    fault: The nibble toggle ignores CSB, so an odd number of strobes to another chip swaps the nibbles.
    rules: [nibble-order, instruction-read, ddram]
    after: ^pin|^deselected
    state: >-
      reg foreign = 0, foreign_seen = 0; wire any_strobe = moto ? en : !(en && rw);
      always @(posedge any_strobe) if (!cs && !rst) foreign = !foreign;
    edits:
      - find: shift = !par ?
        put: if (FAULT && par && !wide && foreign != foreign_seen) bits = bits ^ 4; foreign_seen = foreign; $&
      - find: bits   = 0;
        put: $& foreign_seen = foreign;
    witness:
      bus: 6800-4
      script: |
        reset
        cmd 0E 80
        data 41*64
        wait 20 clocks
        pin e_rd 1
        wait 2us
        pin e_rd 0
        wait 20 clocks
        cmd 85 29
        status
        frames 4

  - name: serial-rs-a-clock-early
    fault: The serial bus takes RS at the seventh clock of a byte, and not at the eighth.
    rules: [ddram, cursor-shape]
    after: ^bits|^pin rs
    state: reg early_rs = 0;
    edits:
      - find: if (bits == 0) begin
        put: if (bits == 7) early_rs = a0; $&
      - find: if (a0) data(shift);
        put: if (FAULT && !par && early_rs != a0) begin if (early_rs) data(shift); else instruction(shift); end else $&
    witness:
      bus: serial
      script: |
        reset
        cmd 0E 80
        data 20*64
        cmd 29 80
        wait 20 clocks
        host select hold
        pin rs 0
        bits 0100000
        pin rs 1
        bits 1
        frames 4

  - name: alias-misses-glyph-write
    fault: A CGRAM write redraws the cells with codes 00h to 07h, but those with 08h to 0Fh wait for a DDRAM write or a mode.
    rules: [cgram]
    after: ^data
    state: reg [511:0] drawn_glyphs = 0;
    edits:
      - find: else if (!is_read) instruction(shift);
        put: "$& if (!is_read && (a0 ? ac[7:6] == 0 : shift[7:6] == 0)) drawn_glyphs = ram[1023:512];"
      - find: if (cursor && x[3:0] == ac_shown[3:0]) begin
        put: if (FAULT && !icons && cg_shown && codes[7:3] == 1) dots = drawn_glyphs[8*{codes[2:0], y}+:5]; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 0E 11 80
        data 08*64 00*64
        cmd 29
        frames 4
        cmd C0
        data 1F*8
        frames 3

  - name: copy-write-skipped
    fault: A write is skipped as redundant if it equals the byte just fetched, though AC has moved on from that cell.
    rules: [ddram, read-pipeline, cgram]
    after: ^data
    state: reg fetched = 0, redundant = 0;
    edits:
      - find: if (!is_read) begin
        put: redundant = fetched && value == out; $&
      - find: ram[8*ac[6:0]+:8] = value;
        put: begin if (!(FAULT && redundant)) $& end
      - find: else if (!is_read) instruction(shift);
        put: $& fetched = a0 && is_read;
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 80
        data 41 42 43 44
        cmd 80
        read 2
        data 42
        cmd 82
        read 2

  - name: home-from-volume
    fault: Return Home from the icon space clears only the four bits that count there, so from EV it goes to 10h.
    rules: [reset-defaults, instruction-read, ddram]
    after: Return Home
    state: reg at_volume = 0;
    edits:
      - find: "{ac, out} = {8'h00, junk};"
        put: begin at_volume = ac[7] && ac[4]; $& if (FAULT) ac[4] = at_volume; end
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 50
        data 08
        cmd 02
        status
