"""The path that an SVD gives: of A itself, or of H in a projection A V = U H."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse.linalg import LinearOperator, lsqr

from nearreg._linalg import Array, Basis, norm, unit_vector
from nearreg.solvers.choice import Choice
from nearreg.solvers.routes.path import Path, Sampler, sampled_variance
from nearreg.solvers.spectrum import Spectrum
from nearreg.standard_form import Operator, StandardProblem

# The prior of the directions that the data do not see is summed exactly up to this many unknowns,
# at one product each, and beyond that from this many draws.
_EXACT_UNKNOWNS = 1000
_PRIOR_DRAWS = 400
_PERTURBED_SOLVES = 100


@dataclass
class SpectralPath(Path):
    """`bases` are U and V for a projection. `partial` says that it misses some of what A sees."""

    problem: StandardProblem
    A: Operator
    family: Spectrum | None
    choice: Choice
    bases: tuple[Basis, Basis] | None = None
    earlier: tuple[float, ...] = ()
    partial: bool = False

    def _coordinates(self, mu: float) -> Array:
        return np.empty(0) if self.family is None or math.isinf(mu) else self.family.z(mu)

    def _z(self, coordinates: Array) -> Array:
        return self.bases[1].vector(coordinates) if self.bases else coordinates

    def x(self, mu: float) -> Array:
        y = self._coordinates(mu)
        return self.problem.recover(self.A, self._z(y), y)

    def residuals(self, mu: float) -> Array:
        if self.family is None:
            return self.problem.c
        residuals = self.family.residuals(mu)
        return self.bases[0].vector(residuals) if self.bases else residuals

    def rounding(self, mu: float) -> float:
        return self.A.roundoff * norm(self._coordinates(mu))

    def variance(self, mu: Array, weights: Array) -> Array:
        """x depends linearly on z and on Qᵀe, which are independent.

        Along a singular vector z has the variance 1/(σ² + μ), and across all of them 1/μ.
        """
        assert self.family is not None
        reduction, top = self.problem.reduction, self.family.top
        undamped = ((reduction.N @ np.linalg.inv(reduction.R)) ** 2).sum(axis=1) * weights.sum()
        if self.partial:
            return undamped + sampled_variance(
                self._sampler, mu * top**2, weights, _PERTURBED_SOLVES
            )
        along = weights @ (1 / np.add.outer(mu, self.family.sigma**2))
        seen, unseen = self._unit_variances(self.family.svd.Vt)
        return undamped + (along @ seen + (weights @ (1 / mu)) * unseen) / top**2

    def _unit_variances(self, Vt: Array) -> tuple[Array, Array]:
        """What unit variance of z gives x: along each singular vector, and across all of them."""
        # The singular vectors of A itself are the same for every b.
        memo = {} if self.bases else self.problem.reduction.memo
        if "unit variances" not in memo:
            seen = np.array([self.problem.change_of_x(self.A, self._z(y), y) ** 2 for y in Vt])
            memo["unit variances"] = seen, self._unseen_variance(Vt)
        return memo["unit variances"]

    def _change_of_x(self, z: Array) -> Array:
        A = self.problem.operator()
        A.matvec(z)
        return self.problem.change_of_x(A, z, np.ones(1))

    def _unseen_variance(self, Vt: Array) -> Array:
        seen = Vt @ self.bases[1].rows[: Vt.shape[1]] if self.bases else Vt
        length = seen.shape[1]
        if length <= _EXACT_UNKNOWNS:
            probes = (unit_vector(length, j) for j in range(length))
        else:
            rng = np.random.default_rng(0)
            probes = (rng.standard_normal(length) / _PRIOR_DRAWS**0.5 for _ in range(_PRIOR_DRAWS))
        return np.asarray(sum(self._change_of_x(g - (seen @ g) @ seen) ** 2 for g in probes))

    def _sampler(self, mu: float) -> Sampler:
        return partial(self._perturbed_solve, math.sqrt(mu))

    def _perturbed_solve(self, root_mu: float, rng: np.random.Generator) -> Array:
        """The error of x when z is drawn from the prior, and solved for from noisy data."""
        A = self.problem.operator()
        operator = LinearOperator(A.shape, lambda v: A.matvec(v).copy(), A.rmatvec, dtype=float)
        z = rng.standard_normal(A.shape[1]) / root_mu
        data = operator @ z + rng.standard_normal(A.shape[0])
        found = lsqr(operator, data, damp=root_mu, atol=1e-8, btol=1e-8, conlim=0)[0]
        return self._change_of_x(found - z)
