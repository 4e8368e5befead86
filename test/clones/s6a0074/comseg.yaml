chip: s6a0074
top: late_lcd
sources: ["*.v"]
parameters: {GLYPHS: ../../../hdl/fonts/ks0074.hex}
font: ../../../hdl/fonts/ks0074.hex
outputs: logic
ports:
  osc1: clk
  reset: "!rst"
  im: parallel
  ie: extended
  rs_cs: a0
  rw_sid: rnw
  e_sclk: strobe
  db: {in: d_in, out: d_out, enable: d_oe}
  com: rows
  seg: columns
