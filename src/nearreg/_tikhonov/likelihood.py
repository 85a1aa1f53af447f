"""The marginal likelihood of μ (REML), and the noise that goes with it.

Read the standard form as a model: c = A z + e, with e ~ N(0, s²I) on f dimensions and
z ~ N(0, s²/μ I). The undamped components have no prior, and are not in c. The likeliest s² is q/f,
where q is the least value of the Tikhonov functional, and that leaves the deviance

    −2 log likelihood = f log q(μ) + log det(I + AᵀA/μ) + constant.

This is Wahba's generalized maximum likelihood (Annals of Statistics 13, 1985). If s is known to be
σ, then q/σ² takes the place of f log q.

The predictive risk is on the same scale, but assumes nothing about z. With the residual norm r and
its trace T, it is f log(r²/T²), which is GCV, or r²/σ² − 2T for a known σ.
"""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np

from nearreg._result import StopReason
from nearreg._statistics import CLEAR_DEVIANCE, IDLE_MOVE, NEGLIGIBLE, TIED_DEVIANCE, TIED_RISK
from nearreg._task import Noise, Task
from nearreg._tikhonov.search import Pick, Search
from nearreg._tikhonov.solutions import MARGIN, Solutions
from nearreg.core.vectors import Array

# The rounding error of a deviance, and the share to which its minimum is located.
_ROUNDING, _TOLERANCE = 1e-3, 1e-4
# The risk is flat, so its minimum is located only to this share. Its slope shows over this factor.
_RISK_TOLERANCE, _NEXT = 1e-2, 1.1
_NODES = 25


