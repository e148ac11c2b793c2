PYTHON ?= python3
BIN := .venv/bin

.PHONY: all test lint clean

all: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

# The editable install only links the package; `all` compiles it, incrementally.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	KPLEXBENCH_MODULES= $(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

test: all
	$(BIN)/pytest --numprocesses auto

lint: all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint cython_ext
	$(BIN)/mypy

clean:
	rm -rf build dist kplexbench/_core/baseline kplexbench/_core/x86_64_v3 kplexbench/_core/*.so
