PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
# The instruction set that this machine runs: the checks that compile again compile only that one.
ISA = $(shell "$(BIN)/python" -c "from kplexbench._core import ISA; print(ISA)")

.PHONY: all demo test test-docs test-slurm lint regress optima profile sanitize wheel-check clean

# Where Python may not write bytecode, compiling the sources would add half to each start-up.
all: $(VENV)/installed
	"$(BIN)/python" setup.py --quiet build_ext --inplace
	"$(BIN)/python" -m compileall -q kplexbench

# The editable install only links the package; `all` compiles it, incrementally.
$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	KPLEXBENCH_MODULES= "$(BIN)/pip" install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

demo: all
	"$(BIN)/kplexbench" run demo --out results/demo
	"$(BIN)/kplexbench" plot results/demo
	"$(BIN)/kplexbench" table results/demo

test: all
	"$(BIN)/pytest" --numprocesses auto -m "not manual"

test-docs: all
	"$(BIN)/pytest" -m manual tests/test_docs.py

test-slurm: all
	tests/checks/slurm.sh "$(BIN)/pytest" tests/experiments/test_slurm_cluster.py

lint: all
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	PATH="$(BIN):$$PATH" cython-lint cython_ext kplexbench examples
	"$(BIN)/mypy"
	"$(BIN)/lint-imports" --no-cache
	"$(BIN)/python" -m tests.checks.stubs

regress: all
	"$(BIN)/kplexbench" regress

# The default solvers against every published optimum of the graphs that are on this machine, in
# the cache or under KPLEXBENCH_GRAPHS. SAMPLE=N draws N of them; CUTOFF is in seconds.
optima: all
	"$(BIN)/python" -m tests.checks.optima $(if $(SAMPLE),--sample $(SAMPLE)) $(if $(CUTOFF),--cutoff $(CUTOFF))

# Builds in place, with source lines; the next `make` builds without them again.
profile:
	KPLEXBENCH_PROFILE=1 $(MAKE) all

sanitize: all
	tests/checks/sanitize.sh "$(BIN)/python" $(ISA)

# WHEEL_PYTHON is the interpreter of the clean environment.
wheel-check: all
	tests/checks/wheel.sh "$(BIN)/python" $(ISA) $(or $(WHEEL_PYTHON),$(PYTHON))

clean:
	rm -rf build dist kplexbench/_core/baseline kplexbench/_core/x86_64_v3 kplexbench/_core/*.so
