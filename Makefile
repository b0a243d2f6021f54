PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint format bench

run: .venv/run.stamp
	$(BIN)/crankcalc harmonics bramo-323 --order 5
	$(BIN)/crankcalc forces bramo-323

test: .venv/dev.stamp
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/dev.stamp
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

bench: .venv/bench.stamp
	$(BIN)/python -m compileall -q crankcalc
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/%.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
