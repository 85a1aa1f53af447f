#!/usr/bin/env bash
# Build a copy of the compendium, with the small config, from an environment that holds only
# Snakemake. Use `make test-snakemake`.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

.venv/bin/uv venv --quiet --python .venv/bin/python "$folder/tool"
.venv/bin/uv pip install --quiet --python "$folder/tool/bin/python" -c requirements.lock snakemake
.venv/bin/nearreg reproduce --no-build "$folder/copy"
cp tests/workflow/small.yaml "$folder/copy/workflow/config.yaml"
cd "$folder/copy"

# Run a command, and show what it said unless it succeeds and says these words.
expect() {
    local words=$1
    shift
    "$@" &> "$folder/log" && grep -q "$words" "$folder/log" || { cat "$folder/log"; exit 1; }
}

expect "lacks numpy" "$folder/tool/bin/snakemake" --cores 4 --dry-run
test ! -e .venv
expect "Installing requirements.lock" "$folder/tool/bin/snakemake" --cores 4
test -s paper/paper.pdf
expect "Nothing to be done" "$folder/tool/bin/snakemake" --cores 4
expect "Nothing to be done" .venv/bin/snakemake --cores 4
echo "Snakemake alone set up .venv, and built the compendium."
