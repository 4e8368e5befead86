version: 1
chip: ks0093
top: s6a0093
sources: [../../hdl/s6a0093/*.v, ../../hdl/common/lcd_*.v]
includes: ../../hdl/common
defines: {FAST: 1}
parameters: {ST7093: 0, FONT_FILE: font.hex}
font: font.hex
buses: [8080-8, serial]
pins: {dirs: 0}
clock: 1MHz
outputs: level
ports:
  rs: rs_i
board: {vdd: 3.3}
