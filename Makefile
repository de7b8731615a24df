# Each target sets up what it needs in .venv. Needs Python 3.10 or later and a C compiler.
PYTHON ?= python3
BIN := .venv/bin
CORE := $(wildcard cython_src/*/*.p* cython_src/c/*/*) setup.py pyproject.toml

# The tests start Python hundreds of times, and without cached bytecode take twice as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-newer-octave lint docs benchmark sanitize dist clean

demo: .venv/built
	$(BIN)/duquad solve examples/portfolio.mat

test: .venv/developing
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal

# The tests that need Octave, in Octave 9.4. The first run unpacks Debian 13 in build/ (root, debootstrap, 1 GB).
test-newer-octave: .venv/developing
	tests/newer_octave.sh build/newer-octave $(BIN)/python -m pytest tests/bridge

lint: .venv/developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python .ci/check_layers.py
	$(BIN)/mh_lint matlab test_m_scripts
	$(BIN)/mh_style matlab test_m_scripts

# The manual as a site, in build/site.
docs: .venv/developing
	$(BIN)/mkdocs build --strict

benchmark: .venv/developing
	$(BIN)/python benchmarks/peers.py
	$(BIN)/python benchmarks/blas_threads.py

# The tests on a copy built with AddressSanitizer and UBSan (GCC, Linux).
sanitize: .venv/developing
	tests/sanitize.sh $(BIN)/python

dist: .venv/developing
	$(BIN)/python -m build

clean:
	rm -rf .venv build dist *.egg-info duquad/_core/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/built: $(CORE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/developing: $(CORE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	touch $@ .venv/built
