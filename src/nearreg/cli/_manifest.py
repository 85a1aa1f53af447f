"""The files that make up the compendium, beside the package itself.

The wheel's build hook loads this file on its own, so it imports nothing of the package.
"""

from pathlib import Path

# Where a wheel keeps them, relative to the package.
FOLDER = "_compendium"

# Sources, and the committed numbers that `snakemake verify` and the paper read.
_PATTERNS = """
    .gitattributes .gitignore CHANGELOG.md CITATION.cff LICENSE Makefile README.md Snakefile
    environment.yml hatch_build.py pyproject.toml requirements.lock
    benchmarks/**/* book/**/* docs/*.md figures/tables/* notebooks/*.py notebooks/*.csv
    paper/*.typ paper/*.bib profiles/**/* tests/**/* workflow/**/*
"""


def files(root: Path) -> list[Path]:
    """Their paths, relative to the compendium's root."""
    found = (path for pattern in _PATTERNS.split() for path in root.glob(pattern))
    relative = (path.relative_to(root) for path in found if path.is_file())
    return sorted(path for path in relative if "__pycache__" not in path.parts)
