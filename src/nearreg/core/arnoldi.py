"""The two tools of a Krylov method: an orthonormal basis, and a small least-squares problem.

Arnoldi's process adds A vₖ to the basis v₁, …, vₖ by Gram–Schmidt. The coefficients form a
Hessenberg matrix Hₖ with A Vₖ = Vₖ₊₁ Hₖ. That turns (4.2) for z = Vₖ y into a small problem for y.
"""

import math

import numpy as np

from nearreg.core.vectors import EPS, Array, norm


class Basis:
    """Orthonormal vectors, stored as rows and extended by Gram–Schmidt.

    One pass magnifies the loss of orthogonality by the cancellation in it. A second pass follows
    whenever that estimate would exceed `tolerance`.
    """

    def __init__(self, length: int, capacity: int = 8, tolerance: float = 1e-9) -> None:
        self._storage = np.empty((capacity, length))
        self.rows = self._storage[:0]
        self._tolerance = tolerance
        self._loss = 4 * EPS

    def add(self, w: Array, negligible: float = 0.0) -> list[float]:
        """Append the new direction in w, and return the coordinates of w in the longer basis.

        A new part no larger than `negligible` is not appended, and its coordinate is 0.
        """
        size, length = self.rows.shape
        if size == len(self._storage):
            longer = np.empty((2 * size, length))
            longer[:size] = self.rows
            self._storage = longer
            self.rows = self._storage[:size]
        coordinates = self.rows.dot(w)
        if size:
            known = coordinates @ self.rows
            w = np.subtract(w, known, out=known)
        remainder = norm(w)
        if size and remainder:
            loss = self._loss * (1 + math.hypot(*coordinates.tolist()) / remainder)
            if loss <= self._tolerance:
                self._loss = loss
            else:
                correction = self.rows.dot(w)
                w -= correction @ self.rows
                coordinates += correction
                remainder = norm(w)
        if remainder <= negligible or size == length:
            return [*coordinates.tolist(), 0.0]
        np.divide(w, remainder, out=self._storage[size])
        self.rows = self._storage[: size + 1]
        return [*coordinates.tolist(), remainder]

    def vector(self, coordinates: Array) -> Array:
        """The vector with these coordinates. After a breakdown the last belongs to no row."""
        count = min(len(coordinates), len(self.rows))
        return coordinates[:count] @ self.rows[:count]


class LeastSquares:
    """min ‖B y − β e₁‖ by Givens rotations, for a B that grows by a column and a row at a time.

    `columns` are those of B, and `residual` is the least value.
    """

    def __init__(self, beta: float) -> None:
        self.residual = beta
        self.columns: list[list[float]] = []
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


def _rotate(v: list[float], rotations: list[tuple[int, float, float]]) -> None:
    for i, cos, sin in rotations:
        v[i], v[i + 1] = cos * v[i] + sin * v[i + 1], cos * v[i + 1] - sin * v[i]
