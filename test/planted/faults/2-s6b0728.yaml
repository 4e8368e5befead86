round: 2
config: ../../clones/s6b0728/comseg.yaml
source: tardy_glcd.v
control: modify-read
faults:
  - name: foreign-write-ends-wait
    fault: A write to another chip between an instruction's two bytes ends the wait, so the second is taken as an opcode.
    rules: [second-byte, com-order, ddram]
    after: ^deselected|Initial|Duty|N-[Ll]ine
    state: >-
      integer foreign = 0, foreign_seen = 0; wire any_write = parallel && !wr_n && (rd_n || !motorola);
      always @(posedge any_write) if (sel_n || !sel) foreign = foreign + 1;
    edits:
      - find: if (waiting) begin
        put: if (FAULT && foreign != foreign_seen) waiting = 0; foreign_seen = foreign; $&
    witness:
      bus: 8080-8
      script: |
        reset
        cmd 48 10 44
        deselected data 55
        cmd 05 AB A5 AF
        frames 6

  - name: modify-read-unlocked
    fault: In modify-read the column does not stop at 84h, so a long write comes round to column 0.
    rules: [column-lock, modify-read, ddram]
    after: ^data|^cmd E0
    edits:
      - find: if (column < 132) begin
        nth: 1
        put: if (FAULT && modifying && column >= 132) column = column + 1; else $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd B0 10 00
        data 11*132
        cmd 18 00 E0
        data 22*132
        cmd EE 10 00
        read 4

  - name: window-ends-on-last-com
    fault: Where initial COM0 and the duty add up to just 128, the carry is taken for a wrap, and the last row goes to COM0.
    rules: [com-order, spare-com]
    after: Initial COM|Duty
    edits:
      - find: rows = 128'd1 << pin;
        put: >-
          if (FAULT && shown_first_com != 0 && shown_first_com + frame == 128 && row + 1 == frame) pin = ~pin; $&
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 48 20 44 60 AB A5 AF
        frames 6

  - name: deselect-keeps-length-bit
    fault: A deselect clears eight bits of the 9-bit data count, so a string of 256 that has not begun goes on.
    rules: [data-length]
    after: ^bits|^cut|^cmd E8
    edits:
      - find: data_left = 0;
        nth: 2
        put: if (!(FAULT && data_left == 256)) $&
    witness:
      bus: spi3
      script: |
        reset
        cmd 48 10
        bits 11101000 11111111
        cmd AB A5 AF
        frames 6

  - name: read-in-reset-moves-column
    fault: A data read while RESETB is low moves the column, which is then not 0 after reset.
    rules: [ddram, read-pipeline]
    after: ^read|^reset|^pin resetb
    edits:
      - find: a0 && !rst
        put: FAULT && a0 || $&
    witness:
      bus: 6800-8
      script: |
        reset
        data 11 22 33 44 55 66
        pin resetb 0
        wait 20 clocks
        read 2
        wait 20 clocks
        pin resetb 1
        wait 20 clocks
        read 3

  - name: low-half-clamps-column
    fault: Setting the low half clamps the column to 84h at once, so from 80h the low half is lost if it is sent first.
    rules: [column-lock, ddram, read-pipeline]
    after: Column
    edits:
      - find: column[3:0] = opcode[3:0];
        put: $& if (FAULT && column > 132) column = 132;
    witness:
      bus: 6800-8
      script: |
        reset
        cmd 12 00
        data 11*8 22*8
        cmd 18 00 0A 12
        read 3

  - name: write-count-wraps
    fault: The scan learns of writes by an 8-bit count, so a burst of just 256 bytes within a frame is not shown.
    rules: [ddram, update-delay]
    after: ^data
    edits:
      - find: seen_writes != ram_writes
        put: "FAULT ? seen_writes[7:0] != ram_writes[7:0] : $&"
    witness:
      bus: 6800-8
      script: |
        reset
        data 11*132
        cmd AB AF
        frames 4
        cmd B0 10 00
        data 22*128
        cmd B1 10 00
        data 44*128
        frames 4
