PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
IS_RECENT := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
NEEDS := holdem-bot needs Python 3.11 or later

.PHONY: serve test lint install recent-venv

serve: $(VENV)/.runtime
	$(BIN)/holdem serve $(ARGS)

# Many tests start Python, so it must keep its bytecode.
test: $(VENV)/.all
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 $(ARGS)

lint: $(VENV)/.all
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Some libraries hold files that are not meant to compile.
install: $(VENV)/.all
	$(BIN)/python -m compileall -qq -j 0 $(VENV) bot offline || true

$(BIN)/pip:
	@$(PYTHON) $(IS_RECENT) || { echo "$(NEEDS), and $(PYTHON) is not: try make PYTHON=python3.11" >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

recent-venv: | $(BIN)/pip
	@$(BIN)/python $(IS_RECENT) || { echo "$(NEEDS), and $(VENV) has none: delete it and run make again" >&2; exit 1; }

$(VENV)/.runtime: pyproject.toml | recent-venv
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.all: pyproject.toml | recent-venv
	$(BIN)/pip install --quiet --no-compile --editable '.[all]'
	touch $@ $(VENV)/.runtime
