PYTHON ?= python3
BIN := .venv/bin

LOWEST := .venv-lowest
ROSS := .venv-ross
CORE_TESTS := tests/readers tests/spec tests/analyses tests/validation tests/output \
	tests/cli/test_commands.py --ignore=tests/spec/test_two_ways.py
# Not the whole dev extra, whose linters ask for newer versions than the product does.
TEST_TOOLS := hypothesis jsonschema pint pytest pytest-xdist scipy

.PHONY: run test test-lowest lint format bench mutate

run: .venv/run.stamp
	$(BIN)/crankcalc harmonics bramo-323 --order 5
	$(BIN)/crankcalc forces bramo-323

test: .venv/dev.stamp
	$(BIN)/pytest -q -n auto --maxprocesses 4

# The core of the tests, on the oldest version of each dependency that pyproject.toml allows.
test-lowest: $(LOWEST)/stamp
	$(LOWEST)/bin/pytest -q -n auto --maxprocesses 4 --disable-warnings $(CORE_TESTS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/dev.stamp
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

bench: .venv/bench.stamp $(ROSS)/stamp
	$(BIN)/python -m compileall -q crankcalc
	$(BIN)/python -m benchmarks

# One-line faults in the verdict's code, which the tests must find. It takes about half an hour.
mutate: .venv/mutate.stamp
	$(BIN)/python -m tests.mutation

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/%.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@

# ROSS brings some seventy packages and needs an older plotly, so it is kept apart.
$(ROSS)/stamp:
	$(PYTHON) -m venv --clear $(ROSS)
	$(ROSS)/bin/python -m pip install -q "ross-rotordynamics>=2.3,<3" "plotly<6"
	touch $@

$(LOWEST)/stamp: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -c 'import sys, tomllib; '\
	'needs = tomllib.load(sys.stdin.buffer)["project"]["dependencies"]; '\
	'print("\n".join(needs).replace(">=", "=="))' < pyproject.toml > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install -q -r $(LOWEST)/pins.txt -e . $(TEST_TOOLS)
	touch $@
