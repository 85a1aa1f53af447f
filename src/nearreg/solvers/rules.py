"""The rules that choose μ in min ‖A z − c‖² + μ‖z‖², with ‖A‖ = ‖c‖ = 1.

A rule is a criterion, which is a function of μ, and an entry in `RULES`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nearreg._linalg import EPS, Array
from nearreg._result import RuleCurve, StopReason
from nearreg.solvers import likelihood
from nearreg.solvers.family import Family, Pick
from nearreg.solvers.task import Task

# A factor this far outside the squared singular values leaves nothing for μ to change.
_WIDE = 1e8


@dataclass(frozen=True)
class Rule:
    """How a rule scores each μ, and how it picks one.

    Attributes
    ----------
    label : what the criterion is called on the axis of a plot.
    criterion : its values for an array of μ.
    shown : takes those values to what the user sees, given ‖c‖ and ‖A‖.
    pick : chooses μ.
    margin : how far outside the squared singular values to look. Out there z has stopped moving,
        and a criterion that watches z has only spurious optima.
    smooth : whether a coarse grid of μ shows all that matters.
    settled_only : whether to leave out the μ for which a growing projection has not settled. A
        Krylov space adapts to the noise, which can give a criterion false minima there.
    whole_spectrum : whether the criterion also depends on singular values that c does not touch.
    """

    label: str
    criterion: Callable[[Family, Array], Array]
    shown: Callable[[Array, float, float], Array]
    pick: Callable[[Family, "Rule", Task], Pick]
    margin: float = 1.0
    smooth: bool = False
    settled_only: bool = False
    whole_spectrum: bool = False

    def grid(self, family: Family) -> Array:
        grid = family.grid(self.margin, self.smooth)
        if not self.settled_only:
            return grid
        last_unsettled = np.flatnonzero(family.unsettled(grid)).max(initial=0)
        return grid[min(last_unsettled, len(grid) - 3) :]

    def curve(self, family: Family) -> RuleCurve:
        """In the user's units, which can overflow where the scaled ones do not."""
        grid, size, top = self.grid(family), family.size, family.top
        with np.errstate(over="ignore", under="ignore"):
            return RuleCurve(
                grid * top * top,
                self.shown(self.criterion(family, grid), size, top),
                family.residual(grid) * size,
                family.penalty(grid) * (size / top),
            )


def _gcv(family: Family, mu: Array) -> Array:
    return (family.residual(mu) / family.residual_trace(mu)) ** 2


def _curvature(family: Family, mu: Array) -> Array:
    """The signed curvature of (log ‖r‖, log ‖z‖), positive at the corner of an L."""
    slope = family.residual(mu) ** 2 / (mu * family.penalty(mu) ** 2)  # −d log ‖z‖ / d log ‖r‖
    return 2 * slope * (slope / family.decay(mu) - slope - 1) / np.hypot(1, slope) ** 3


def _meet_target(family: Family, rule: Rule, task: Task) -> Pick:
    """The μ at which the residual, which grows with μ, equals the target."""
    # Imported here because it adds half to the start-up time of a solve that needs no rule.
    from scipy.optimize import brentq

    def excess(log_mu: float) -> float:
        return float(family.residual(np.exp(log_mu))) - task.target / family.size

    # An SVD is good for any μ, but a factorization only for those on its grid.
    ends = rule.grid(family)[[0, -1]] if family.costly else (EPS * family.smallest, 1 / EPS)
    low, high = np.log(ends)
    if excess(low) > 0:
        return Pick(rule.grid(family)[0], StopReason.UNREACHABLE)
    root = brentq(excess, low, high) if excess(high) > 0 else high
    return Pick(math.exp(root), StopReason.DISCREPANCY)


