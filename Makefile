COLAB_PYTHON := $(or $(PYTHON),python3.13)
PYTHON ?= python3
BIN := .venv/bin
.PHONY: lab test test-all plain colab lint notebooks figures site bench

lab: .venv/.course
	$(BIN)/expricing-lite lab notebooks $(OPTIONS)

# nbval needs all of a notebook's cells on one worker, which loadscope gives it.
PYTEST := -m pytest -n 2 --dist loadscope

test: .venv/.test
	$(BIN)/python $(PYTEST) -m "not slow" $(OPTIONS)

test-all: .venv/.test
	$(BIN)/python $(PYTEST) $(OPTIONS)

# The README's two commands, in a new environment that has nothing else.
plain:
	$(PYTHON) -m venv --clear .venv-plain
	.venv-plain/bin/pip install -r requirements.txt
	.venv-plain/bin/pytest --nbval notebooks

# Colab's jupyter_client, which drives the kernels, makes calls that Python 3.13 deprecates.
# A warning in a lesson still fails, since nbval compares its output.
# Two versions of numba must not share a cache: one would load the other's machine code.
colab: export NUMBA_CACHE_DIR := $(CURDIR)/.venv-colab/numba
colab: .venv-colab/.course
	.venv-colab/bin/python $(PYTEST) -W ignore::DeprecationWarning $(or $(ONLY),notebooks) $(OPTIONS)

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

notebooks: .venv/.course
	$(BIN)/python tools/scripts/apply_address.py
	$(BIN)/python tools/scripts/refresh_notebooks.py $(ONLY)

figures: .venv/.course
	$(BIN)/python tools/scripts/make_figures.py

site: .venv/.site
	$(BIN)/python -m tools.website $(OPTIONS)

bench: .venv/.test
	$(BIN)/python -m tools.benchmarks.speed $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "This course needs Python 3.11 or later; name one with PYTHON=...")'
	$(PYTHON) -m venv .venv

# Even an editable install takes a copy of the slides' extension.
INSTALLED := pyproject.toml tools/no_news.json $(wildcard tools/slides/*.json tools/slides/static/*)
# The floors are Colab's, so pip would otherwise leave old versions in an existing .venv.
INSTALL := -m pip install --upgrade --upgrade-strategy eager

.venv/.course: $(INSTALLED) requirements.txt | $(BIN)/python
	$(BIN)/python $(INSTALL) -r requirements.txt
	@touch $@

.venv/.test .venv/.site: .venv/.%: $(INSTALLED) | $(BIN)/python
	$(BIN)/python $(INSTALL) -e ".[$*]"
	@touch $@ .venv/.course

# Colab's versions go in first, and the course after them, free to replace any. It must not.
.venv-colab/.course: pyproject.toml .ci/colab.txt
	@$(COLAB_PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' || \
	  { echo "Colab runs Python 3.13, and its versions need 3.11 to 3.13. Install one, and name it with PYTHON=..." >&2; exit 1; }
	$(COLAB_PYTHON) -m venv --clear .venv-colab
	.venv-colab/bin/python -m pip install -r .ci/colab.txt
	.venv-colab/bin/python -m pip install -e ".[tables]" nbval pytest-xdist
	.venv-colab/bin/python tools/scripts/check_pins.py .ci/colab.txt
	@touch $@
