# The bench with no `comseg sim`: `make icarus` or `make verilator`.
COMSEG ?= node ../../../bridge/cli/comseg.cjs
SOURCES := tb.v lcd_host.v

.PHONY: icarus verilator

icarus:
	mkdir -p out
	iverilog $$($(COMSEG) flags icarus) -o out/tb.vvp $(SOURCES)
	vvp -n out/tb.vvp

verilator:
	mkdir -p out
	verilator --binary -j 0 $$($(COMSEG) flags verilator) --Mdir out/obj $(SOURCES)
	out/obj/Vtb
