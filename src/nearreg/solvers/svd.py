"""Tikhonov by the SVD: of A itself, or of the small matrix that a projection leaves."""

import math
from typing import NamedTuple

import numpy as np

from nearreg._linalg import EPS, Array, norm
from nearreg._result import RuleCurve, StopReason
from nearreg.solvers.rules import RULES
from nearreg.solvers.spectrum import Spectrum
from nearreg.solvers.task import Solution, Task
from nearreg.standard_form import StandardProblem

# A matrix is decomposed if it has at most this many columns and entries.
_MOST_COLUMNS = 1500
_MOST_ENTRIES = 20_000_000


class Fit(NamedTuple):
    """The Tikhonov solution z for a decomposed matrix."""

    z: Array
    residual: float
    reason: StopReason
    mu: float
    curve: RuleCurve | None = None


def by_svd(problem: StandardProblem, task: Task) -> Solution | None:
    """Form A column by column. Its SVD then serves every later b."""
    m, n = problem.K.shape
    if not problem.K.explicit or n > _MOST_COLUMNS or m * n > _MOST_ENTRIES:
        return None
    memo = problem.reduction.memo
    if "svd" not in memo:
        A = problem.operator()
        matrix = np.array([A.matvec(unit).copy() for unit in np.eye(A.shape[1])]).T
        memo["svd"] = A, Decomposition(matrix, A.roundoff)
    A, decomposition = memo["svd"]
    fit = decomposition.fit(problem.c, task, problem.freedom)
    x = problem.recover(A, fit.z, coordinates=fit.z)
    rounding = A.roundoff * norm(fit.z)
    return Solution("tikhonov", x, [fit.residual], fit.reason, rounding, fit.mu, fit.curve)


class Decomposition:
    """The SVD of a dense matrix, without the singular values that are only rounding errors."""

    def __init__(self, matrix: Array, roundoff: float) -> None:
        U, sigma, Vt = np.linalg.svd(matrix, full_matrices=False)
        # Each column is off by `roundoff`, and these errors can line up.
        self._cutoff = max(roundoff, 4 * EPS * sigma[0]) * math.sqrt(matrix.shape[1])
        rank = np.count_nonzero(sigma > self._cutoff)
        self._U, self._sigma, self._Vt = U[:, :rank].copy(), sigma[:rank], Vt[:rank]

    def fit(self, c: Array, task: Task, freedom: int, growing: bool = False) -> Fit:
        """`growing` says that the matrix is a projection, which will gain more columns."""
        size = norm(c)
        beta = (c / size).dot(self._U)
        if norm(beta) <= EPS:
            return nothing_to_fit(self._Vt.shape[1], size, task)
        top = float(self._sigma[0])
        outside = norm(c / size - self._U.dot(beta))
        newest = self._Vt[:, -1] if growing else None
        spectrum = Spectrum(self._sigma / top, beta, outside, freedom, self._cutoff / top, newest)
        if task.rule is None:
            scaled_mu = min(task.mu / top / top, 1e100)
            reason, mu, curve = StopReason.SOLVED, task.mu, None
        else:
            rule = RULES[task.rule]
            scaled_mu, reason = rule.choose(spectrum, task.target / size)
            mu, curve = float(scaled_mu) * top * top, rule.curve(spectrum, size, top)
        z = (spectrum.sigma * beta / (spectrum.sigma**2 + scaled_mu)).dot(self._Vt) * (size / top)
        return Fit(z, size * float(spectrum.residual(np.array(scaled_mu))), reason, mu, curve)


def nothing_to_fit(length: int, residual: float, task: Task) -> Fit:
    """z = 0, which is the solution for every μ when Aᵀc = 0."""
    reason = StopReason.UNREACHABLE if task.rule == "discrepancy" else StopReason.SOLVED
    return Fit(np.zeros(length), residual, reason, task.mu)
