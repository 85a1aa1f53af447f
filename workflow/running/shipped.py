"""The outputs that come with the compendium: none passes for computed, and `verify` can see them.

A clone or an archive already holds every figure and table, and a build overwrites them.
"""

import shutil
import time
from pathlib import Path

# The tables as they were before the first build. It lies outside results/, which users delete.
TABLES = Path(".shipped-tables")
_FIRST_RUN = Path("results/first_run.txt")


def mark_the_first_run() -> str:
    """The path of a file that is written when Snakemake first runs here, and that every job needs.

    It is newer than each shipped output, so the first request for one computes it. In an archive
    all files have the same date, and Snakemake would otherwise take them for up to date.
    """
    if not _FIRST_RUN.exists():
        _FIRST_RUN.parent.mkdir(exist_ok=True)
        _FIRST_RUN.write_text(f"{time.time()}\n")
    return _FIRST_RUN.as_posix()


def keep_the_tables() -> None:
    """Copy figures/tables to `TABLES`, unless a build may already have changed them."""
    published = Path("figures/tables")
    if published.exists() and not TABLES.exists() and not Path("results/tables").exists():
        partial = TABLES.with_name(f"{TABLES.name}.partial")
        shutil.copytree(published, partial, dirs_exist_ok=True)
        partial.rename(TABLES)
