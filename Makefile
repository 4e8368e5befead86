COMSEG := node bridge/cli/comseg.cjs
TSX := node_modules/.bin/tsx

.PHONY: demo test setup bench mutants vectors generated clean

# Co-simulates the S6A0093 reference clone, and draws the glass from its pins.
demo: setup
	$(COMSEG) run --chip s6a0093 --script hdl/examples/hello.lcd --glass --waves all

test: setup
	sh .ci/tools yosys gtkwave git
	npm test

setup: node_modules/.package-lock.json
	sh .ci/tools g++ iverilog verilator
	npm run --silent build

node_modules/.package-lock.json: package-lock.json
	npm ci

# ARGS passes flags on: make mutants ARGS="--chip s6a0074"
bench: setup
	sh .ci/tools time
	$(TSX) test/bench/main.ts $(ARGS)

mutants: setup
	$(TSX) test/mutation/main.ts $(ARGS)

vectors: setup
	$(TSX) .ci/vectors.ts

# The fonts' hex files and the config's JSON Schema.
generated: node_modules/.package-lock.json
	$(TSX) .ci/fonts.ts
	$(TSX) .ci/schema.ts

clean:
	rm -rf dist out
