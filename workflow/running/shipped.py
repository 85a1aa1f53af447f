"""The outputs that come with the compendium: none passes for computed, and `verify` can see them.

A clone or an archive already holds every figure and table, and a build overwrites them.
"""

import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

# The tables as they were before the first build. It lies outside results/, which users delete.
TABLES = Path(".shipped-tables")
_FIRST_RUN = Path("results/first_run.txt")
_OUTPUTS = "figures/**/*.* notebooks/*.ipynb paper/*.pdf"
_SOURCES = "*.* Snakefile benchmarks/results/* notebooks/*.* paper/*.* src/**/*.py workflow/**/*.*"
# In seconds. The clock of a file server may be a little ahead, and some dates are coarse.
_SLACK = 5


def mark_the_first_run() -> str:
    """The path of a file that is written when Snakemake first runs here, and that every job needs.

    Snakemake goes by dates, and those of shipped files prove nothing: an archive gives all files
    the same, which may lie in the future. So the shipped outputs are made older than this file,
    and the first request for each computes it.
    """
    now = time.time()
    if not _FIRST_RUN.exists():
        for path in _dated_after(now - _SLACK, _OUTPUTS):
            os.utime(path, (now - _SLACK, now - _SLACK))
        _FIRST_RUN.parent.mkdir(exist_ok=True)
        _FIRST_RUN.write_text(f"{now}\n")
    # Snakemake would discard each new output as older than such a source.
    for path in _dated_after(now + _SLACK, _SOURCES):
        path.touch()
    return _FIRST_RUN.as_posix()


def _dated_after(moment: float, patterns: str) -> Iterator[Path]:
    paths = (path for pattern in patterns.split() for path in Path().glob(pattern))
    return (path for path in paths if path.is_file() and path.stat().st_mtime > moment)


def keep_the_tables() -> None:
    """Copy figures/tables to `TABLES`, unless a build may already have changed them."""
    published = Path("figures/tables")
    if published.exists() and not TABLES.exists() and not Path("results/tables").exists():
        partial = TABLES.with_name(f"{TABLES.name}.partial")
        shutil.copytree(published, partial, dirs_exist_ok=True)
        partial.rename(TABLES)
