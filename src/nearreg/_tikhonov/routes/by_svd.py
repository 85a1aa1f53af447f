"""The solutions from an SVD of A. `by_projection` does the same with a smaller matrix."""

import math
from contextlib import nullcontext

import numpy as np

from nearreg._kernel.operators import NoTransposeError
from nearreg._linalg import unit_vector
from nearreg._standard_problem import StandardProblem
from nearreg._tikhonov.solutions import Solutions
from nearreg.core.standard_form import Operator
from nearreg.core.vectors import EPS, Array, norm

# Error bars need the prior of the directions that the data do not see. It is summed exactly up to
# this many unknowns, at one product each, and beyond that from this many draws.
_EXACT_UNKNOWNS = 1000
_PRIOR_DRAWS = 400


class Decomposition:
    """What does not depend on b: the SVD, without the singular values that are only rounding.

    Each column of the matrix comes from a product of `A` with a vector v. `QtKMV` has QᵀKMv for
    each as a row, and `roundoff` is their rounding error. Two attributes are kept here once they
    have been asked for: what a unit of z along each singular vector adds to x, and the variance of
    x from a unit variance of z across all of them.
    """

    def __init__(self, matrix: Array, A: Operator, QtKMV: list[Array], roundoff: float) -> None:
        U, sigma, Vt = np.linalg.svd(matrix, full_matrices=False)
        self.QtKMV = np.reshape(QtKMV, (len(QtKMV), A.reduction.N.shape[1]))
        self.roundoff, self.gain = roundoff, A.K.gain
        # The errors of the columns can line up.
        self.cutoff = max(roundoff, 4 * EPS * sigma.max(initial=0)) * math.sqrt(matrix.shape[1])
        rank = np.count_nonzero(sigma > self.cutoff)
        self.A, self.U, self.sigma, self.Vt = A, U[:, :rank].copy(), sigma[:rank], Vt[:rank]
        self.changes_of_x: Array | None = None
        self.unseen_variance: Array | None = None


def decomposed(problem: StandardProblem) -> "SvdSolutions":
    """A is formed column by column, and its SVD then serves every later b."""
    memo = problem.reduction.memo
    if "svd" not in memo:
        # What the trial has learnt of ‖K‖ depends on b, and must not enter what is kept.
        gain, problem.K.gain = problem.K.gain, problem.reduction.K.gain
        with problem.K.setting_up():
            memo["svd"] = _of_every_column(problem.operator())
        problem.K.raise_gain(gain)
    problem.K.raise_gain(memo["svd"].gain)
    return SvdSolutions(problem, memo["svd"], problem.c)


def _of_every_column(A: Operator) -> Decomposition:
    matrix, QtKMV, stretch = np.empty(A.shape, order="F"), [], 0.0
    for j in range(A.shape[1]):
        product = A.apply(unit_vector(A.shape[1], j))
        matrix[:, j], stretch = product.image, max(stretch, product.stretch)
        QtKMV.append(product.QtKMz)
    return Decomposition(matrix, A, QtKMV, A.roundoff(stretch))


def undamped_only(problem: StandardProblem) -> "SvdSolutions":
    """z = 0 for every μ, which takes no route at all."""
    nothing = Decomposition(np.empty((problem.shape[0], 0)), problem.operator(), [], 0.0)
    solutions = SvdSolutions(problem, nothing, problem.c)
    solutions.route = None
    return solutions


