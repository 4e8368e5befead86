chip: s6b0728
top: s6b0728
sources:
  - s6b0728.v
  - s6b0728_byte_ram.v
  - s6b0728_drivers.v
  - s6b0728_interface.v
  - s6b0728_line_ram.v
  - s6b0728_registers.v
  - s6b0728_timing.v
  - ../common/lcd_level_bank.v
  - ../common/lcd_serial_receiver.v
  - ../common/lcd_strobe_decoder.v
