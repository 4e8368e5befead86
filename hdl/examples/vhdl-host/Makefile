# The bench with no `comseg sim`: `make ghdl`.
COMSEG ?= node ../../../bridge/cli/comseg.cjs

.PHONY: ghdl

ghdl:
	mkdir -p out
	ghdl -a --workdir=out $$($(COMSEG) flags ghdl) lcd_host.vhd tb.vhd
	ghdl -r --workdir=out tb $$($(COMSEG) flags ghdl --run)
