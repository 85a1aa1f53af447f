"""Rough prices of the routes, in multiply-adds of a dense product with a vector (about 0.4 ns).

They are formulas and not timings, so that the route, and with it the result, is the same on every
machine. Being off by a factor of two or three only costs time.
"""

import math

import numpy as np
from scipy import sparse

from nearreg._standard_problem import StandardProblem
from nearreg._task import DEFAULT_LIMIT, Task
from nearreg._tikhonov.rules import RULES
from nearreg.core.vectors import Array

# Below this price, of about 10 ms, looking for a cheaper route would cost more than it could save.
TRIFLE = 2.5e7
# A direct route is out of reach above this price, some minutes, plus ten full projections.
_AFFORDABLE = 5e11
# With its factors and their workspace, an A of this many entries takes about 3 GiB.
MOST_ENTRIES = 50_000_000
# What Python itself spends on one product with A.
_OVERHEAD = 1e5
# Up to this half-bandwidth LAPACK's band LU beats SuperLU, however empty the band is.
_NARROW = 60


def svd(problem: StandardProblem, task: Task) -> float:
    """Forming A and decomposing it."""
    m, n = problem.shape
    # A limit on the steps is also a limit on the products with an operator.
    if m * n > MOST_ENTRIES or (not problem.K.explicit and task.max_iterations is not None):
        return math.inf
    decomposition = float(min(m, n)) ** 2 * max(m, n) + 300.0 * m * n
    return _if_affordable(n * product(problem) + decomposition, problem)


def factorizations(problem: StandardProblem, task: Task, price_of_one: float) -> float:
    """One for each μ that the rule tries. Each further column adds a solve, at about a quarter."""
    count = 2 if task.rule is None else 35 if RULES[task.rule].smooth else 500
    return _if_affordable(count * price_of_one * (1 + (problem.width - 1) / 4), problem)


def cholesky(n: int, width: float) -> float:
    """Of a band, with a solve and the products that follow it."""
    return 4e5 + n * (400 + 30 * width + width**2 / 8)


def suits_band_lu(size: int, width: int, entries: int) -> bool:
    return width <= _NARROW or 8 * entries >= size * width


def lu(size: int, width: float, as_band: bool) -> float:
    """The same for an LU factorization.

    SuperLU keeps most of a wide band sparse. It costs about as much for each diagonal as a narrow
    band does, plus the factorization of one dense block whose order is the bandwidth.
    """
    elimination = size * width**2 / 2 if as_band else 2 * _NARROW * size * width + width**3
    return 4e5 + size * (400 + 30 * width) + elimination


def projection(problem: StandardProblem, limit: int) -> Array:
    """Of 1, 2, … Krylov steps: their products, their orthogonalization, and the checks."""
    steps = np.arange(1.0, min(limit, *problem.shape) + 1)
    checks = 4 * steps**3 + 3 * _OVERHEAD * steps
    return 2 * steps * product(problem) + 2 * steps**2 * sum(problem.shape) + checks


def product(problem: StandardProblem) -> float:
    """One product with A. An operator is taken to be as fast as an FFT."""
    K, (m, n) = problem.K, problem.shape
    if not K.explicit:
        entries = 50 * (m + n)
    else:
        entries = 4 * K.source.nnz if sparse.issparse(K.source) else K.source.size
    whitening = K.weights.entries if K.weights else 0
    return _OVERHEAD + entries + whitening + 20 * (m + n)


def _if_affordable(price: float, problem: StandardProblem) -> float:
    reach = _AFFORDABLE + 10 * projection(problem, DEFAULT_LIMIT)[-1]
    return price if price <= reach else math.inf
