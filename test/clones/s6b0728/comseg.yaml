chip: s6b0728
top: tardy_glcd
sources: [tardy_glcd.v]
outputs: logic
ports:
  osc: clk
  resetb: "!rst"
  cs1b: sel_n
  cs2: sel
  rs: a0
  rw_wr: wr_n
  e_rd: rd_n
  ps: parallel
  c68: motorola
  db: {in: d_in, out: d_out, enable: d_oe}
  com: rows
  seg: columns
