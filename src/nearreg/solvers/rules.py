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
from nearreg.solvers.spectrum import Spectrum

Choice = tuple[float, StopReason]

_POINTS_PER_DECADE = 8
# A factor this far outside the squared singular values leaves nothing for μ to change.
_WIDE = 1e8


@dataclass(frozen=True)
class Rule:
    """How a rule scores each μ, and how it picks one.

    Attributes
    ----------
    label : what the criterion is called on the axis of a plot.
    criterion : its values for an array of μ.
    unit : the factor that takes them to the user's units, from ‖c‖ and ‖A‖.
    pick : chooses μ, given the spectrum, this rule and the target for the residual.
    margin : how far outside the squared singular values to look. Out there z has stopped moving,
        and a criterion that watches z has only spurious optima.
    settled_only : whether to leave out the μ for which a growing projection has not settled.
    """

    label: str
    criterion: Callable[[Spectrum, Array], Array]
    unit: Callable[[float, float], float]
    pick: Callable[[Spectrum, "Rule", float], Choice]
    margin: float = 1.0
    settled_only: bool = False

    def choose(self, spectrum: Spectrum, target: float) -> Choice:
        return self.pick(spectrum, self, target)

    def grid(self, spectrum: Spectrum) -> Array:
        """The values of μ to consider, clear of the singular values that rounding decides."""
        low = math.log10(max(spectrum.sigma[-1] ** 2 / self.margin, (100 * spectrum.cutoff) ** 2))
        high = math.log10(self.margin)
        count = max(math.ceil((high - low) * _POINTS_PER_DECADE), 2)
        grid = 10 ** (high - np.arange(count, -1, -1) / _POINTS_PER_DECADE)
        if not self.settled_only:
            return grid
        last_unsettled = np.flatnonzero(spectrum.unsettled(grid)).max(initial=0)
        return grid[min(last_unsettled, len(grid) - 3) :]

    def curve(self, spectrum: Spectrum, size: float, top: float) -> RuleCurve:
        """The curve for ‖c‖ = size and ‖A‖ = top, which can overflow where the scaled does not."""
        grid = self.grid(spectrum)
        with np.errstate(over="ignore", under="ignore"):
            return RuleCurve(
                grid * top * top,
                self.criterion(spectrum, grid) * self.unit(size, top),
                spectrum.residual(grid) * size,
                spectrum.penalty(grid) * (size / top),
            )


def _meet_target(spectrum: Spectrum, rule: Rule, target: float) -> Choice:
    """The μ at which the residual, which grows with μ, equals the target."""
    # Imported here because it adds half to the start-up time of a solve that needs no rule.
    from scipy.optimize import brentq

    def excess(log_mu: float) -> float:
        return float(spectrum.residual(np.exp(log_mu))) - target

    low, high = math.log(EPS * spectrum.sigma[-1] ** 2), -math.log(EPS)
    if excess(low) > 0:
        return rule.grid(spectrum)[0], StopReason.UNREACHABLE
    root = brentq(excess, low, high) if excess(high) > 0 else high
    return math.exp(root), StopReason.DISCREPANCY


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

    def best_of(self, dips: NDArray[np.intp], tie: float = 1.0) -> Choice:
        """The lowest of these dips or, of those within the factor `tie` of it, the largest μ."""
        from scipy.optimize import minimize_scalar

        if not len(dips):
            return self.grid[np.argmin(self.values)], StopReason.NO_OPTIMUM
        depths = self.values[dips]
        best = dips[depths <= depths.min() * tie][-1]
        refined = minimize_scalar(
            lambda log_mu: float(self._function(np.exp(log_mu))),
            bounds=np.log(self.grid[[best - 1, best + 1]]),
            method="bounded",
        )
        return math.exp(refined.x), StopReason.SOLVED


def _lowest_dip(spectrum: Spectrum, rule: Rule, target: float) -> Choice:
    landscape = _Landscape(lambda mu: rule.criterion(spectrum, mu), rule.grid(spectrum))
    return landscape.best_of(landscape.dips)


def _sharpest_corner(spectrum: Spectrum, rule: Rule, target: float) -> Choice:
    """The highest local maximum of the curvature, among those that bend the way of an L."""
    landscape = _Landscape(lambda mu: -rule.criterion(spectrum, mu), rule.grid(spectrum))
    corners = landscape.dips[landscape.values[landscape.dips] < 0]
    return landscape.best_of(corners)


def _lowest_dip_beyond_chance(spectrum: Spectrum, rule: Rule, target: float) -> Choice:
    """The minimum of GCV, where a smaller μ has to win by more than noise could account for.

    Fitting d directions of pure noise lowers GCV by the fraction (χ²_d − 2d)/freedom, which digs
    false minima at tiny μ. The numerator seldom exceeds 6, whatever d is.
    """
    landscape = _Landscape(lambda mu: rule.criterion(spectrum, mu), rule.grid(spectrum))
    values, dips = landscape.values, landscape.dips
    tie = 1 + 6 / max(spectrum.freedom, 1)
    # On noise-free data the curve may dip, and then go on falling far below that dip.
    dips = dips[values[dips] < 1e6 * values[0]]
    lowest = values[dips].min() if len(dips) else values.min()
    if values[-1] <= lowest * tie:
        # Only noise is left beside the undamped components, so damp all the rest.
        return landscape.grid[-1], StopReason.SOLVED
    return landscape.best_of(dips, tie)


RULES = {
    "discrepancy": Rule(
        label="residual norm",
        criterion=Spectrum.residual,
        unit=lambda size, top: size,
        pick=_meet_target,
        margin=_WIDE,
    ),
    "gcv": Rule(
        label="GCV function",
        criterion=Spectrum.gcv,
        unit=lambda size, top: size * size,
        pick=_lowest_dip_beyond_chance,
        margin=_WIDE,
        settled_only=True,
    ),
    "lcurve": Rule(
        label="curvature",
        criterion=Spectrum.curvature,
        unit=lambda size, top: 1.0,
        pick=_sharpest_corner,
    ),
    "quasi-optimality": Rule(
        label=r"$\|\mu\,dz/d\mu\|$",
        criterion=Spectrum.quasi_optimality,
        unit=lambda size, top: size / top,
        pick=_lowest_dip,
    ),
}
