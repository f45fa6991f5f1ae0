# Every target sets up what it needs in .venv. PYTHON names the interpreter to build it with.
PYTHON ?= python3
BIN := .venv/bin
PARALLEL := -n 2 --dist worksteal
INSTALL := pip install --quiet
# Without bytecode, each of the many worker processes would compile the sources again.
unexport PYTHONDONTWRITEBYTECODE
# Each process of the tests has a core at most, so numpy's own threads would only spin.
test sweep oldest: export OPENBLAS_NUM_THREADS = 1

.PHONY: run test sweep oldest lint wheel bench pictures clean

run: .venv/.app
	$(BIN)/trunkline $(ARGS)

test: .venv/.dev
	$(BIN)/pytest $(PARALLEL) $(ARGS)

# The property tests, with TIMES as many examples as usual, drawn from a fresh SEED.
TIMES ?= 20
sweep: .venv/.dev
	@seed=$(or $(SEED),$$($(BIN)/python -c 'import random; print(random.getrandbits(32))')); \
	echo "Sweeping with SEED=$$seed"; \
	TRUNKLINE_SWEEP=$(TIMES) $(BIN)/pytest $(PARALLEL) -m hypothesis --hypothesis-seed=$$seed $(ARGS) \
	|| { echo "To repeat a failure: make sweep SEED=$$seed TIMES=$(TIMES) ARGS='-k NAME_OF_TEST'"; exit 1; }

# The tests again, with every dependency at the lowest version that pyproject.toml allows.
oldest: .venv-oldest/.dev
	.venv-oldest/bin/pytest $(PARALLEL) $(ARGS)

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
	$(BIN)/python benchmarks/routers.py
	$(BIN)/python benchmarks/counters.py
	$(BIN)/python benchmarks/calendars.py
	$(BIN)/python benchmarks/samples.py

pictures: .venv/.dev
	$(BIN)/python scripts/pictures.py

clean:
	rm -rf .venv .venv-oldest build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m $(INSTALL) --editable .
	@$(BIN)/python -m $(INSTALL) --only-binary numba,llvmlite --editable '.[fast]' 2>/dev/null \
	|| echo "numba could not be installed, so the search will run in plain Python."
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m $(INSTALL) --no-compile --editable '.[dev,fast,exact,cluster]'
	touch $@ .venv/.app

.venv-oldest/.dev: pyproject.toml
	$(PYTHON) -m venv --clear .venv-oldest
	$(PYTHON) scripts/oldest.py > .venv-oldest/limits.txt
	.venv-oldest/bin/python -m $(INSTALL) --no-compile --requirement .venv-oldest/limits.txt --editable '.[dev]'
	touch $@
