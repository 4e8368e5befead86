chip: st7093
top: s6a0093
sources:
  - ../s6a0093/*.v
  - ../common/lcd_drive_levels.v
  - ../common/lcd_level_bank.v
  - ../common/lcd_serial_receiver.v
  - ../common/lcd_strobe_decoder.v
parameters: {ST7093: 1, FONT_FILE: ../fonts/latin.hex}
