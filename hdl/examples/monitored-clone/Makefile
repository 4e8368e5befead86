# The bench with no `comseg sim`: `make icarus` or `make verilator`.
COMSEG ?= node ../../../bridge/cli/comseg.cjs

.PHONY: icarus verilator

icarus:
	mkdir -p out
	iverilog $$($(COMSEG) flags icarus) -o out/tb.vvp -s tb -f files.f
	vvp -n out/tb.vvp

verilator:
	mkdir -p out
	verilator --binary -j 0 $$($(COMSEG) flags verilator) --Mdir out/obj --top-module tb -f files.f
	out/obj/Vtb
