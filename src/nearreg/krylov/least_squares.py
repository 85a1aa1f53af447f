"""The small least-squares problem of a Krylov method, updated at each step."""

import math

import numpy as np

from nearreg._linalg import Array, stack_columns, unit_vector


class LeastSquares:
    """min ‖B y − β e₁‖ by Givens rotations, for a B that grows by a column and a row at a time."""

    def __init__(self, beta: float) -> None:
        self.residual = beta
        self._columns: list[list[float]] = []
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
        self._columns.append(given)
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

    def residuals(self, steps: int) -> Array:
        """β e₁ − B y, for the first `steps` columns."""
        columns = self._columns[:steps]
        B = stack_columns(columns, len(columns[-1]) if columns else 1)
        return self._beta * unit_vector(len(B)) - B.dot(self.solution(steps))


def _rotate(v: list[float], rotations: list[tuple[int, float, float]]) -> None:
    for i, cos, sin in rotations:
        v[i], v[i + 1] = cos * v[i] + sin * v[i + 1], cos * v[i + 1] - sin * v[i]
