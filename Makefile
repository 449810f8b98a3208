PYTHON ?= python3
BIN = .venv/bin
# The core is enough to run; the checks need the extras too.
CORE = .venv/core-installed
DEV = .venv/dev-installed
# One instance for each variant of the kernels, to compile them once for all test processes.
VARIANTS = paper tests/cases/fleet/trucks-6-1.json tests/cases/fleet/windows-10-1.json

.PHONY: run test quick lint

run: $(CORE)  ## Solve the paper's case exactly, then with the GA
	$(BIN)/gotplan solve paper --method milp
	$(BIN)/gotplan solve paper --method ga

test: $(DEV)  ## Every test
	printf '%s\n' $(VARIANTS) | xargs -P 3 -n 1 $(BIN)/gotplan solve > /dev/null
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

quick: $(DEV)  ## The tests that start no process, browser or cluster
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m "not slow"

lint: $(DEV)  ## Style, types, and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(BIN)/pip:
	$(PYTHON) -m venv .venv

$(CORE): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(DEV): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ $(CORE)
