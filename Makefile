PYTHON ?= python3
CORES ?= 4

RUN := .venv/bin/python -m
READY := .venv/.installed

.PHONY: all setup test lint verify benchmarks lock

all: $(READY)
	$(RUN) snakemake --cores $(CORES)

setup: $(READY)

test: $(READY)
	$(RUN) pytest

lint: $(READY)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	.venv/bin/lint-imports --no-cache --no-logo
	PATH="$$PWD/.venv/bin:$$PATH" snakefmt --check Snakefile workflow/rules

verify benchmarks: $(READY)
	$(RUN) snakemake --cores $(CORES) $@

# One version of each package for every supported Python, and no index address.
lock: $(READY)
	$(RUN) uv pip compile pyproject.toml --extra workflow --extra benchmarks --extra dev \
		--universal --python-version 3.11 --fork-strategy fewest --no-header --no-annotate \
		--quiet -o requirements.lock

# uv goes in first because it installs the lock about ten times faster than pip.
$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "nearreg needs Python 3.11 or newer: run make PYTHON=python3.11")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	$(RUN) pip install --quiet "$$(grep '^uv==' requirements.lock)"
	$(RUN) uv pip install --quiet --python .venv/bin/python --compile-bytecode -r requirements.lock -e .
	touch $@
