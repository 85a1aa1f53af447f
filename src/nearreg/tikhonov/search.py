"""The search for the minimum of a function of μ, which serves every rule and the likelihood."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nearreg._linalg import Array
from nearreg._result import StopReason


class Pick(NamedTuple):
    """The scaled μ that a rule has picked, and whether that was a success."""

    mu: float
    reason: StopReason


class Search:
    """A function with its `values` on a `grid`, which is fine enough to show each minimum."""

    def __init__(self, function: Callable[[Array], Array], grid: Array) -> None:
        self._function = function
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

    def refined(self, place: int, tolerance: float) -> tuple[float, float]:
        """The least value between the neighbours of this place, and its μ to within that share."""
        # Imported here because it adds half to the start-up time of a solve that needs no rule.
        from scipy.optimize import minimize_scalar

        found = minimize_scalar(
            lambda log_mu: float(self._function(np.exp(log_mu))),
            bounds=np.log(self.grid[[place - 1, place + 1]]),
            method="bounded",
            options={"xatol": tolerance},
        )
        return found.fun, math.exp(found.x)
