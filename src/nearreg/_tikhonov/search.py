"""The search for the minimum of a function of μ, which serves every rule and the likelihood."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from nearreg._result import StopReason
from nearreg.core.vectors import Array

# Interpolation that needs more values than this has met a rough function, and gives way to Brent.
_MOST_VALUES = 10
_RISE_TOLERANCE = 0.02


class Pick(NamedTuple):
    """The scaled μ that a rule has picked, and whether that was a success."""

    mu: float
    reason: StopReason


class Search:
    """A function with its `values` on a `grid`, which is fine enough to show each minimum.

    It is `costly` if each value takes a factorization.
    """

    def __init__(self, function: Callable[[Array], Array], grid: Array, costly: bool) -> None:
        self._function, self._costly = function, costly
        self.grid = grid
        self.values = function(grid)

    def dips(self, rounding: Array | float) -> NDArray[np.intp]:
        """The places of the local minima, the ends aside.

        A flat end of the curve has dips as deep as the `rounding` in each value. They do not count.
        """
        before, inner, after = self.values[:-2], self.values[1:-1], self.values[2:]
        lowest = inner <= np.minimum(before, after)
        depth = np.maximum(before, after) - inner
        deep = depth > np.broadcast_to(rounding, self.values.shape)[1:-1]
        return 1 + np.flatnonzero(lowest & deep)

    def least(self, tolerance: float) -> tuple[float, float]:
        """The least value and its μ, which may be an end of the grid."""
        place = int(self.values.argmin())
        if 0 < place < len(self.grid) - 1:
            return self.refined(place, tolerance)
        return self.values[place], self.grid[place]

    def risen(self, start: float, least: float, rise: float) -> float:
        """The first μ above a minimum at which the function has risen so much, or the grid's end.

        Around a minimum the root of the rise is nearly linear in log μ, so it is interpolated.
        """
        after = self.grid > start
        t = np.log([start, *self.grid[after]])
        roots = np.sqrt(np.maximum([0, *self.values[after] - least], 0) / rise)
        if roots.max() < 1:
            return float(self.grid[-1])
        for _ in range(_MOST_VALUES):
            above = int(np.argmax(roots >= 1))
            found = np.interp(1, roots[above - 1 : above + 1], t[above - 1 : above + 1])
            root = math.sqrt(max(float(self._function(np.exp(found))) - least, 0) / rise)
            if abs(root - 1) < _RISE_TOLERANCE:
                break
            t, roots = np.insert(t, above, found), np.insert(roots, above, root)
        return math.exp(found)

    def refined(self, place: int, tolerance: float) -> tuple[float, float]:
        """The least value between the neighbours of this place, and its μ to within that share."""
        if self._costly and (least := self._by_interpolation(place, tolerance)):
            return least
        # Imported here because it adds half to the start-up time of a solve that needs no rule.
        from scipy.optimize import minimize_scalar

        found = minimize_scalar(
            lambda log_mu: float(self._function(np.exp(log_mu))),
            bounds=np.log(self.grid[[place - 1, place + 1]]),
            method="bounded",
            options={"xatol": tolerance},
        )
        return found.fun, math.exp(found.x)

    def _by_interpolation(self, place: int, tolerance: float) -> tuple[float, float] | None:
        """Go to the minimum of the polynomial through the five values around the least, and repeat.

        Brent's method needs twice as many new values, because it ignores those of the grid, fits
        only parabolas, and confirms its result from both sides.
        """
        t, values, gap = np.log(self.grid), self.values, math.sqrt(tolerance) / 2
        for _ in range(_MOST_VALUES):
            low, middle, high = t[place - 1 : place + 2]
            near = slice(max(place - 2, 0), place + 3)
            polynomial = Polynomial.fit(t[near], values[near], len(t[near]) - 1)
            candidates = np.clip([middle, *polynomial.deriv().roots().real], low, high)
            found = min(candidates, key=polynomial)
            # The criteria are smooth on a scale of about 1 in log μ. The error in the slope, and
            # so in the minimum, is then a fraction of the product of all distances but the least.
            nearest, *others = np.sort(abs(t[near] - found))
            if math.prod(others) / 2 < tolerance:
                return polynomial(found), math.exp(found)
            if nearest < gap:
                # A value so close to another would show mostly rounding. Step to the wider side.
                found = middle + math.copysign(gap, low + high - 2 * middle)
            new = int(t.searchsorted(found))
            t = np.insert(t, new, found)
            values = np.insert(values, new, self._function(np.exp(found)))
            shifted = place + 1 if new <= place else place
            place = min(shifted, new, key=values.item)
        return None
