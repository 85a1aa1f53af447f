CORES ?= 4

RUN := .venv/bin/python -m
READY := .venv/.installed

# Every locked package has a wheel for these. PYTHON=… picks another interpreter, and makes .venv
# anew if it was built on a different one.
LOCKED := 3.11 3.12 3.13
IS_LOCKED := import sys; sys.exit("%d.%d" % sys.version_info[:2] not in "$(LOCKED)".split())
IDENTITY := import sys; print(sys.base_prefix, sys.version)
ifdef PYTHON
OTHER := $(shell [ "$$($(PYTHON) -c '$(IDENTITY)')" = "$$(.venv/bin/python -c '$(IDENTITY)' 2>&1)" ] || echo other)
else
PYTHON = $(firstword $(shell for python in python3 $(LOCKED:%=python%); do \
	$$python -c '$(IS_LOCKED)' 2> /dev/null && echo $$python; done; true) python3)
endif

.PHONY: all setup test test-versions lint verify benchmarks lock other

all: $(READY)
	@.venv/bin/python workflow/build.py --cores $(CORES)

setup: $(READY)

test: $(READY)
	$(RUN) pytest

test-versions: $(READY)
	tests/versions.sh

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
$(READY): requirements.lock pyproject.toml $(OTHER)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "nearreg needs Python 3.11 or newer: run make PYTHON=python3.11")'
	@$(PYTHON) -c '$(IS_LOCKED)' || echo "The lock is tested on Python $(LOCKED). On this one, some packages may need a C compiler."
	test -z "$(OTHER)" -a -x .venv/bin/pip || $(PYTHON) -m venv --clear .venv
	$(RUN) pip install --quiet "$$(grep '^uv==' requirements.lock)"
	$(RUN) uv pip install --quiet --python .venv/bin/python --compile-bytecode -r requirements.lock -e .
	touch $@
