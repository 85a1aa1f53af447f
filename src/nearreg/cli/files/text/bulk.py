"""Reading many regular rows at once, with NumPy."""

from itertools import groupby

import numpy as np

from nearreg.cli.files.text.rows import NOTHING, SPACE
from nearreg.cli.files.text.structure import Structure
from nearreg.core.vectors import Array


def load(lines: list[str], delimiter: str, structure: Structure, has_labels: bool) -> Array | None:
    """The wanted columns of these lines, or None if any line is irregular.

    Other columns are read as one letter each, so that NumPy still counts the cells. A digit among
    them may be a stray number, unless the rows start with labels, such as dates.
    """
    trailing = lines[0].endswith(delimiter) and lines[0].count(delimiter) == structure.width
    trailing = trailing and delimiter != SPACE
    wanted = set(structure.columns)
    runs = groupby(column in wanted for column in range(structure.width + trailing))
    fields = [
        (f"{i}", float if is_wanted else "U1", (len(list(run)),))
        for i, (is_wanted, run) in enumerate(runs)
    ]
    separator = None if delimiter in (SPACE, NOTHING) else delimiter
    try:
        records = np.loadtxt(lines, fields, None, separator, quotechar='"', ndmin=1)
    except ValueError:
        return None
    letters = [records[name] for name, kind, _ in fields if kind == "U1"]
    if trailing and (letters[-1][:, -1] != "").any():
        return None
    if structure.text and not has_labels and any(np.char.isdigit(part).any() for part in letters):
        return None
    return np.hstack([records[name] for name, kind, _ in fields if kind is float])
