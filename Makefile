PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: setup demo test lint check-wheel corpus bench bench-scale bench-solver bench-suggest bench-editor bench-reading fuzz

setup: $(READY)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Lumpwise needs Python 3.11 or newer: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q dsl engine server
	touch $@

demo: $(READY)
	$(BIN)/lumpwise reduce examples/competing_substrates.lump

test: $(READY)
	$(BIN)/pytest -q -n 2 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check-wheel: $(READY)
	$(BIN)/python -m tests.installation

corpus: $(READY)
	$(BIN)/python -m tests.corpus_run

BENCHMARK = $(BIN)/python -m compileall -q dsl engine server && $(BIN)/python -m tests.benchmarks

bench: $(READY)
	$(BENCHMARK).paper

bench-scale: $(READY)
	$(BENCHMARK).scale

bench-solver: $(READY)
	$(BENCHMARK).solver

bench-suggest: $(READY)
	$(BENCHMARK).suggestions

bench-editor: $(READY)
	$(BENCHMARK).editor

bench-reading: $(READY)
	$(BENCHMARK).language
	$(BENCHMARK).reading

fuzz: $(READY)
	$(BIN)/pip install --quiet atheris
	$(BIN)/python -m tests.fuzz

include vscode-extension/rules.mk
