"""Tikhonov's problem within the span of the smooth modes, and how many of them to take.

With A V = U H, the best z = V y solves min ‖H y − Uᵀc‖² + μ‖y‖². What U leaves of c stays in every
residual, and the likelihood counts it as noise.
"""

import math
from collections.abc import Callable

import numpy as np

from nearreg import _statistics as statistics
from nearreg._krylov.iteration import next_check
from nearreg._krylov.modes import Modes
from nearreg._result import FAILURES, StopReason
from nearreg._standard_problem import StandardProblem
from nearreg._task import Task
from nearreg._tikhonov.choice import Fit, by_the_statement, choose
from nearreg._tikhonov.likelihood import Likelihood
from nearreg._tikhonov.routes.by_columns import for_all_parts
from nearreg._tikhonov.routes.by_svd import Decomposition, SvdSolutions
from nearreg._tikhonov.rules import RULES
from nearreg._tikhonov.solutions import Solutions
from nearreg.core.vectors import Array, norm, stack_columns

# Up to so many directions each one is followed by a check, since products may be dear.
_CHECK_EACH = 40


def fit(problem: StandardProblem, task: Task) -> Fit:
    spans = {part: _Span(part) for part in problem.parts}
    progress, history, due = _Progress(problem, task), [norm(problem.c)], 1

    def solutions() -> Solutions:
        return for_all_parts(problem, lambda part: ModeSolutions(spans[part]))

    is_complete = is_settled = is_spent = False
    while not (is_complete or is_settled or is_spent) and len(history) <= task.limit:
        grown = [span.extend() for span in spans.values()]
        is_complete = not all(grown) or len(history) >= problem.parts[0].damped
        if all(grown):
            history.append(math.hypot(*(norm(span.leftover) for span in spans.values())))
        count = len(history) - 1
        is_spent = count == task.most_steps(history)
        if count in (due, task.limit) or is_spent:
            leftover = problem.join(span.leftover for span in spans.values())
            rank = sum(len(span.along) for span in spans.values())
            is_settled = progress.has_settled(count, solutions, leftover, rank)
            due = count + 1 if count < _CHECK_EACH else next_check(count)
    found = solutions()
    found.earlier = tuple(history[:-1])
    if is_complete or is_settled:
        return Fit(found, choose(found, task))
    if is_spent:
        return Fit(found, by_the_statement(found, task))
    return Fit(found, choose(found, task)._replace(reason=StopReason.ITERATION_LIMIT))


class _Span:
    """One b in the first `count` modes: its coordinates `along` U, and the `leftover`."""

    def __init__(self, problem: StandardProblem) -> None:
        self.problem, self.count, self.leftover = problem, 0, problem.c
        self.modes: Modes = problem.reduction.memo.setdefault("modes", Modes(problem.shape))
        self.along: list[Array] = []

    def extend(self) -> bool:
        with self.problem.K.setting_up():
            if not self.modes.reach(self.count + 1, self.problem.operator()):
                return False
        for u in self.modes.U.rows[len(self.along) : self.modes.steps[self.count].rank]:
            self.along.append(u @ self.leftover)
            self.leftover = self.leftover - np.multiply.outer(u, self.along[-1])
        self.count += 1
        return True


class ModeSolutions(SvdSolutions):
    """H gets a last row of zeros, where the data get the norm of the leftover."""

    method_name, route = "smooth-modes", "projection"

    def __init__(self, span: _Span) -> None:
        modes, count = span.modes, span.count
        self._U, self._V = modes.U.rows[: len(span.along)], modes.V.rows[:count]
        self._leftover = span.leftover
        steps = modes.steps[:count]
        H = stack_columns([step.column for step in steps], len(span.along) + 1)
        QtKMV, roundoff = [step.QtKMv for step in steps], steps[-1].roundoff if steps else 0.0
        svd = Decomposition(H, span.problem.operator(), QtKMV, roundoff)
        outside = np.apply_along_axis(norm, 0, span.leftover)
        super().__init__(span.problem, svd, np.array([*span.along, outside]))

    def _z(self, y: Array) -> Array:
        return y @ self._V

    def residuals(self, mu: float) -> Array:
        return self._leftover + self._U.T @ super().residuals(mu)[:-1]

    def deviation_along(self, x: Array, mu: float) -> float:
        """Within the span, where QᵀKM is known, it takes no product with Kᵀ."""
        reduction, u = self.problem.reduction, x / norm(x)
        w: Array = np.linalg.solve(reduction.R.T, u @ reduction.N).astype(float)
        along = self.svd.Vt @ (self._V @ reduction.M.transpose(u) - self.svd.QtKMV @ w)
        return math.hypot(norm(w), math.sqrt(self._inverse(np.array(mu)) @ along**2) / self.top)


class _Progress:
    """What each check has found, by the number of directions."""

    def __init__(self, problem: StandardProblem, task: Task) -> None:
        self._problem, self._task = problem, task
        self._mu: dict[int, float] = {}
        self._deviances: dict[int, float] = {}
        self._fitted: dict[int, float] = {}
        self._ranks: dict[int, float] = {}

    def has_settled(
        self, count: int, solutions: Callable[[], Solutions], leftover: Array, rank: int
    ) -> bool:
        self._ranks[count] = rank
        if rank == _before(self._ranks, count - statistics.MODES_WITHOUT_GAIN, math.nan) > 0:
            return True  # K maps further directions to nothing new
        if self._task.rule != "discrepancy":
            return self._leaves_only_noise(count, solutions(), leftover)
        return norm(leftover) < self._task.target and self._mu_has_settled(count, solutions())

    def _mu_has_settled(self, count: int, solutions: Solutions) -> bool:
        """The first directions that fit b do so with a μ near zero, and more of them raise it."""
        mu = RULES["discrepancy"].pick(solutions, self._task).mu
        # In the user's units, and as a logarithm, which cannot overflow.
        self._mu[count] = math.log(mu) + 2 * math.log(solutions.top)
        earlier = _before(self._mu, count - statistics.MODES_FOR_MU, -math.inf)
        return self._mu[count] - earlier < math.log(statistics.SETTLED_MU)

    def _leaves_only_noise(self, count: int, solutions: Solutions, leftover: Array) -> bool:
        """Whether the last directions gained nothing, and further ones would not either.

        A fast wave may lie beyond many directions that add nothing, but it is not white. A rough x
        under a K that hardly smooths does look white, but then each direction is still fitted.
        """
        if norm(leftover) <= statistics.ROUNDING * norm(self._problem.b):
            return True
        if solutions.sees_nothing():
            return False
        problem, likelihood = self._problem, Likelihood(solutions, self._task)
        mu = likelihood.best(rough=True).mu
        deviance, fitted = likelihood.deviance_at(mu), solutions.fitted(mu)
        self._deviances[count] = deviance
        self._fitted[count], then = fitted, count - statistics.MODES_WITHOUT_GAIN
        return (
            _before(self._deviances, then, math.inf) - deviance < statistics.TIED_DEVIANCE
            and fitted - _before(self._fitted, then, -math.inf) < statistics.FITTED_MODES
            and statistics.is_white(leftover, problem)
            and choose(solutions, self._task).reason not in FAILURES
        )


def _before(values: dict[int, float], count: int, default: float) -> float:
    """That of the last check with at most so many directions."""
    return next((values[own] for own in reversed(values) if own <= count), default)
