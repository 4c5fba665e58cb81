PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
# A worker for each core, so BLAS gets no threads of its own.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal

.DEFAULT_GOAL := help
.PHONY: help install demo test test-slow test-all lint smoke figure6 figure7 figures beyond mixed death-birth positional deadlines verify bench wheel-check

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "  make %-12s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

install: $(INSTALLED) ## Install into .venv; every other target does this when needed

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11+ is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@

demo: $(INSTALLED) ## Select seeds and draw both figures on small graphs, with no download
	$(BIN)/hetmoran sweep demo
	$(BIN)/hetmoran select --graph karate --m-max 1.1 -k 5 --rng 2024 --plot results/demo/seeds.png

test: $(INSTALLED) ## Run the quick tests; they need no network
	$(PYTEST) -m "not slow" $(OPTIONS)

test-slow: $(INSTALLED) ## Run the others: signals, a Dask cluster, long statistics
	$(PYTEST) -m slow $(OPTIONS)

test-all: test test-slow ## Run all the tests

.PHONY: docs
docs: $(VENV)/.docs-installed ## Build the manual in build/docs; a broken link or anchor fails it
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/docs
	@echo "Open build/docs/index.html"

$(VENV)/.docs-installed: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	@touch $@

lint: $(INSTALLED) ## Check style and types
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

smoke: $(INSTALLED) ## Run a coarse sweep over the four real graphs
figure6: $(INSTALLED) ## Reproduce the paper's Figure 6 in results/figure6
figure7: $(INSTALLED) ## Reproduce the paper's Figure 7 in results/figure7
beyond: $(INSTALLED) ## Compare optimal sets and all baselines over ten fitness draws
mixed: $(INSTALLED) ## Repeat Figure 6 with mixed fitness, in results/mixed
death-birth: $(INSTALLED) ## Repeat Figure 6 under death-Birth, in results/death-birth
smoke figure6 figure7 beyond mixed death-birth:
	$(BIN)/hetmoran sweep $@ $(OPTIONS)

positional: $(INSTALLED) ## Choose active nodes on the four real graphs, in results/positional
	$(BIN)/hetmoran sweep active-nodes $(OPTIONS)

deadlines: $(INSTALLED) ## Choose seeds for deadlines on the four real graphs, and redraw that figure of the manual
	$(BIN)/hetmoran sweep deadlines $(OPTIONS)
	cp results/deadlines/deadlines.png docs/figures/

figures: figure6 figure7 ## Reproduce both figures

verify: $(INSTALLED) ## Check that engines agree, and that intervals and bounds hold (an hour or two)
	$(BIN)/python -m benchmarks.verify $(OPTIONS)

bench: $(INSTALLED) ## Measure speed and memory (about an hour)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	$(BIN)/python -m benchmarks.bench $(OPTIONS)

wheel-check: $(INSTALLED) ## Install from a wheel and from git, and run outside the checkout
	bash .ci/check-install $(BIN)/python
