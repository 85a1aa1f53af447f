"""The command's reader of delimited text, against `numpy.loadtxt` on the same file."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from nearreg.cli.files.reader import Reader
from nearreg.cli.files.request import Role
from timing import SEED, Row, seconds, traced


def csv(rows: int, columns: int, pattern: str) -> Row:
    values = np.random.default_rng(SEED).uniform(1, 9.99, (rows, columns))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "values.csv")
        np.savetxt(path, values, pattern, delimiter=",")
        ours = partial(Reader(1024, None).read, str(path), Role.EITHER)
        theirs = partial(np.loadtxt, path, delimiter=",")
        times = seconds({"ours": ours, "theirs": theirs}, 11)
        (read, peak), (loaded, their_peak) = traced(ours), traced(theirs)
    if not np.array_equal(read.ravel(), loaded.ravel()):
        raise ValueError("the two readers disagree")
    return {
        "table": f"{rows:,} x {columns:,}",
        "first_cell": f"`{pattern % values[0, 0]}`",
        "seconds": np.median(times["ours"]),
        "time_over_loadtxt": np.median(times["ours"] / times["theirs"]),
        "peak_mib": peak,
        "memory_over_loadtxt": peak / their_peak,
    }
