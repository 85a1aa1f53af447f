"""A projection of an operator that is too large to decompose, with random estimates of the rest.

For a vector g of random signs, gᵀ φ(AAᵀ) g estimates the trace of φ(AAᵀ). Golub–Kahan steps from g
give the nodes and weights of a Gauss rule for it, for any φ. (Golub and Meurant, Matrices, Moments
and Quadrature with Applications, 2010.)
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.sparse.linalg import LinearOperator, lsqr

from nearreg import _statistics as statistics
from nearreg._standard_problem import StandardProblem
from nearreg._task import Task
from nearreg._tikhonov.routes.by_projection import ProjectedSolutions
from nearreg._tikhonov.solutions import MARGIN, sampled_variance
from nearreg.core.vectors import Array, norm

# With p vectors, the number t of fitted directions has a relative error of (2/(pt))^½. Where a
# projection fails, t grows with the data, so the default rule takes vectors of only so many entries
# in all. A named rule always takes the most.
_MOST_PROBES, _ENOUGH_ENTRIES = 8, 50_000
# The share by which the two Gauss rules may differ in that number.
_AGREEMENT = 0.02
_PERTURBED_SOLVES = 100


class Probe:
    """Golub–Kahan steps from a vector of random signs, made as they are asked for.

    The quadrature needs no orthogonal basis, so only the latest vectors are kept.
    """

    def __init__(self, problem: StandardProblem, rng: np.random.Generator | None = None) -> None:
        self._steps = _golub_kahan(problem, rng or np.random.default_rng(0))
        self._entries: list[tuple[float, float]] = []

    def bidiagonal(self, steps: int) -> Array:
        self._entries += islice(self._steps, steps - len(self._entries))
        B = np.zeros((steps + 1, steps))
        for k, column in enumerate(self._entries):
            B[k : k + 2, k] = column
        return B


def probes(problem: StandardProblem, task: Task) -> list[Probe]:
    rng, enough = np.random.default_rng(0), math.ceil(_ENOUGH_ENTRIES / problem.samples)
    count = min(enough, _MOST_PROBES) if task.may_raise else _MOST_PROBES
    return [Probe(problem, rng) for _ in range(count)]


class EstimatedSolutions(ProjectedSolutions):
    """z comes from the projection, but the determinant, the trace and the variance do not."""

    def __init__(self, projected: ProjectedSolutions, probes: list[Probe]) -> None:
        super().__init__(projected.problem, projected.method, projected.growing)
        self.earlier, steps = projected.earlier, len(self.method.columns)
        bidiagonals = [probe.bidiagonal(steps) / self.top for probe in probes]
        # Without its last row a bidiagonal gives upper bounds for t and the determinant, and with
        # it lower ones. A μ that the steps have not resolved must look bad, so the upper are used.
        self.squares, self.counts = self._gauss_rule([B[:-1] for B in bidiagonals])
        self._lower = self._gauss_rule(bidiagonals)

    def _gauss_rule(self, bidiagonals: list[Array]) -> tuple[Array, Array]:
        """Squared singular values, and the number of those of A that each stands for."""
        U, sigma, _ = np.linalg.svd(bidiagonals, full_matrices=False)
        return sigma.ravel() ** 2, U[:, 0].ravel() ** 2 * self.problem.freedom / len(bidiagonals)

    def _bounds_of_fitted(self, mu: Array) -> list[Array]:
        """The lower and the upper bound for the number of fitted directions."""
        rules = self._lower, (self.squares, self.counts)
        return [(squares / np.add.outer(mu, squares)).dot(counts) for squares, counts in rules]

    def is_reliable(self, mu: float) -> bool:
        """Whether the steps were enough for this μ."""
        lower, upper = self._bounds_of_fitted(np.array(mu))
        return bool(upper <= (1 + _AGREEMENT) * lower)

    def keep_to_what_is_resolved(self) -> None:
        """End every search at the least μ whose risk the two Gauss rules give to within a draw."""
        grid = self.grid(MARGIN)
        lower, upper = self._bounds_of_fitted(grid)
        unresolved = grid[2 * (upper - lower) > statistics.TIED_DEVIANCE]
        self.lowest = unresolved.max(initial=self.lowest)

    def resolves(self, mu: float) -> bool:
        return mu > self.lowest

    def variance(self, mu: Array, weights: Array) -> Array:
        of_z = sampled_variance(self._perturbed_solve, mu, weights, _PERTURBED_SOLVES)
        return self.undamped_variance() * weights.sum() + of_z

    def _perturbed_solve(self, mu: float, rng: np.random.Generator) -> Array:
        """The error of x when z is drawn from the prior, and solved for from noisy data."""
        A, root_mu = self.problem.operator(), math.sqrt(mu) * self.top
        operator = LinearOperator(A.shape, A.matvec, A.rmatvec, dtype=float)
        z = rng.standard_normal(A.shape[1]) / root_mu
        data = operator @ z + rng.standard_normal(A.shape[0])
        found = lsqr(operator, data, damp=root_mu, atol=1e-8, btol=1e-8, conlim=0)[0]
        return self._change_of_x(found - z)


def _golub_kahan(
    problem: StandardProblem, rng: np.random.Generator
) -> Iterator[tuple[float, float]]:
    """The two entries in each column of the bidiagonal matrix, until a breakdown."""
    A = problem.operator()
    signs = np.zeros(A.shape[0])
    signs[problem.observed] = rng.choice([-1.0, 1.0], problem.samples)
    u = problem.reduction.deflate(signs)[0]
    u, v, beta, stretch = u / norm(u), np.zeros(A.shape[1]), 0.0, 0.0
    while True:
        v = A.rmatvec(u) - beta * v
        if (alpha := norm(v)) <= A.roundoff(stretch):
            yield alpha, 0.0
            return
        v /= alpha
        product = A.apply(v)
        u, stretch = product.image - alpha * u, max(stretch, product.stretch)
        yield alpha, (beta := norm(u))
        if beta <= A.roundoff(stretch):
            return
        u /= beta
