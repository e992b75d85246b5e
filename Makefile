PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# maturin and PyO3 find the environment through these.
export VIRTUAL_ENV := $(abspath $(VENV))
export PYO3_PYTHON := $(abspath $(BIN)/python)
unexport CONDA_PREFIX

.PHONY: demo test test-rust test-python lint bench bench-kernels replicate docs check-wheel build

demo: build
	$(BIN)/python examples/demo.py

test: test-rust test-python

test-rust:
	cargo test --locked --lib

test-python: build $(VENV)/.test $(VENV)/.mlforecast
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.lint
	cargo fmt --check
	cargo clippy --locked --all-targets --features python -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# The two variables select an older BLAS kernel, which would slow the NumPy baseline.
BENCH := env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE UNITROOT_CACHE=off $(BIN)/python
bench: build $(VENV)/.bench
	$(BENCH) benches/tables.py
	$(BENCH) benches/variables.py
	$(BENCH) benches/waits.py
	$(BENCH) benches/compare.py
	$(BENCH) benches/systems.py
	$(BENCH) benches/long_run.py
	$(BENCH) benches/panels.py
	$(BENCH) benches/bai_perron.py
	$(BENCH) benches/expressions.py
	$(BENCH) benches/updates.py
	$(BENCH) benches/importing.py
	$(BENCH) benches/small_panels.py

bench-kernels:
	cargo bench --locked

replicate: build
	$(BIN)/python -m replication

# The API reference imports the package.
docs: build $(VENV)/.docs
	$(BIN)/mkdocs build --strict

# For the other ways to install: .venv/bin/python tools/check_install.py --help
check-wheel: $(VENV)/.build
	$(BIN)/python tools/check_install.py wheel

build: $(VENV)/.build
	$(BIN)/maturin develop --release --locked --quiet
	$(BIN)/python -m compileall -q python

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

$(VENV)/.mlforecast: PIP_FLAGS := --no-deps
$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --group $*
	touch $@