class SvdSolutions(Solutions):
    """The singular values σ, the components β of c along them, and the rest of c.

    The determinant and the trace come from `squares`, the σ², each taken `counts` times. If c has
    columns, β has a row for each, and `amplitude` is the norm over them.
    """

    route: str | None = "svd"

    def __init__(self, problem: StandardProblem, svd: Decomposition, c: Array) -> None:
        self.problem, self.svd = problem, svd
        self.size, self.top = norm(c), float(svd.sigma.max(initial=0)) or 1.0
        unit = c / (self.size or 1.0)
        self.sigma = svd.sigma / self.top
        self.beta = unit.T.dot(svd.U)
        self.amplitude = np.linalg.norm(np.atleast_2d(self.beta), axis=0)
        self._rest = unit - svd.U.dot(self.beta.T)
        self._outside = norm(self._rest)
        self.squares, self.counts = self.sigma**2, np.full(len(self.sigma), float(problem.width))
        self.smallest = float(self.squares.min(initial=1))
        self.lowest = (100 * svd.cutoff / self.top) ** 2

    def y(self, mu: float) -> Array:
        """The solution of the problem with the decomposed matrix, in the user's units."""
        filtered = self.sigma * self.beta / (self.sigma**2 + mu)
        return filtered.dot(self.svd.Vt) * (self.size / self.top)

    def _z(self, y: Array) -> Array:
        return y

    def _y(self, z: Array) -> Array:
        return z

    def _QtKMz(self, y: Array) -> Array:
        return y.dot(self.svd.QtKMV[: len(y)])

    def x(self, mu: float) -> Array:
        if math.isinf(mu):
            return self.problem.undamped_fit()
        if self.beta.ndim == 2:
            along = self.beta * (self.sigma / (self.sigma**2 + mu) * (self.size / self.top))
            return self.problem.undamped_fit() + along.dot(self._changes_of_x()).T
        y = self.y(mu)
        return self.problem.recover(self.svd.A, self._z(y), self._QtKMz(y))

    def _changes_of_x(self) -> Array:
        svd = self.svd
        if svd.changes_of_x is None:
            changes = [self.problem.change_of_x(svd.A, self._z(y), self._QtKMz(y)) for y in svd.Vt]
            svd.changes_of_x = np.reshape(changes, (len(changes), self.problem.K.shape[1]))
        return svd.changes_of_x

    def residuals(self, mu: float) -> Array:
        return self.size * (self._rest + self.svd.U.dot((self.beta / (1 + self.sigma**2 / mu)).T))

    def rounding(self, mu: float) -> float:
        z_norm = norm(self.sigma * self.amplitude / (self.sigma**2 + mu)) * (self.size / self.top)
        return self.svd.roundoff * z_norm

    def sees_nothing(self) -> bool:
        return norm(self.amplitude) <= EPS

    def _inverse(self, mu: Array) -> Array:
        return 1 / np.add.outer(mu, self.sigma**2)

    def residual(self, mu: Array) -> Array:
        return np.sqrt(mu**2 * (self._inverse(mu) ** 2).dot(self.amplitude**2) + self._outside**2)

    def penalty(self, mu: Array) -> Array:
        return np.sqrt((self._inverse(mu) ** 2).dot((self.sigma * self.amplitude) ** 2))

    def functional(self, mu: Array) -> Array:
        return mu * self._inverse(mu).dot(self.amplitude**2) + self._outside**2

    def decay(self, mu: Array) -> Array:
        inverse = self._inverse(mu)
        terms = (inverse * (self.sigma * self.amplitude)) ** 2
        return 2 * mu * (terms * inverse).sum(axis=-1) / terms.sum(axis=-1)

    def drift(self, mu: Array) -> Array:
        square = self._inverse(mu) ** 2
        return mu * np.sqrt((square**2).dot((self.sigma * self.amplitude) ** 2))

    def log_det(self, mu: Array) -> Array:
        return np.log1p(np.multiply.outer(1 / mu, self.squares)).dot(self.counts)

    def residual_trace(self, mu: Array) -> Array:
        beyond_rank = max(self.problem.freedom - self.counts.sum(), 0)
        return beyond_rank + mu * (1 / np.add.outer(mu, self.squares)).dot(self.counts)

    def variance(self, mu: Array, weights: Array) -> Array:
        """x depends linearly on z and on Qᵀe, which are independent.

        Along a singular vector z has the variance 1/(σ² + μ), and across all of them 1/μ.
        """
        if self.svd.unseen_variance is None:
            is_kept = self.svd is self.problem.reduction.memo.get("svd")
            with self.problem.K.setting_up() if is_kept else nullcontext():
                self.svd.unseen_variance = self._unseen_variance()
        along, across = self._changes_of_x() ** 2, self.svd.unseen_variance
        of_z = weights @ self._inverse(mu) @ along + (weights @ (1 / mu)) * across
        return self.undamped_variance() * weights.sum() + of_z / self.top**2

    def deviation_along(self, x: Array, mu: float) -> float:
        """uᵀx is wᵀQᵀb + gᵀz, with the variances of `variance`. Without Kᵀ only w is known."""
        reduction, u = self.problem.reduction, x / norm(x)
        w: Array = np.linalg.solve(reduction.R.T, u @ reduction.N).astype(float)
        if math.isinf(mu):
            return norm(w)
        try:
            g = reduction.M.transpose(
                u - self.problem.K.looking().apply_transpose(w @ reduction.Qt)
            )
        except NoTransposeError:
            return norm(w)
        along = self.svd.Vt @ self._y(g)
        across = max(norm(g) ** 2 - norm(along) ** 2, 0.0)
        of_z = math.sqrt(self._inverse(np.array(mu)) @ along**2 + across / mu) / self.top
        return math.hypot(norm(w), of_z)

    def _unseen_variance(self) -> Array:
        length = self.problem.shape[1]
        seen = np.reshape([self._z(y) for y in self.svd.Vt], (-1, length))
        if length <= _EXACT_UNKNOWNS:
            probes = (unit_vector(length, j) for j in range(length))
        else:
            rng = np.random.default_rng(0)
            probes = (rng.standard_normal(length) / _PRIOR_DRAWS**0.5 for _ in range(_PRIOR_DRAWS))
        return np.asarray(sum(self._change_of_x(g - (seen @ g) @ seen) ** 2 for g in probes))

    def _change_of_x(self, z: Array) -> Array:
        A = self.problem.operator()
        return self.problem.change_of_x(A, z, A.apply(z).QtKMz)
