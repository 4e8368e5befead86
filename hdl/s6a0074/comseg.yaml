chip: s6a0074
top: s6a0074
sources:
  - "*.v"
  - ../common/lcd_drive_levels.v
  - ../common/lcd_level_bank.v
