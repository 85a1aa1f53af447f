"""What the Krylov solvers share: the growing spaces, and the small projected problem."""

import logging
import math
from collections.abc import Callable, Iterator

import numpy as np

from nearreg._linalg import EPS, Array, Basis, norm, stack_columns, unit_vector
from nearreg.standard_form import Operator

_log = logging.getLogger("nearreg")


def record(history: list[float], residual: float) -> None:
    history.append(residual)
    _log.debug("step %d, residual %.3e", len(history) - 1, residual)


def check_is_due(steps: int, last_checked: int) -> bool:
    """A look at the small problem's SVD costs O(steps³), so take one for every tenth more steps."""
    return steps - last_checked > last_checked // 10


def golub_kahan(A: Operator, c: Array, U: Basis, V: Basis) -> Iterator[list[float]]:
    """Fill U and V, and yield the columns of H in A V = U H, where u₁ = c/‖c‖, until breakdown.

    H is bidiagonal in exact arithmetic. All of its entries are kept, so that the relation, and
    with it the residual norm, holds even if the operator's transpose is inexact.
    """
    U.add(c)
    while V.add(A.rmatvec(U.rows[-1]), A.roundoff)[-1]:
        w = A.matvec(V.rows[-1])
        column = U.add(w, A.roundoff)
        yield column
        if not column[-1]:
            return


def flexible_arnoldi(
    A: Operator, U: Basis, V: Basis, stand_in: Callable[[Array], Array]
) -> Iterator[list[float]]:
    """The same with a stand-in for Aᵀ, which makes H a Hessenberg matrix. U starts with u₁.

    A breakdown then proves nothing about the solution, so a random direction carries on.
    """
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
        self.columns: list[list[float]] = []
        self._beta = beta
        self._right = [beta]
        self._rotations: list[tuple[int, float, float]] = []
        self._triangle: list[list[float]] = []

    def add(self, column: list[float], negligible: float) -> bool:
        """Take in a column, unless it depends on the others."""
        k = len(self._triangle)
        given, column = column, column.copy()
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
        self.columns.append(given)
        self._triangle.append(column[: k + 1])
        self.residual = math.hypot(*self._right[k + 1 :])
        return True

    def solution(self, steps: int) -> Array:
        """y, for the first `steps` columns."""
        y = self._right[:steps]
        for j, column in reversed(list(enumerate(self._triangle[:steps]))):
            y[j] /= column[j]
            for i in range(j):
                y[i] -= column[i] * y[j]
        return np.array(y)

    def residuals(self, steps: int, U: Basis) -> Array:
        """U (β e₁ − B y), which is c − A z."""
        columns = self.columns[:steps]
        B = stack_columns(columns, len(columns[-1]) if columns else 1)
        small = self._beta * unit_vector(len(B)) - B.dot(self.solution(steps))
        return U.vector(small)


def _rotate(v: list[float], rotations: list[tuple[int, float, float]]) -> None:
    for i, cos, sin in rotations:
        v[i], v[i + 1] = cos * v[i] + sin * v[i + 1], cos * v[i + 1] - sin * v[i]
