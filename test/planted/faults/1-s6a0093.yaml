round: 1
config: ../../clones/s6a0093/comseg.yaml
source: contrary_lcd.v
control: return-home
faults:
  - name: read-nibble-deselect
    fault: On the 4-bit 8080 bus, a deselect between the two nibbles of a read starts the byte again.
    rules: [nibble-order]
    after: ^read|^status|^host select
    edits:
      - find: if (!par) bits = 0;
        put: $& if (FAULT && is_read && !moto) bits = 0;

  - name: sleep-loses-output
    fault: Going to sleep clears the output register, so the first read after waking is 00h.
    rules: [sleep, read-pipeline]
    after: Power Save
    edits:
      - find: if ({os, ps, n, s} != scan_mode
        put: if (FAULT && ps && !os) out = 0; $&

  - name: tall-cursor-wrap
    fault: The cursor is lost on a tall second line that the line shift has wrapped round to DDRAM line 1.
    rules: [cursor-shape, double-height, line-wrap]
    after: Display Control C=1|Double Height|Line Shift
    edits:
      - find: next[209:160] = {25{~m, m}};
        put: if (FAULT && tall && !icons && top == 8 && ls_shown == 3) cursor = 0; $&

  - name: home-restarts-blink
    fault: Return Home clears the blink counter, so the cursor stops blinking under firmware that homes often.
    rules: [blink]
    after: Return Home
    state: integer homes = 0, homes_seen = 0;
    edits:
      - find: casez (code)
        put: if (code[7:1] == 1) homes = homes + 1; $&
      - find: if (d_shown) draw;
        put: if (FAULT && homes != homes_seen) blink_count = 0; homes_seen = homes; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 0E 80
        data 41*64
        cmd 80 2F
        repeat 20
        frames 10
        cmd 02
        end

  - name: tall-cgram-row
    fault: On a tall second line, CGRAM glyphs take the scan's row and not the halved one.
    rules: [double-height, cgram]
    after: Double Height|Function Set
    edits:
      - find: "{codes[2:0], y}"
        put: "(FAULT && tall && top == 8 ? {codes[2:0], r[2:0]} : $&)"

  - name: reset-asleep-keeps-cg
    fault: CG sits behind the gated clock, so a reset during sleep does not clear it.
    rules: [cgram, reset-defaults]
    after: ^reset
    state: reg kept_cg = 0, cg_gated = 0;
    edits:
      - find: if ({os, ps, n, s} != scan_mode
        put: "{kept_cg, cg_gated} = {cg, ps && !os}; $&"
      - find: "{ac, dh, ls, os, ps, n, s, cg, c, b, d} = 0;"
        put: $& if (FAULT && cg_gated) cg = kept_cg;

  - name: same-power-save-rescans
    fault: Power Save restarts the scan even when it changes neither OS nor PS.
    rules: [com-order, line-length]
    after: Power Save
    edits:
      - find: d && !was_on
        put: $& || FAULT && code[7:2] == 3

  - name: cgram-never-blinks
    fault: Blinking inverts the ROM's output, so a cell that shows CGRAM does not blink.
    rules: [blink]
    after: Display Control C=1 B=1|Function Set
    edits:
      - find: b_shown && inverted
        put: $& && !(FAULT && !icons && cg_shown && codes[7:0] < 8)