class _Landscape:
    """A function of μ that is to be minimized, with its values on a grid.

    `dips` are the places in the grid of its local minima. The ends of the grid do not count, and
    neither does a dip at the level of rounding, on a flat end of the curve.
    """

    def __init__(self, function: Callable[[Array], Array], grid: Array) -> None:
        self._function = function
        self.grid = grid
        self.values = function(grid)
        before, inner, after = self.values[:-2], self.values[1:-1], self.values[2:]
        lowest = inner <= np.minimum(before, after)
        deep = np.maximum(before, after) - inner > 1e-9 * abs(inner)
        self.dips = 1 + np.flatnonzero(lowest & deep)

    def best_of(self, dips: NDArray[np.intp], tie: float = 1.0) -> Pick:
        """The lowest of these dips or, of those within the factor `tie` of it, the largest μ."""
        from scipy.optimize import minimize_scalar

        if not len(dips):
            return Pick(self.grid[np.argmin(self.values)], StopReason.NO_OPTIMUM)
        depths = self.values[dips]
        best = dips[depths <= depths.min() * tie][-1]
        refined = minimize_scalar(
            lambda log_mu: float(self._function(np.exp(log_mu))),
            bounds=np.log(self.grid[[best - 1, best + 1]]),
            method="bounded",
        )
        return Pick(math.exp(refined.x), StopReason.SOLVED)


def _lowest_dip(family: Family, rule: Rule, task: Task) -> Pick:
    landscape = _Landscape(lambda mu: rule.criterion(family, mu), rule.grid(family))
    return landscape.best_of(landscape.dips)


def _sharpest_corner(family: Family, rule: Rule, task: Task) -> Pick:
    """The highest local maximum of the curvature, among those that bend the way of an L."""
    landscape = _Landscape(lambda mu: -rule.criterion(family, mu), rule.grid(family))
    corners = landscape.dips[landscape.values[landscape.dips] < 0]
    return landscape.best_of(corners)


def _lowest_dip_beyond_chance(family: Family, rule: Rule, task: Task) -> Pick:
    """The minimum of GCV, where a smaller μ has to win by more than noise could account for.

    Fitting d directions of pure noise lowers GCV by the fraction (χ²_d − 2d)/freedom, which digs
    false minima at tiny μ. The numerator seldom exceeds 6, whatever d is.
    """
    landscape = _Landscape(lambda mu: rule.criterion(family, mu), rule.grid(family))
    values, dips = landscape.values, landscape.dips
    tie = 1 + 6 / max(family.freedom, 1)
    # On noise-free data the curve may dip, and then go on falling far below that dip.
    dips = dips[values[dips] < 1e6 * values[0]]
    lowest = values[dips].min() if len(dips) else values.min()
    if values[-1] <= lowest * tie:
        # Only noise is left beside the undamped components, so damp all the rest.
        return Pick(landscape.grid[-1], StopReason.SOLVED)
    return landscape.best_of(dips, tie)


RULES = {
    "discrepancy": Rule(
        label="residual norm",
        criterion=lambda family, mu: family.residual(mu),
        shown=lambda values, size, top: values * size,
        pick=_meet_target,
        margin=_WIDE,
        smooth=True,
    ),
    "reml": Rule(
        label="deviance above the least, plus 1",
        criterion=lambda family, mu: likelihood.Likelihood(family).deviance(mu),
        shown=lambda values, size, top: values - values.min() + 1,
        pick=lambda family, rule, task: likelihood.Likelihood(family).best(),
        margin=likelihood.MARGIN,
        smooth=True,
        whole_spectrum=True,
    ),
    "gcv": Rule(
        label="GCV function",
        criterion=_gcv,
        shown=lambda values, size, top: values * (size * size),
        pick=_lowest_dip_beyond_chance,
        margin=_WIDE,
        settled_only=True,
        whole_spectrum=True,
    ),
    "lcurve": Rule(
        label="curvature",
        criterion=_curvature,
        shown=lambda values, size, top: values,
        pick=_sharpest_corner,
    ),
    "quasi-optimality": Rule(
        label=r"$\|\mu\,dz/d\mu\|$",
        criterion=lambda family, mu: family.drift(mu),
        shown=lambda values, size, top: values * (size / top),
        pick=_lowest_dip,
    ),
}
