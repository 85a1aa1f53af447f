"""The solutions from an SVD of A. `by_projection` does the same with a smaller matrix."""

import math

import numpy as np

from nearreg._linalg import EPS, Array, columns_of, norm, unit_vector
from nearreg.standard_form import Operator, StandardProblem
from nearreg.tikhonov.solutions import Solutions

# Error bars need the prior of the directions that the data do not see. It is summed exactly up to
# this many unknowns, at one product each, and beyond that from this many draws.
_EXACT_UNKNOWNS = 1000
_PRIOR_DRAWS = 400


class Decomposition:
    """What does not depend on b: the SVD, without the singular values that are only rounding.

    `A` is the operator whose products made the matrix. `unit_variances` is kept here once error
    bars have asked for it.
    """

    def __init__(self, matrix: Array, A: Operator) -> None:
        U, sigma, Vt = np.linalg.svd(matrix, full_matrices=False)
        # Each column is off by `roundoff`, and these errors can line up.
        self.cutoff = max(A.roundoff, 4 * EPS * sigma.max(initial=0)) * math.sqrt(matrix.shape[1])
        rank = np.count_nonzero(sigma > self.cutoff)
        self.A, self.U, self.sigma, self.Vt = A, U[:, :rank].copy(), sigma[:rank], Vt[:rank]
        self.unit_variances: tuple[Array, Array] | None = None


def decomposed(problem: StandardProblem) -> "SvdSolutions":
    """A is formed column by column, and its SVD then serves every later b."""
    memo = problem.reduction.memo
    if "svd" not in memo:
        A = problem.operator()
        memo["svd"] = Decomposition(columns_of(A.matvec, A.shape[1]), A)
    return SvdSolutions(problem, memo["svd"], problem.c)


def undamped_only(problem: StandardProblem) -> "SvdSolutions":
    """z = 0 for every μ, which takes no route at all."""
    nothing = Decomposition(np.empty((problem.shape[0], 0)), problem.operator())
    solutions = SvdSolutions(problem, nothing, problem.c)
    solutions.route = None
    return solutions


class SvdSolutions(Solutions):
    """The singular values σ, the components β of c along them, and the rest of c.

    The determinant and the trace come from `squares`, the σ², each taken `counts` times.
    """

    route: str | None = "svd"

    def __init__(self, problem: StandardProblem, svd: Decomposition, c: Array) -> None:
        self.problem, self.svd = problem, svd
        self.size, self.top = norm(c), float(svd.sigma.max(initial=0)) or 1.0
        unit = c / (self.size or 1.0)
        self.sigma = svd.sigma / self.top
        self.beta = unit.dot(svd.U)
        self._rest = unit - svd.U.dot(self.beta)
        self._outside = norm(self._rest)
        self.squares, self.counts = self.sigma**2, np.ones(len(self.sigma))
        self.smallest = float(self.squares.min(initial=1))
        self.lowest = (100 * svd.cutoff / self.top) ** 2

    def y(self, mu: float) -> Array:
        """The solution of the problem with the decomposed matrix, in the user's units."""
        filtered = self.sigma * self.beta / (self.sigma**2 + mu)
        return filtered.dot(self.svd.Vt) * (self.size / self.top)

    def _z(self, y: Array) -> Array:
        return y

    def x(self, mu: float) -> Array:
        y = self.y(mu) if math.isfinite(mu) else np.empty(0)
        return self.problem.recover(self.svd.A, self._z(y), y)

    def residuals(self, mu: float) -> Array:
        return self.size * (self._rest + self.svd.U.dot(self.beta / (1 + self.sigma**2 / mu)))

    def rounding(self, mu: float) -> float:
        return self.svd.A.roundoff * norm(self.y(mu))

    def sees_nothing(self) -> bool:
        return norm(self.beta) <= EPS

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
        return np.log1p(np.multiply.outer(1 / mu, self.squares)).dot(self.counts)

    def residual_trace(self, mu: Array) -> Array:
        beyond_rank = max(self.problem.freedom - self.counts.sum(), 0)
        return beyond_rank + mu * (1 / np.add.outer(mu, self.squares)).dot(self.counts)

    def variance(self, mu: Array, weights: Array) -> Array:
        """x depends linearly on z and on Qᵀe, which are independent.

        Along a singular vector z has the variance 1/(σ² + μ), and across all of them 1/μ.
        """
        svd = self.svd
        if svd.unit_variances is None:
            seen = [self.problem.change_of_x(svd.A, self._z(y), y) ** 2 for y in svd.Vt]
            svd.unit_variances = np.array(seen), self._unseen_variance()
        along, across = svd.unit_variances
        of_z = weights @ self._inverse(mu) @ along + (weights @ (1 / mu)) * across
        return self.undamped_variance() * weights.sum() + of_z / self.top**2

    def _unseen_variance(self) -> Array:
        """What x gets from a unit variance of z across all singular vectors."""
        seen = np.array([self._z(y) for y in self.svd.Vt])
        length = seen.shape[1]
        if length <= _EXACT_UNKNOWNS:
            probes = (unit_vector(length, j) for j in range(length))
        else:
            rng = np.random.default_rng(0)
            probes = (rng.standard_normal(length) / _PRIOR_DRAWS**0.5 for _ in range(_PRIOR_DRAWS))
        return np.asarray(sum(self._change_of_x(g - (seen @ g) @ seen) ** 2 for g in probes))

    def _change_of_x(self, z: Array) -> Array:
        A = self.problem.operator()
        A.matvec(z)
        return self.problem.change_of_x(A, z, np.ones(1))
