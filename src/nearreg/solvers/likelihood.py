"""The marginal likelihood of μ (REML), and the noise that goes with it.

Read the standard form as a model: c = A z + e, with e ~ N(0, s²I) on f dimensions and
z ~ N(0, s²/μ I). The undamped components have no prior, and are not in c. The likeliest s² is q/f,
where q is the least value of the Tikhonov functional, and that leaves the deviance

    −2 log likelihood = f log q(μ) + log det(I + AᵀA/μ) + constant.

This is Wahba's generalized maximum likelihood (Annals of Statistics 13, 1985).
"""

import math
from functools import cached_property

import numpy as np

from nearreg._linalg import Array
from nearreg._result import StopReason
from nearreg.solvers.family import Family, Pick
from nearreg.solvers.task import Noise

# How far beyond the squared singular values μ may lie. Further out, z moves by less than 0.1 %.
MARGIN = 1e3
# Deviances that differ by less than the first are a draw. The second is three standard errors.
_DRAW, _CLEAR = 2.0, 9.0
# A μ whose deviance is this much above the least has a negligible likelihood, e⁻⁸ of the best.
_NEGLIGIBLE = 16.0
_NODES = 25


class Likelihood:
    """The likelihood of each μ of a family.

    f counts independent samples. Repeats add nothing to it. If the noise of each sample has the
    `correlation` ρ with the next, its smooth part is as large as that of f (1 − ρ)/(1 + ρ) samples.
    """

    def __init__(self, family: Family, correlation: float = 0.0) -> None:
        self._family = family
        self._f = max((family.freedom - family.repeats) * (1 - correlation) / (1 + correlation), 1)

    @cached_property
    def _grid(self) -> Array:
        return self._family.grid(MARGIN, smooth=True)

    def deviance(self, mu: Array) -> Array:
        return self._f * np.log(self._family.functional(mu)) + self._family.log_det(mu)

    def variance(self, mu: Array) -> Array:
        """s², scaled."""
        return self._family.functional(mu) / self._f

    def noise(self, mu: float) -> Noise:
        """In the user's units. Repeats share in q, so the deviation of one sample counts them."""
        family, at = self._family, np.array(mu)
        std = math.sqrt(family.functional(at) / max(family.freedom, 1))
        return Noise(family.size * std, family.size * float(family.residual(at)))

    def best(self, rough: bool = False) -> Pick:
        """The likeliest μ. It is a failure if the data do not show their noise at all.

        A `rough` one is taken from a fine grid, which is enough for an estimate of the noise.
        """
        grid, values = self._grid, self.deviance(self._grid)
        inner = values[1:-1]
        # A dip of less than 1e-3 is rounding, on a flat end of the curve.
        dips = (inner <= np.minimum(values[:-2], values[2:])) & (
            inner < np.maximum(values[:-2], values[2:]) - 1e-3
        )
        lowest_dips = sorted(1 + np.flatnonzero(dips), key=lambda place: values[place])[:3]
        if rough and not self._family.costly:
            candidates = [(values[place], grid[place]) for place in lowest_dips]
        else:
            candidates = [self._refined(grid[place - 1], grid[place + 1]) for place in lowest_dips]
        if values[-1] < values[0] - _DRAW:
            # Beside the undamped components there may be nothing but noise.
            candidates.append((values[-1], grid[-1]))
        deviance, mu = min(candidates, default=(math.inf, grid[0]))
        if values[0] < deviance - _DRAW:
            return Pick(grid[0], StopReason.NO_OPTIMUM)
        return Pick(mu, StopReason.SOLVED)

    def best_if_noisy(self, rough: bool) -> float | None:
        """The likeliest μ, if it clearly beats the view that the data have no noise."""
        mu, reason = self.best(rough)
        best, noise_free = self.deviance(np.array([mu, self._grid[0]]))
        return mu if reason is StopReason.SOLVED and best < noise_free - _CLEAR else None

    def _refined(self, low: float, high: float) -> tuple[float, float]:
        """The least deviance between two values of μ, and its μ."""
        # Imported here because it adds half to the start-up time of a solve that needs no rule.
        from scipy.optimize import minimize_scalar

        found = minimize_scalar(
            lambda log_mu: float(self.deviance(np.exp(log_mu))),
            bounds=(math.log(low), math.log(high)),
            method="bounded",
            options={"xatol": 1e-4},
        )
        return found.fun, math.exp(found.x)

    def quadrature(self, best: float) -> tuple[Array, Array]:
        """Values of μ that are even in log μ and span all likely ones, with their probabilities."""
        nodes = np.union1d(self._grid, best)
        # Each pass narrows the span to the likely nodes and their neighbours.
        while True:
            values = self.deviance(nodes)
            likely = np.flatnonzero(values <= values.min() + _NEGLIGIBLE)
            low, high = nodes[max(likely[0] - 1, 0)], nodes[min(likely[-1] + 1, len(nodes) - 1)]
            nodes = np.geomspace(low, high, _NODES)
            if likely[-1] - likely[0] >= 3 or high < 1.001 * low:
                break
        values = self.deviance(nodes)
        weights = np.exp((values.min() - values) / 2)
        return nodes, weights / weights.sum()
