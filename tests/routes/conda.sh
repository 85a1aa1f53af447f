#!/usr/bin/env bash
# Make the environment of environment.yml, and recompute the paper's tables and the replication in
# it. Use `make test-conda`.
source "$(dirname "$0")/common.sh"

if ! command -v micromamba > /dev/null; then
    echo "NOT TESTED: environment.yml, because micromamba is not on the PATH."
    exit
fi

unpack "$folder/copy"
cd "$folder/copy"
expect "" micromamba create --yes --prefix "$folder/conda" --file environment.yml

# pip can have replaced nothing if conda brought no Python package beside it. Qt is not needed.
brought=$(cd "$folder/conda/conda-meta" && { grep -l 'site-packages/' ./*.json; ls ./*.json | grep -i qt || true; })
if grep -v -E '^./(python|pip)-[0-9]' <<< "$brought"; then
    echo "conda should not have installed these."
    exit 1
fi

expect "replication" micromamba run --prefix "$folder/conda" snakemake --cores 4 original figures/tables/replication.md
for table in phillips.tex deriv2.tex replication.md; do
    test "figures/tables/$table" -nt Snakefile
    diff ".shipped-tables/$table" "figures/tables/$table"
done
test ! -e .venv
echo "The environment of environment.yml gave the committed tables."
