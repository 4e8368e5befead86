COMSEG := node bridge/cli/comseg.cjs
TSX := node_modules/.bin/tsx

.PHONY: demo check test setup bench compat thorough mutants planted vectors generated clean

# Co-simulates the S6A0093 reference clone, and draws the glass from its pins.
demo: setup
	$(COMSEG) run --chip s6a0093 --script hdl/examples/hello.lcd --glass --waves all

# Lints, type-checks, and runs the tests that need no simulator: all but *.sim.test.ts.
check: node_modules/.package-lock.json
	npm run --silent lint -- --error-on-warnings
	npm run --silent typecheck
	npm test --silent -- --project quick

test: setup
	sh bridge/tools/install-tools.sh ghdl chromium sigrok-cli yosys gtkwave git
	npm test

setup: node_modules/.package-lock.json
	sh bridge/tools/install-tools.sh g++ iverilog verilator
	npm run --silent build

node_modules/.package-lock.json: package-lock.json
	npm ci

# ARGS passes flags on: make mutants ARGS="--chip s6a0074"
bench: setup
	sh bridge/tools/install-tools.sh ghdl time
	$(TSX) test/bench/main.ts $(ARGS)

# Runs a short set of tests on the simulators of newer Debian releases, which it installs under TREES. It needs root.
TREES ?= /var/tmp/comseg-debian
RELEASES ?= trixie sid
compat: node_modules/.package-lock.json
	sh bridge/tools/install-tools.sh debootstrap
	sh test/compat/run.sh "$(TREES)" "$(RELEASES)" $(TESTS)

# The sign-off on every correct Verilog clone.
CORRECT := $(wildcard hdl/*/comseg.yaml test/clones/s*/*.yaml)
thorough: setup
	for config in $(CORRECT); do $(COMSEG) run $$config --thorough --sim verilator $(ARGS) || exit 1; done

mutants: setup
	$(TSX) test/mutation/main.ts $(ARGS)

# Subtle faults in the clones of test/clones: make planted ARGS="--only tall-cgram-row"
planted: setup
	$(TSX) test/planted/main.ts $(ARGS)

vectors: setup
	$(TSX) bridge/tools/generate.ts vectors

# The fonts' hex files, the config's JSON Schema, and the modules of hdl/attach.
generated: node_modules/.package-lock.json
	$(TSX) bridge/tools/generate.ts fonts schema modules

clean:
	rm -rf dist out
