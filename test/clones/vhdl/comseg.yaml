chip: s6a0093
top: text_lcd
sources: "*.vhd"
