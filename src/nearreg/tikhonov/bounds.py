"""The minimizer of ‖Kx − b‖² + μ‖Bx‖² within bounds, for the μ that was chosen without them.

SciPy's `nnls` and `lsq_linear` need a dense matrix, or crawl on one as ill-conditioned as this. An
interior-point method (Mehrotra's predictor and corrector) needs some tens of linear solves,
whatever the size and the conditioning, and `normal_equations` has one for every kind of K.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nearreg._linalg import EPS, Array, norm
from nearreg._result import FAILURES, StopReason
from nearreg._task import Answer
from nearreg.standard_form import StandardProblem
from nearreg.tikhonov.normal_equations import Hessian, LinearSolve

_MOST_STEPS = 200
# The share of the functional by which it may still exceed its minimum.
_TOLERANCE = 1e-13


def within_bounds(answer: Answer, problem: StandardProblem, lower: Array, upper: Array) -> Answer:
    assert answer.mu is not None
    x, converged = minimizer(problem, answer.mu, answer.x, lower, upper)
    if x is answer.x:
        return answer
    residual, unbounded = norm(problem.K.apply(x)[0] - problem.b), answer.history[-1]
    history = [*answer.history[:-1], residual]
    bounded = replace(answer, x=x, history=history, rounding=0.0)
    if not converged and answer.reason not in FAILURES:
        bounded = replace(bounded, reason=StopReason.ITERATION_LIMIT)
    if answer.noise and residual > 2 * max(unbounded, answer.noise.std * problem.samples**0.5):
        doubt = (
            f"the bounds raise the residual norm from {unbounded:.3g} to {residual:.3g}, which "
            "noise does not explain; check the bounds and K"
        )
        bounded = replace(bounded, doubts=(doubt,))
    return bounded


def minimizer(
    problem: StandardProblem, mu: float, unbounded: Array, lower: Array, upper: Array
) -> tuple[Array, bool]:
    """From the minimizer without bounds, to that within them, and whether it was reached."""
    clipped = np.clip(unbounded, lower, upper)
    if np.array_equal(clipped, unbounded):
        return unbounded, True
    H = Hessian(problem, mu if math.isfinite(mu) else _overwhelming_mu(problem))
    unit = max(norm(unbounded), norm(clipped))
    method = _InteriorPoint(H, problem.b / unit, lower / unit, upper / unit)
    x, converged = method.run(unbounded / unit)
    return _on_or_within(x * unit, lower, upper), converged


def _overwhelming_mu(problem: StandardProblem) -> float:
    """A stand-in for μ = ∞. The bounds may leave no x among the undamped components alone."""
    probe = np.random.default_rng(0).standard_normal(problem.shape[1])
    return 1e4 * norm(problem.operator().matvec(probe)) ** 2 or 1.0


def _on_or_within(x: Array, lower: Array, upper: Array) -> Array:
    """The method never quite reaches a bound, so put the entries that all but touch one on it."""
    close = 1e-10 * np.abs(x).max()
    return np.where(x <= lower + close, lower, np.where(x >= upper - close, upper, x))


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


class _InteriorPoint:
    """Each finite bound is a constraint sign · (x[entry] − level) ≥ 0."""

    def __init__(self, H: Hessian, b: Array, lower: Array, upper: Array) -> None:
        self._H, self._b, self._n = H, b, len(lower)
        levels = np.concatenate([lower, upper])
        finite = np.flatnonzero(np.isfinite(levels))
        self._entry, self._level = finite % self._n, levels[finite]
        self._sign = np.where(finite < self._n, 1.0, -1.0)

    def run(self, x: Array) -> tuple[Array, bool]:
        """Start from an x of norm at most 1, which need not be within the bounds."""
        slack = np.abs(self._distance(x)) + self._n**-0.5
        # A start with too small a gap would jam against the bounds, so take all of ‖b‖².
        gap = max(norm(self._b), self._H.gain) ** 2
        state = _State(x, slack, gap / len(slack) / slack)
        for _ in range(_MOST_STEPS):
            value, gradient = self._H.value_and_gradient(state.x, self._b)
            solve = self._H.solver(self._spread(state.multiplier / state.slack))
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
