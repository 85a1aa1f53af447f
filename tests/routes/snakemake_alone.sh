#!/usr/bin/env bash
# Build an unpacked archive, with the small config, from environments that hold only Snakemake: the
# locked one, and the oldest that the manual promises. Use `make test-snakemake`.
source "$(dirname "$0")/common.sh"

for name in locked oldest; do
    .venv/bin/uv venv --quiet --python .venv/bin/python "$folder/$name"
done
.venv/bin/uv pip install --quiet --python "$folder/locked/bin/python" -c requirements.lock snakemake
.venv/bin/uv pip install --quiet --python "$folder/oldest/bin/python" snakemake==8.20.0
unpack "$folder/copy" tests/workflow/small.yaml
cd "$folder/copy"

expect "lacks numpy" "$folder/oldest/bin/snakemake" --cores 4 --dry-run
expect "lacks numpy" "$folder/locked/bin/snakemake" --cores 4 --dry-run
test ! -e .venv
expect "Installing requirements.lock" "$folder/locked/bin/snakemake" --cores 4
test paper/paper.pdf -nt Snakefile
expect "Nothing to be done" "$folder/locked/bin/snakemake" --cores 4
expect "Nothing to be done" .venv/bin/snakemake --cores 4
echo "Snakemake alone set up .venv, and built the compendium."

cp paper/paper.pdf "$folder/paper.pdf"
rm -r results .snakemake paper/paper.pdf
expect "Table 5.2: " "$folder/oldest/bin/snakemake" --cores 4 original
expect "the report in paper" "$folder/oldest/bin/snakemake" --cores 4
cmp paper/paper.pdf "$folder/paper.pdf"
echo "Snakemake 8.20 built the same report."

# A copy must come to use its own sources, and keep what the user added, even once the first is gone.
.venv/bin/uv pip install --quiet --python .venv/bin/python pyflakes
cp -Rp "$folder/copy" "$folder/another place"
cd "$folder/another place"
expect "place has changed" make setup
rm -r "$folder/copy"
expect "another place/src" .venv/bin/python -c "import nearreg; print(nearreg.__file__)"
expect usage .venv/bin/nearreg --help
expect usage .venv/bin/pyflakes --help
expect "another place" cat .venv/bin/activate
expect "Nothing to be done" .venv/bin/snakemake --cores 4
echo "The set-up mended a copied .venv."
