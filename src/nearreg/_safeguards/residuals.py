"""What the residuals b − Kx show that white noise would not: outliers, a wave, or correlation."""

from typing import NamedTuple

from nearreg import _statistics as statistics
from nearreg._kernel.operators import NoTransposeError
from nearreg._result import FAILURES
from nearreg._safeguards import doubts
from nearreg._standard_problem import StandardProblem
from nearreg._task import Answer, Task
from nearreg.core.vectors import Array, norm


class Signs(NamedTuple):
    """The warnings, and the correlation of neighbouring residuals if it is plainly positive.

    `moves` says how far x would move under each other reading of the data that they suggest.
    """

    warnings: list[str | None]
    moves: list[float]
    correlation: float


def signs_in_residuals(
    answer: Answer, problem: StandardProblem, task: Task, is_understated: bool
) -> Signs:
    residuals = answer.residuals
    if residuals is None or norm(residuals) <= statistics.ROUNDING * norm(problem.b):
        return Signs([], [], 0.0)
    relied_on = task.stated_std if answer.noise_std in (None, task.stated_std) else None
    correlation = statistics.correlation(residuals, problem)
    spikes = doubts.outliers(residuals, problem, relied_on)
    contradicted = task.absolute_sigma and bool(is_understated or spikes)
    warnings: list[str | None] = []
    moves = []
    if answer.cautious_x and correlation and not contradicted:
        moves.append(norm(answer.x - answer.cautious_x(correlation, False)))
    if answer.cautious_x and task.absolute_sigma:
        cautious = answer.cautious_x(correlation, True)
        if contradicted or _has_chased(answer.x, cautious, problem):
            # A fit that has chased a spike hides it, or leaves large residuals all around it.
            spikes = doubts.outliers(problem.residuals(cautious), problem, relied_on)
        if contradicted or (spikes and statistics.has_blown_up(answer.x, cautious, problem)):
            moves.append(norm(answer.x - cautious))
    if task.stated_std is None and (period := doubts.period(residuals, problem)):
        warnings.append(doubts.wave(period))
        moves.append(_size_that_would_fit(residuals, problem))
    elif correlation:
        warnings.append(doubts.correlated(residuals, correlation, problem, relied_on))
    warnings.append(doubts.rounded(answer, problem, task))
    if answer.reason not in FAILURES:
        warnings += [spikes, doubts.unlike_columns(answer, problem)]
    return Signs(warnings, moves, correlation)


def _has_chased(x: Array, cautious: Array, problem: StandardProblem) -> bool:
    """Whether x is far from the cautious one, in a direction in which K is weak."""
    change = x - cautious
    if norm(change) <= statistics.USELESS_RELATIVE_CHANGE * norm(cautious):
        return False
    in_data = norm(problem.residuals(x) - problem.residuals(cautious)) / norm(problem.c)
    return norm(change) > statistics.BLOWN_UP * in_data * statistics.least_size(problem)


def _size_that_would_fit(residuals: Array, problem: StandardProblem) -> float:
    """A lower bound for the norm of a change d of x that fits them: ‖r‖² = rᵀKd ≤ ‖Kᵀr‖ ‖d‖."""
    try:
        seen = norm(problem.K.apply_transpose(residuals / norm(residuals)))
    except NoTransposeError:
        seen = problem.K.gain
    return norm(residuals) / seen if seen else 0.0
