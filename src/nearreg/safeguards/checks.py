"""Checks of what the defaults assume: white noise of the stated size, and data that decide x.

A failed check becomes a warning or, where it puts x itself in doubt, takes back the success.
"""

from dataclasses import replace

from nearreg import _statistics as statistics
from nearreg._columns import joined, parts
from nearreg._kernel.operators import NoTransposeError
from nearreg._linalg import norm
from nearreg._result import FAILURES, StopReason
from nearreg._task import Answer, Task
from nearreg.safeguards import doubts
from nearreg.standard_form import StandardProblem


def checked(answer: Answer, problem: StandardProblem, task: Task) -> Answer:
    """The answer with its doubts, and without a success that they rule out."""
    too_low = doubts.understated(answer, task)
    found = [doubts.copies(task), too_low]
    residuals, correlation = answer.residuals, 0.0
    if residuals is not None and norm(residuals) > statistics.ROUNDING * norm(problem.b):
        relied_on = task.guarded or answer.noise_std == task.stated_std
        stated = (task.stated_std or 0.0) if relied_on else 0.0
        if correlation := statistics.correlation(residuals, problem):
            found.append(doubts.correlated(residuals, correlation, problem, stated))
        if answer.reason not in FAILURES:
            found.append(doubts.outliers(residuals, problem, stated))
    if any(found):
        answer = replace(answer, doubts=(*answer.doubts, *filter(None, found)))
    if answer.reason in FAILURES or not task.is_checked:
        return answer
    if correlation and _correlation_matters(answer, problem, correlation, bool(too_low)):
        return replace(answer, reason=StopReason.CORRELATED)
    if task.rule == "reml" and _explains_nothing(answer, problem):
        return replace(answer, reason=StopReason.NO_SIGNAL)
    if _is_extrapolated(answer, problem, task):
        return replace(answer, reason=StopReason.EXTRAPOLATED)
    return answer


def _correlation_matters(
    answer: Answer, problem: StandardProblem, correlation: float, understated: bool
) -> bool:
    # The floor may stand in for the stated noise only if what it leaves looks like noise.
    if understated and answer.reason is StopReason.NOISE_FLOOR:
        return True
    if answer.x_if_correlated is None:
        return False
    # Nor is x a success if much of it would go, were the noise as correlated as the residuals.
    return statistics.differs_much(answer.x, answer.x_if_correlated(correlation), problem)


def _explains_nothing(answer: Answer, problem: StandardProblem) -> bool:
    """Whether Kx accounts for no more of b than a few directions of noise would."""
    std = answer.noise_std
    if answer.noise is None or not std:
        return False
    size, floor = norm(problem.b), answer.noise.floor
    explained = (size - floor) / std * ((size + floor) / std)
    undamped = problem.samples - problem.freedom
    return explained < statistics.STANDARD_ERRORS * undamped + statistics.CLEAR


def _is_extrapolated(answer: Answer, problem: StandardProblem, task: Task) -> bool:
    """Whether much of x lies in a run at either end that could be zero for all the data can tell.

    A penalty on differences continues x there as a constant or a line, however far.
    """
    try:
        # The entries of Kᵀg are about as large as the columns of K.
        sizes = joined(problem, [p.K.random_product(transpose=True) for p in parts(problem)])
    except NoTransposeError:
        return False
    slight = min(answer.noise_std or task.stated_std or 0.0, statistics.UNSEEN * norm(problem.b))
    # One row for each column of b.
    x, sizes = answer.x.reshape(problem.width, -1), sizes.reshape(problem.width, -1)
    if abs(x[:, [0, -1]] * sizes[:, [0, -1]]).min() >= slight:
        return False
    effect = abs(x * sizes)
    unseen = (effect.cumsum(axis=1) < slight) | (effect[:, ::-1].cumsum(axis=1)[:, ::-1] < slight)
    return norm(x[unseen]) > statistics.MUCH * norm(x[~unseen])
