# Every target sets up what it needs in .venv. PYTHON names the interpreter to build it with.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint wheel bench pictures clean

run: .venv/.app
	$(BIN)/trunkline $(ARGS)

test: .venv/.dev
	$(BIN)/pytest -n 2 $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel: .venv/.dev
	rm -rf build dist
	$(BIN)/python -m build --wheel

bench: .venv/.dev
	$(BIN)/python benchmarks/solvers.py $(ARGS)
	$(BIN)/python benchmarks/speed.py

pictures: .venv/.dev
	$(BIN)/python scripts/pictures.py

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev,fast,exact,cluster]'
	touch $@ .venv/.app
