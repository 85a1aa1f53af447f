#!/usr/bin/env bash
# On Python 3.14 and without a compiler, set up .venv, build with the small config, and run the
# package's tests. Use `make test-newest-python`.
source "$(dirname "$0")/common.sh"

if python3.14 -V &> /dev/null; then
    python=$(python3.14 -c 'import sys; print(sys.executable)')
elif command -v micromamba > /dev/null; then
    micromamba create --quiet --yes --prefix "$folder/python" --channel conda-forge python=3.14
    python=$folder/python/bin/python
else
    echo "NOT TESTED: Python 3.14, because neither it nor micromamba is on the PATH."
    exit
fi

unpack "$folder/copy" tests/workflow/small.yaml
cd "$folder/copy"
# An empty cache, so that no wheel that was compiled earlier can help.
expect "the report in paper" env CC=false CXX=false UV_NO_CACHE=1 make PYTHON="$python"
OMP_NUM_THREADS=1 .venv/bin/python -m pytest -q -n auto src tests/numerics tests/cli tests/released
echo "Python 3.14 built the compendium, and passed the package's tests."
