round: 2
config: ../../clones/s6a0093/comseg.yaml
source: contrary_lcd.v
control: return-home
faults:
  - name: nibble-latch-unselected
    fault: The latch of the high nibble ignores CSB, so a transfer to another chip between two nibbles overwrites it.
    rules: [nibble-order, ddram, read-pipeline]
    after: ^deselected|^cut
    state: >-
      reg [3:0] any_nibble = 0; wire any_strobe = moto ? en : !(en && rw);
      always @(negedge any_strobe) any_nibble <= d_in[7:4];
    edits:
      - find: shift = !par ?
        put: if (FAULT && par && !wide) shift[3:0] = any_nibble; $&
    witness:
      bus: 6800-4
      script: |
        reset
        cmd 0E 80
        data 20*64
        cmd 29 80
        cut 1 data 40
        deselected data 55
        cut 1 data 10
        frames 4

  - name: reset-keeps-read-nibble
    fault: Reset realigns the nibbles after half a write, but not after half a read.
    rules: [nibble-order, reset-defaults]
    after: ^reset|^cut
    edits:
      - find: bits   = 0;
        put: if (!(FAULT && par && is_read && bits == 4)) $&
    witness:
      bus: 8080-4
      script: |
        reset
        cmd 80
        cut 1 read
        reset
        cmd 0E 80
        data 41*64
        cmd 29
        frames 4

  - name: tall-second-line-half-blinks
    fault: On a tall second line, blinking inverts only the upper half of the cell.
    rules: [blink, double-height]
    after: Double Height|Display Control C=1 B=1|Function Set
    edits:
      - find: b_shown && inverted
        put: $& && !(FAULT && tall && !icons && r >= 16)
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 0E 14 0A 80
        data 41*64
        cmd 93 2F
        frames 160

  - name: cgram-write-restarts-blink
    fault: A CGRAM write clears the blink counter, so the cursor stops blinking while a glyph is animated.
    rules: [blink]
    after: ^data
    state: integer glyph_writes = 0, glyph_writes_seen = 0;
    edits:
      - find: if (ac[7]) icon_ram[8*ac[4:0]+:8] = value;
        put: if (ac[7:6] == 1) glyph_writes = glyph_writes + 1; $&
      - find: if (d_shown) draw;
        put: if (FAULT && glyph_writes != glyph_writes_seen) blink_count = 0; glyph_writes_seen = glyph_writes; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 0E 80
        data 41*64
        cmd 80 2F
        repeat 20
        frames 10
        cmd C0
        data 15
        cmd 80
        end

  - name: bypass-ignores-space
    fault: The bypass from the last write to a read compares seven address bits, so DDRAM reads back the icon just written.
    rules: [read-pipeline, ddram]
    after: ^data|^read|Address Set
    state: reg [7:0] written_at = 8'hFF, written = 0;
    edits:
      - find: if (ac[7]) icon_ram[8*ac[4:0]+:8] = value;
        put: "{written_at, written} = {ac, value}; $&"
      - find: if (ac >= 8'h40) out[7:5] = junk[7:5];
        put: if (FAULT && written_at != 8'hFF && written_at[6:0] == ac[6:0]) out = written; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 85
        data 41
        cmd 45
        data 1F
        cmd 85
        read 2
