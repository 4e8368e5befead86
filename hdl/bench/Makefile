# Written by comseg. Runs the vectors in this folder on a design, with no Node and no VPI.
#
#   make                                 the design that the vectors were made for
#   make SOURCES="rtl/*.v" TOP=my_lcd    another design, or a netlist
#
#   SIM=icarus|verilator    or ghdl, which is the only one for a VHDL design
#   INCLUDES="inc"          folders for `include
#   DEFINES="A B=1"         macros
#   VECTORS="a b"           only these sets of data/
#   RUN_DIR=dir             where the design finds the files that it reads
#   PORTS=mapped|plain      the port names in dut.vh, or the chip's plain pin names (default: what TOP has)
#   PARAMETERS=yes|no       whether to set the parameters in dut.vh (default: if TOP has them)
#   SEED=1                  for Verilator's random initial state
#
# A path is looked for from where make was started, and then from this folder. Quote one that has a space:
# SOURCES="'my rtl'/*.v".

SEED = 1
# These names are too common to take from the environment.
SIM =
SOURCES =
TOP =
INCLUDES =
DEFINES =
VECTORS =
RUN_DIR =
PORTS =
PARAMETERS =
STARTED_IN := $(value PWD)
export SIM SEED SOURCES TOP INCLUDES DEFINES VECTORS RUN_DIR PORTS PARAMETERS STARTED_IN

.PHONY: test
test:
	@sh ./run.sh
