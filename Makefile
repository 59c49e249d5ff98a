PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# Lumpwise alone, where the development tools are not there already. Some of those have no build for some machines.
INSTALLED := $(or $(wildcard $(READY)),.venv/installed)
INSTALL := $(BIN)/pip install --quiet --no-user --constraint constraints.txt

.PHONY: setup demo test lint check-wheel check-platforms corpus properties bench bench-scale bench-solver bench-suggest bench-rescale bench-approximate bench-editor bench-reading fuzz

setup: $(READY)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Lumpwise needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

# Of bionetgen only the Perl program is used, so its dependencies are left out.
$(READY): pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dev]'
	$(INSTALL) --no-deps bionetgen
	$(BIN)/python -m compileall -q dsl engine server
	touch $@

demo: $(INSTALLED)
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

check-platforms: | $(BIN)/pip
	$(INSTALL) uv
	$(BIN)/python -m tests.platforms

corpus: $(READY)
	$(BIN)/python -m tests.corpus_run

properties: $(READY)
	$(BIN)/python -m tests.properties

BENCHMARK = $(BIN)/python -m compileall -q dsl engine server && $(BIN)/python -m tests.benchmarks

bench: $(READY)
	$(BENCHMARK).paper

bench-scale: $(READY)
	$(BENCHMARK).scale $(ARGS)

bench-solver: $(READY)
	$(BENCHMARK).solver

bench-suggest: $(READY)
	$(BENCHMARK).suggestions

bench-rescale: $(READY)
	$(BENCHMARK).rescaling

# For example: make bench-approximate ARGS="5% --every 10". See --help.
bench-approximate: $(READY)
	$(BENCHMARK).approximate $(ARGS)

bench-editor: $(READY)
	$(BENCHMARK).editor

bench-reading: $(READY)
	$(BENCHMARK).language
	$(BENCHMARK).reading

fuzz: $(READY)
	$(INSTALL) atheris
	$(BIN)/python -m tests.fuzz

include vscode-extension/rules.mk
