chip: s6a0093
top: faulty_lcd
sources: [faulty_lcd.v, ../../../hdl/s6a0093/*.v, ../../../hdl/common/*.v]
buses: [6800-8]
pins: {dirs: 0}
