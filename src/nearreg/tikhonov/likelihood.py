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
from nearreg._statistics import CLEAR, DRAW, NEGLIGIBLE
from nearreg._task import Noise, Task
from nearreg.tikhonov.search import Pick, Search
from nearreg.tikhonov.solutions import Solutions

# How far beyond the squared singular values μ may lie. Further out, z moves by less than 0.1 %.
MARGIN = 1e3
# The rounding error of a deviance, and the share to which its minimum is located.
_ROUNDING, _TOLERANCE = 1e-3, 1e-4
_NODES = 25


class Likelihood:
    """The likelihood of each μ.

    f counts independent samples. Copies add nothing to it. If the noise of each sample has the
    `correlation` ρ with the next, its smooth part is as large as that of f (1 − ρ)/(1 + ρ) samples.
    """

    def __init__(self, solutions: Solutions, task: Task, correlation: float = 0.0) -> None:
        self._solutions = solutions
        distinct = solutions.problem.freedom - task.copies
        self._f = max(distinct * (1 - correlation) / (1 + correlation), 1)

    @cached_property
    def _grid(self) -> Array:
        return self._solutions.grid(MARGIN, smooth=True)

    def deviance(self, mu: Array) -> Array:
        return self._f * np.log(self._solutions.functional(mu)) + self._solutions.log_det(mu)

    def variance(self, mu: Array) -> Array:
        """s², scaled."""
        return self._solutions.functional(mu) / self._f

    def noise(self, mu: float) -> Noise:
        """In the user's units. Copies share in q, so the deviation of one sample counts them."""
        solutions = self._solutions
        variance = solutions.functional(np.array(mu)) / max(solutions.problem.freedom, 1)
        return Noise(solutions.size * math.sqrt(variance), solutions.residual_norm(mu))

    def best(self, rough: bool = False) -> Pick:
        """The likeliest μ. It is a failure if the data do not show their noise at all.

        A `rough` one is taken from a fine grid, which is enough for an estimate of the noise.
        """
        search = Search(self.deviance, self._grid)
        grid, values = search.grid, search.values
        dips = search.dips(_ROUNDING)
        if rough and not self._solutions.costly:
            candidates = [(values[place], grid[place]) for place in dips]
        else:
            candidates = [search.refined(place, _TOLERANCE) for place in dips]
        if values[-1] < values[0] - DRAW:
            # Beside the undamped components there may be nothing but noise.
            candidates.append((values[-1], grid[-1]))
        deviance, mu = min(candidates, default=(math.inf, grid[0]))
        if values[0] < deviance - DRAW:
            return Pick(grid[0], StopReason.NO_OPTIMUM)
        return Pick(mu, StopReason.SOLVED)

    def best_if_noisy(self, rough: bool) -> float | None:
        """The likeliest μ, if it clearly beats the view that the data have no noise."""
        mu, reason = self.best(rough)
        best, noise_free = self.deviance(np.array([mu, self._grid[0]]))
        return mu if reason is StopReason.SOLVED and best < noise_free - CLEAR else None

    def quadrature(self, best: float) -> tuple[Array, Array]:
        """Values of μ that are even in log μ and span all likely ones, with their probabilities."""
        nodes = np.union1d(self._grid, best)
        # Each pass narrows the span to the likely nodes and their neighbours.
        while True:
            values = self.deviance(nodes)
            likely = np.flatnonzero(values <= values.min() + NEGLIGIBLE)
            low, high = nodes[max(likely[0] - 1, 0)], nodes[min(likely[-1] + 1, len(nodes) - 1)]
            nodes = np.geomspace(low, high, _NODES)
            if likely[-1] - likely[0] >= 3 or high < 1.001 * low:
                break
        values = self.deviance(nodes)
        weights = np.exp((values.min() - values) / 2)
        return nodes, weights / weights.sum()
