"""Mehrotra's predictor and corrector, for the minimum of ‖Kx − b‖² + μ‖Bx‖² within bounds.

SciPy's `nnls` and `lsq_linear` need a dense matrix, or crawl on one as ill-conditioned as this. An
interior-point method needs some tens of linear solves, whatever the size and the conditioning, and
`normal_equations` has one for every kind of K.
"""

import math
from typing import NamedTuple

import numpy as np

from nearreg._linalg import EPS, Array, norm
from nearreg.tikhonov.bounds.normal_equations import Hessian, LinearSolve

_MOST_STEPS = 200
# The share of the functional by which it may still exceed its minimum.
_TOLERANCE = 1e-13


class _State(NamedTuple):
    """x, and for each finite bound its distance from x and its multiplier. Or a step in these."""

    x: Array
    slack: Array
    multiplier: Array

    def moved(self, step: "_State", length: float) -> "_State":
        return _State(*(here + length * change for here, change in zip(self, step, strict=True)))

    def longest(self, step: "_State") -> float:
        """The length at which a slack or a multiplier would reach zero."""
        shrinking = -min((step.slack / self.slack).min(), (step.multiplier / self.multiplier).min())
        return 1 / shrinking if shrinking > 0 else math.inf

    @property
    def gap(self) -> float:
        return float(self.slack @ self.multiplier)


class InteriorPoint:
    """Each finite bound is a constraint sign · (x[entry] − level) ≥ 0. Equal ones hold it."""

    def __init__(self, H: Hessian, b: Array, lower: Array, upper: Array) -> None:
        self._H, self._b, self._n = H, b, len(lower)
        levels = np.concatenate([lower, upper])
        self._held = lower == upper
        finite = np.flatnonzero(np.isfinite(levels) & ~np.tile(self._held, 2))
        self._entry, self._level = finite % self._n, levels[finite]
        self._sign = np.where(finite < self._n, 1.0, -1.0)

    def run(self, x: Array) -> tuple[Array, bool]:
        """Start from an x of norm at most 1, which need meet only the equal bounds."""
        if not len(self._level):
            return x, True
        slack = np.abs(self._distance(x)) + self._n**-0.5
        # A start with too small a gap would jam against the bounds, so take all of ‖b‖².
        gap = max(norm(self._b), self._H.gain) ** 2
        state = _State(x, slack, gap / len(slack) / slack)
        for _ in range(_MOST_STEPS):
            value, gradient = self._H.value_and_gradient(state.x, self._b)
            solve = self._H.solver(self._spread(state.multiplier / state.slack), self._held)
            # The predictor aims at the solution. How far it gets says how much to hold back.
            predictor, solved = self._newton_step(state, gradient, solve, 0.0)
            enough = _TOLERANCE * value + (100 * EPS) ** 2 * self._H.largest
            if solved and max(state.gap, self._H.energy(predictor.x)) <= enough:
                return state.x + predictor.x, True
            reached = state.moved(predictor, min(1.0, state.longest(predictor)))
            centre = (reached.gap / state.gap) ** 3 * state.gap / len(slack)
            aim = max(centre, 0.01 * enough / len(slack)) - predictor.slack * predictor.multiplier
            step, _ = self._newton_step(state, gradient, solve, aim)
            state = state.moved(step, min(1.0, 0.99 * state.longest(step)))
        return state.x, False

    def _distance(self, x: Array) -> Array:
        return self._sign * (x[self._entry] - self._level)

    def _spread(self, values: Array) -> Array:
        """From one value for each bound to their sum for each entry."""
        return np.asarray(np.bincount(self._entry, values, self._n), dtype=float)

    def _newton_step(
        self, state: _State, gradient: Array, solve: LinearSolve, aim: Array | float
    ) -> tuple[_State, bool]:
        """Towards gradient = Σ sign · multiplier, slack = distance and slack · multiplier = aim."""
        x, slack, multiplier = state
        shortfall = self._distance(x) - slack
        pull = (aim - multiplier * shortfall) / slack
        dx, solved = solve(self._spread(self._sign * pull) - gradient)
        dslack = self._sign * dx[self._entry] + shortfall
        return _State(dx, dslack, (aim - multiplier * dslack) / slack - multiplier), solved
