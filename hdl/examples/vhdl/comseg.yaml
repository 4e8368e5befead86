chip: s6a0093
top: one_cell
sources: one_cell.vhd
buses: 6800-8
pins: {dirs: 0}
outputs: logic