class Likelihood:
    """The likelihood and the risk of each μ.

    f counts independent samples. Copies add nothing to it. If the noise of each sample has the
    `correlation` ρ with the next, its smooth part is as large as that of f (1 − ρ)/(1 + ρ) samples.
    """

    def __init__(self, solutions: Solutions, task: Task, correlation: float = 0.0) -> None:
        self._solutions, self._copies = solutions, task.copies
        self._freedom = max(solutions.problem.freedom, 1)
        self._f = max((self._freedom - task.copies) * (1 - correlation) / (1 + correlation), 1)
        self._known_variance = None
        if task.absolute_sigma and task.stated_std:
            variance = (task.stated_std / solutions.size) ** 2
            self._known_variance = variance * self._freedom / self._f

    def deviance(self, mu: Array) -> Array:
        q, known = self._solutions.functional(mu), self._known_variance
        return (q / known if known else self._f * np.log(q)) + self._solutions.log_det(mu)

    def risk(self, mu: Array) -> Array:
        return self._risk(self._solutions.residual(mu), self._trace(mu))

    def _risk(self, r: Array, T: Array | float) -> Array:
        known = self._known_variance
        return r**2 / known - 2 * T if known else 2 * self._f * np.log(r / T)

    def _trace(self, mu: Array) -> Array:
        """T, without the copies. Where they leave nothing of it, the rest is rounding."""
        return np.maximum(self._solutions.residual_trace(mu) - self._copies, 1e-9 * self._f)

    def variance(self, mu: Array) -> Array:
        """s², scaled."""
        if self._known_variance:
            return np.full(np.shape(mu), self._known_variance)
        return self._solutions.functional(mu) / self._f

    def noise(self, mu: float) -> Noise:
        """What the likeliest μ says. Copies share in q, so a sample's deviation counts them."""
        solutions = self._solutions
        std = solutions.size * math.sqrt(solutions.functional(np.array(mu)) / self._freedom)
        return Noise(std, self._freedom, solutions.residual_norm(mu))

    def noise_in_residuals(self, mu: float) -> Noise:
        """s² = r²/T, which holds for any μ that leaves no signal in them."""
        floor, T = self._solutions.residual_norm(mu), float(self._trace(np.array(mu)))
        return Noise(floor * math.sqrt(self._f / self._freedom / T), T, floor)

    @cached_property
    def _grid(self) -> Array:
        return self._solutions.grid(MARGIN, smooth=True)

    def worth_trying(self, grid: Array) -> Array:
        """Where each μ is costly, the grid ends as soon as no larger μ can be likely.

        q only grows. Each term log(1 + σ²/μ) of the determinant can still fall to zero, but as
        σ ≤ 1 it is at most (1 + μ) log(1 + 1/μ) times its slope against log μ, which only shrinks.
        """
        if not self._solutions.costly:
            return grid
        least = math.inf
        for count, (earlier, mu) in enumerate(pairwise(grid), start=2):
            pair = np.array([earlier, mu])
            deviance, log_det = self.deviance(pair), self._solutions.log_det(pair)
            least = min(least, *deviance)
            slope = (log_det[0] - log_det[1]) / math.log(mu / earlier)
            if deviance[1] - slope * math.log1p(1 / mu) * (1 + mu) > least + NEGLIGIBLE:
                return grid[:count]
        return grid

    @cached_property
    def _search(self) -> tuple[Search, bool]:
        """The deviance on its grid, and whether the end of that grid is a sound answer.

        The deviance may still fall where z has become the least-squares solution. If the noise is
        known, or samples are left over to show it, it is just very small, and the grid goes on.
        """
        solutions, search = self._solutions, self._search_on(self._grid)
        if search.values.argmin() > 0 or not solutions.is_limit(self._grid[0]):
            return search, False
        if not self._known_variance and self._left_over() < 1:
            return search, False
        return self._search_on(solutions.grid(MARGIN, smooth=True, deepest=True)), True

    def _search_on(self, grid: Array) -> Search:
        return Search(self.deviance, self.worth_trying(grid), self._solutions.costly)

    def _left_over(self) -> int:
        """The limit of T for μ → 0. At the end of the grid T is still above it, by its slope."""
        end, above = self._trace(self._grid[0] * np.array([1.0, 2.0]))
        return round(end - (above - end))

    def best(self, rough: bool = False) -> Pick:
        """The likeliest μ. It is a failure if the data do not show their noise at all.

        A `rough` one is taken from a fine grid, which is enough for an estimate of the noise.
        """
        search, end_is_sound = self._search
        grid, values = search.grid, search.values
        dips = search.dips(_ROUNDING)
        if rough and not self._solutions.costly:
            candidates = [(values[place], grid[place]) for place in dips]
        else:
            candidates = [search.refined(place, _TOLERANCE) for place in dips]
        if values[-1] < values[0] - TIED_DEVIANCE:
            # Beside the undamped components there may be nothing but noise.
            candidates.append((values[-1], grid[-1]))
        deviance, mu = min(candidates, default=(math.inf, grid[0]))
        if values[0] < deviance - TIED_DEVIANCE:
            return Pick(grid[0], StopReason.SOLVED if end_is_sound else StopReason.NO_OPTIMUM)
        return Pick(mu, StopReason.SOLVED)

    def deviance_at(self, mu: float) -> float:
        return float(self.deviance(np.array(mu)))

    def is_clear(self, mu: float | None) -> bool:
        """Whether this μ clearly beats the view that the data have no noise."""
        noise_free = self._search[0].values[0]
        return mu is not None and self.deviance_at(mu) < noise_free - CLEAR_DEVIANCE

    def best_if_noisy(self) -> float | None:
        """Roughly the likeliest μ, if it is clear."""
        mu, reason = self.best(rough=True)
        return mu if reason is StopReason.SOLVED and self.is_clear(mu) else None

    def raised(self, mu: float) -> tuple[float, bool]:
        """From this μ on, the largest whose risk is about the least; and whether that refutes this.

        The risk is flat, and an x that is damped too little is far worse than one damped too much.
        It refutes a μ if it is lower elsewhere by more than a draw.
        """
        risk_at_mu, tried = float(self.risk(np.array(mu))), [mu, _NEXT * mu]
        for larger in self._grid[self._grid > _NEXT * mu]:
            tried.append(larger)
            # T is at most f, and r only grows. So r alone rules out all the rest.
            bound = self._risk(self._solutions.residual(np.array(larger)), self._f)
            if bound > risk_at_mu + TIED_RISK:
                break
        search = Search(self.risk, np.array(tried), self._solutions.costly)
        least, found = search.least(_RISK_TOLERANCE)
        is_refuted = least < risk_at_mu - TIED_DEVIANCE
        raised = search.risen(found, least, TIED_RISK)
        is_idle = self._solutions.fitted(mu) - self._solutions.fitted(raised) < IDLE_MOVE
        return mu if is_idle and not is_refuted else raised, is_refuted

    def quadrature(self, best: float) -> tuple[Array, Array]:
        """Values of μ that are even in log μ and span all likely ones, with their probabilities."""
        nodes = np.union1d(self._search[0].grid, best)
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
