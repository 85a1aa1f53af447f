"""What the Krylov solvers share: the growing spaces, and the small projected problem."""

import logging
import math
from collections.abc import Callable, Iterator

import numpy as np

from nearreg._linalg import EPS, Array, Basis, combine, norm
from nearreg._result import StopReason
from nearreg.solvers.task import Solution
from nearreg.standard_form import Operator, StandardProblem

_log = logging.getLogger("nearreg")


def solution_in(
    problem: StandardProblem,
    A: Operator,
    V: Basis,
    y: Array,
    method: str,
    history: list[float],
    reason: StopReason,
) -> Solution:
    """The solution whose z has the coordinates y in V, the vectors that A was applied to."""
    x = problem.recover(A, combine(y, V.rows[: len(y)]), y)
    return Solution(method, x, history, reason, rounding=A.roundoff * norm(y))


def record(history: list[float], residual: float) -> None:
    history.append(residual)
    _log.debug("step %d, residual %.3e", len(history) - 1, residual)


def stop_reason(history: list[float], target: float, limit: int) -> StopReason | None:
    """The discrepancy principle, then the iteration limit. None means go on."""
    if history[-1] <= target:
        return StopReason.DISCREPANCY
    return StopReason.ITERATION_LIMIT if len(history) > limit else None


def golub_kahan(A: Operator, c: Array, V: Basis) -> Iterator[list[float]]:
    """Fill V, and yield the columns of H in A V = U H, where u₁ = c/‖c‖, until breakdown.

    H is bidiagonal in exact arithmetic. All of its entries are kept, so that the relation, and
    with it the residual norm, holds even if the operator's transpose is inexact.
    """
    U = Basis(A.shape[0])
    U.add(c)
    while V.add(A.rmatvec(U.rows[-1]), A.roundoff)[-1]:
        w = A.matvec(V.rows[-1])
        column = U.add(w, A.roundoff)
        yield column
        if not column[-1]:
            return


def flexible_arnoldi(
    A: Operator, c: Array, V: Basis, stand_in: Callable[[Array], Array]
) -> Iterator[list[float]]:
    """The same with a stand-in for Aᵀ, which makes H a Hessenberg matrix.

    A breakdown then proves nothing about the solution, so a random direction carries on.
    """
    U = Basis(A.shape[0])
    U.add(c)
    rng = np.random.default_rng(0)

    def extend(u: Array) -> float:
        v = stand_in(u)
        return V.add(v, 4 * EPS * norm(v))[-1]

    while extend(U.rows[-1]) or extend(rng.standard_normal(A.shape[0])):
        w = A.matvec(V.rows[-1])
        yield U.add(w, A.roundoff)


class LeastSquares:
    """min ‖B y − β e₁‖ by Givens rotations, for a B that grows by a column and a row at a time."""

    def __init__(self, beta: float) -> None:
        self.residual = beta
        self._right = [beta]
        self._rotations: list[tuple[int, float, float]] = []
        self._triangle: list[list[float]] = []

    def add(self, column: list[float], negligible: float) -> bool:
        """Take in a column, which is overwritten. Refuse one that depends on the others."""
        k = len(self._triangle)
        _rotate(column, self._rotations)
        if math.hypot(*column[k:]) <= negligible:
            return False
        self._right += [0.0] * (len(column) - len(self._right))
        for i in range(len(column) - 2, k - 1, -1):
            if column[i + 1]:
                radius = math.hypot(column[i], column[i + 1])
                rotation = (i, column[i] / radius, column[i + 1] / radius)
                column[i] = radius
                _rotate(self._right, [rotation])
                self._rotations.append(rotation)
        self._triangle.append(column[: k + 1])
        self.residual = math.hypot(*self._right[k + 1 :])
        return True

    def solution(self) -> Array:
        y = self._right[: len(self._triangle)]
        for j, column in reversed(list(enumerate(self._triangle))):
            y[j] /= column[j]
            for i in range(j):
                y[i] -= column[i] * y[j]
        return np.array(y)


def _rotate(v: list[float], rotations: list[tuple[int, float, float]]) -> None:
    for i, cos, sin in rotations:
        v[i], v[i + 1] = cos * v[i] + sin * v[i + 1], cos * v[i + 1] - sin * v[i]
