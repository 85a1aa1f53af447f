"""The family of Tikhonov solutions from an SVD: of A, or of the small matrix of a projection."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearreg._linalg import EPS, Array, norm, stack_columns, unit_vector
from nearreg.solvers.family import Family
from nearreg.standard_form import StandardProblem


class Decomposition:
    """The SVD of a dense matrix, without the singular values that are only rounding errors."""

    def __init__(self, matrix: Array, roundoff: float) -> None:
        U, sigma, Vt = np.linalg.svd(matrix, full_matrices=False)
        # Each column is off by `roundoff`, and these errors can line up.
        self.cutoff = max(roundoff, 4 * EPS * sigma[0]) * math.sqrt(matrix.shape[1])
        rank = np.count_nonzero(sigma > self.cutoff)
        self.U, self.sigma, self.Vt = U[:, :rank].copy(), sigma[:rank], Vt[:rank]


class Density(NamedTuple):
    """Squared singular values, each with the number of them that it stands for."""

    squares: Array
    counts: Array

    def fitted(self, mu: float) -> float:
        """Σ σ²/(σ² + μ): the number of directions that Tikhonov fits, in effect."""
        return float(self.counts @ (self.squares / (self.squares + mu)))


class Spectrum(Family):
    """The singular values σ, the components β of c along them, and the norm of the rest of c.

    `density` gives the determinant and the trace. It is σ itself unless an estimate replaces it.
    `growing` says that the matrix is a projection, which will gain more columns.
    """

    def __init__(
        self, svd: Decomposition, c: Array, problem: StandardProblem, growing: bool = False
    ) -> None:
        self.svd, self.growing = svd, growing
        self.freedom, self.repeats = problem.freedom, problem.repeats
        self.size, self.top = norm(c), float(svd.sigma[0])
        self.sigma = svd.sigma / self.top
        self.beta = (c / self.size).dot(svd.U)
        self._rest = c / self.size - svd.U.dot(self.beta)
        self._outside = norm(self._rest)
        self.density = Density(self.sigma**2, np.ones(len(self.sigma)))
        self.smallest = float(self.sigma[-1] ** 2)
        self.lowest = (100 * svd.cutoff / self.top) ** 2

    def z(self, mu: float) -> Array:
        """The solution, in the user's units."""
        filtered = self.sigma * self.beta / (self.sigma**2 + mu)
        return filtered.dot(self.svd.Vt) * (self.size / self.top)

    def residuals(self, mu: float) -> Array:
        """c − A z, in the user's units."""
        return self.size * (self._rest + self.svd.U.dot(self.beta / (1 + self.sigma**2 / mu)))

    def _inverse(self, mu: Array) -> Array:
        return 1 / np.add.outer(mu, self.sigma**2)

    def residual(self, mu: Array) -> Array:
        return np.sqrt(mu**2 * (self._inverse(mu) ** 2).dot(self.beta**2) + self._outside**2)

    def penalty(self, mu: Array) -> Array:
        return np.sqrt((self._inverse(mu) ** 2).dot((self.sigma * self.beta) ** 2))

    def functional(self, mu: Array) -> Array:
        return mu * self._inverse(mu).dot(self.beta**2) + self._outside**2

    def decay(self, mu: Array) -> Array:
        inverse = self._inverse(mu)
        terms = (inverse * (self.sigma * self.beta)) ** 2
        return 2 * mu * (terms * inverse).sum(axis=-1) / terms.sum(axis=-1)

    def drift(self, mu: Array) -> Array:
        square = self._inverse(mu) ** 2
        return mu * np.sqrt((square**2).dot((self.sigma * self.beta) ** 2))

    def log_det(self, mu: Array) -> Array:
        return np.log1p(np.multiply.outer(1 / mu, self.density.squares)).dot(self.density.counts)

    def residual_trace(self, mu: Array) -> Array:
        squares, counts = self.density
        beyond_rank = max(self.freedom - counts.sum(), 0)
        return beyond_rank + mu * (1 / np.add.outer(mu, squares)).dot(counts)

    def sees_nothing(self) -> bool:
        return norm(self.beta) <= EPS

    def unsettled(self, mu: Array) -> NDArray[np.bool_]:
        if not self.growing:
            return super().unsettled(mu)
        newest = self.svd.Vt[:, -1]
        return abs(self._inverse(mu).dot(self.sigma * self.beta * newest)) > 1e-3 * self.penalty(mu)


def spectrum_of(
    svd: Decomposition, c: Array, problem: StandardProblem, growing: bool = False
) -> Spectrum | None:
    """None if the matrix is zero, so that z = 0 for every μ."""
    return Spectrum(svd, c, problem, growing) if len(svd.sigma) else None


def projected_spectrum(
    columns: list[list[float]], roundoff: float, problem: StandardProblem, growing: bool = False
) -> Spectrum | None:
    """The family of min ‖H y − ‖c‖ e₁‖² + μ‖y‖², for the H with these columns."""
    if not columns:
        return None
    H = stack_columns(columns, len(columns[-1]))
    return spectrum_of(
        Decomposition(H, roundoff), norm(problem.c) * unit_vector(len(H)), problem, growing
    )
