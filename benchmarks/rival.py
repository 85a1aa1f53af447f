"""Smoothing against `scipy.signal.whittaker_henderson`, which needs SciPy 1.18.

`run.py` starts this script in the newest versions of the dependencies.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy
from scipy import signal, sparse

import nearreg
from banded import wave
from lib.job import write_csv
from timing import Row, seconds


def compare(n: int, period: int) -> Row:
    K = sparse.eye_array(n)
    x, b = wave(K, period)
    tasks = {
        "scipy": partial(signal.whittaker_henderson, b),
        "reml": partial(nearreg.solve, K, b, rule="reml"),
        "default": partial(nearreg.solve, K, b),
    }
    times = seconds(dict(tasks), 9 if n < 10**6 else 1)
    found = {name: task() for name, task in tasks.items()}
    errors = {name: np.linalg.norm(found[name].x - x) / np.linalg.norm(x) for name in tasks}
    return {
        "scipy": f"v{scipy.__version__}",
        "n": n,
        "period": period,
        "scipy_seconds": np.median(times["scipy"]),
        "reml_ratio": np.median(times["reml"] / times["scipy"]),
        "default_ratio": np.median(times["default"] / times["scipy"]),
        # Our second difference carries the factor 1/4.
        "mu_ratio": found["reml"].mu / 16 / found["scipy"].lamb,
    } | {f"error_{name}": error for name, error in errors.items()}


def rows() -> Iterator[Row]:
    for n in (10**3, 10**4, 10**5, 10**6):
        yield compare(n, 300)
    for n in (10**5, 10**6):
        yield compare(n, n // 2)


if __name__ == "__main__":
    write_csv(Path("benchmarks/results/rival.csv"), rows())
