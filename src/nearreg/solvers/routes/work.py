"""Rough prices of the routes, in multiply-adds of a dense product with a vector (about 0.4 ns).

They are formulas and not timings, so that the route, and with it the result, is the same on every
machine. Being off by a factor of two or three only costs time.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from nearreg._linalg import Array
from nearreg.solvers.routes.path import Path
from nearreg.standard_form import StandardProblem

# What Python itself spends on one product with A.
_OVERHEAD = 1e5


class Offer(NamedTuple):
    """A direct route and its price. `solve` gives None if it finds itself not accurate enough."""

    work: float
    solve: Callable[[], Path | None]


def product(problem: StandardProblem) -> float:
    """One product with A. An operator is taken to be as fast as an FFT."""
    K, (m, n) = problem.K, problem.shape
    if not K.explicit:
        entries = 50 * (m + n)
    else:
        entries = 4 * K.source.nnz if sparse.issparse(K.source) else K.source.size
    return _OVERHEAD + entries + 20 * (m + n)


def svd(m: int, n: int) -> float:
    return float(min(m, n)) ** 2 * max(m, n) + 300.0 * m * n


def projection(problem: StandardProblem, limit: int) -> Array:
    """Of 1, 2, … Krylov steps: their products, their orthogonalization, and the checks."""
    steps = np.arange(1.0, min(limit, *problem.shape) + 1)
    checks = 4 * steps**3 + 3 * _OVERHEAD * steps
    return 2 * steps * product(problem) + 2 * steps**2 * sum(problem.shape) + checks
