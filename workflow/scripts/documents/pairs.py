"""Keeping each notebook and its script in step, without losing an edit to either."""

import hashlib
import json
import shlex
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lib.job import Job
from running import sources

# In an executed notebook's metadata: the fingerprint of the cells that were executed.
KEY = "executed_cells"


def fingerprint(notebook: Mapping[str, Any]) -> str:
    cells = [(cell["cell_type"], "".join(cell["source"]).strip()) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def has_own_edits(path: Path) -> bool:
    """Whether a .ipynb holds an edit that its script lacks, which a build would overwrite."""
    try:
        notebook = json.loads(path.read_text(encoding="utf-8"))
    except FileNotFoundError:
        return False
    except ValueError as error:
        raise ValueError(f"{path} is not a valid notebook; mend or delete it") from error
    cells = fingerprint(notebook)
    if cells == notebook["metadata"].get(KEY):
        return False
    import jupytext  # slow to import, and rarely needed

    return cells != fingerprint(jupytext.read(path.with_suffix(".py")))


def protect_edits() -> None:
    for script in sources.notebooks():
        if has_own_edits(path := script.with_suffix(".ipynb")):
            convert = [sys.executable, "-m", "jupytext", "--to", "py:percent", str(path)]
            raise ValueError(
                f"{path} has edits that {script} lacks, and a build would overwrite them. To keep "
                f"them run `{shlex.join(convert)}`, which replaces the script, so first "
                f"carry over any edits of its own. To drop them, delete {path}."
            )


def main(job: Job) -> None:
    try:
        protect_edits()
    except ValueError as error:
        sys.exit(str(error))
