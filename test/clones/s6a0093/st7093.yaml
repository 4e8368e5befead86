chip: st7093
top: contrary_lcd
sources: [contrary_lcd.v]
parameters:
  SITRONIX: 1
  FONT: ../../../hdl/fonts/ks0074.hex
  LINE_CLOCKS_2: 128
  LINE_CLOCKS_3: 17
  START_ROW: 16
  BLINK_FRAMES: 20
  BLINK_ROW: 12
  DARK_PARKS: 0
font: ../../../hdl/fonts/ks0074.hex
outputs: {bits: 2, com: [0, 1, 4, 5], seg: [0, 2, 3, 5]}
ports:
  ck: clk_ext
  osc: clk_rc
  resetb: "!rst"
  csb: "!cs"
  rs: a0
  rw_wr: rw
  e_rd: en
  ps: par
  mi: moto
  ifsel: wide
  dirs: flip
  db: {in: d_in, out: d_out, enable: d_oe}
  com: [row, icon, icon]
  seg: col
