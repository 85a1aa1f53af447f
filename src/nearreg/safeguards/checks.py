"""Checks of what the defaults assume: white noise of the stated size, and data that decide x.

A failed check becomes a warning or, where it puts x itself in doubt, takes back the success.
"""

import math
from dataclasses import replace

import numpy as np

from nearreg import _statistics as statistics
from nearreg._linalg import norm
from nearreg._operators import NoTransposeError
from nearreg._result import FAILURES, StopReason
from nearreg._statistics import STANDARD_ERRORS, differs_much
from nearreg._task import Answer, Task
from nearreg.standard_form import StandardProblem


def with_copies_counted(problem: StandardProblem, task: Task) -> Task:
    """Count the rows of (K, b) that repeat another. A copy seems to prove b free of noise.

    They are looked for only where the data decide how much to regularize, or give error bars.
    """
    if not (task.guarded or task.error_bars or task.rule not in (None, "discrepancy")):
        return task
    b = problem.b[problem.observed]
    _, value, counts = np.unique(b, return_inverse=True, return_counts=True)
    tied = np.flatnonzero(counts[value] > 1)
    if not len(tied):
        return task
    marks = problem.K.fingerprints(np.arange(len(problem.b))[problem.observed][tied])
    order = np.lexsort((marks, b[tied]))
    b, marks = b[tied][order], marks[order]
    same = (b[1:] == b[:-1]) & np.isclose(marks[1:], marks[:-1], rtol=1e-11, atol=0)
    return replace(task, copies=int(same.sum()))


def checked(answer: Answer, problem: StandardProblem, task: Task) -> Answer:
    """The answer with its doubts, and without a success that they rule out."""
    residuals = answer.residuals
    correlation = 0.0 if residuals is None else statistics.correlation(residuals, problem)
    too_low = _understatement(answer, problem, task)
    doubts = [*answer.doubts, _copies(task), too_low, _correlated(correlation)]
    by_default = task.rule == "reml" or task.guarded
    reason = answer.reason
    if reason in FAILURES or not by_default:
        pass
    elif correlation and _correlation_matters(answer, correlation, bool(too_low)):
        reason = StopReason.CORRELATED
    elif task.rule == "reml" and _explains_nothing(answer, problem):
        reason = StopReason.NO_SIGNAL
    elif _is_extrapolated(answer, problem, task):
        reason = StopReason.EXTRAPOLATED
    if not any(doubts) and reason is answer.reason:
        return answer
    return replace(answer, reason=reason, doubts=tuple(filter(None, doubts)))


def _copies(task: Task) -> str | None:
    if not task.copies:
        return None
    allowed_for = task.rule in (None, "discrepancy", "reml")
    remedy = "the estimate allows for that" if allowed_for else "remove them, or use rule='reml'"
    return (
        f"{task.copies} rows of K and b are exact repeats of other rows, which makes the data "
        f"look less noisy than they are; {remedy}"
    )


def _understatement(answer: Answer, problem: StandardProblem, task: Task) -> str | None:
    noise = answer.noise
    if noise is None or task.stated_std is None or noise.floor <= task.target:
        return None
    ratio = noise.std / task.stated_std if task.stated_std else math.inf
    by_chance = STANDARD_ERRORS / math.sqrt(2 * max(problem.freedom, 1))
    if ratio <= 1 + max(statistics.SLIGHT_EXCESS, by_chance):
        return None
    message = f"the stated noise seems too low: the data suggest {ratio:.3g} times as much"
    if answer.reason is StopReason.DISCREPANCY:
        message += "; x is fitted to noise, unless the true x is much rougher than L expects"
    return message


def _correlated(correlation: float) -> str | None:
    if not correlation:
        return None
    return (
        f"neighbouring residuals are correlated ({correlation:.2f}): either the noise is, or x "
        "misses something in the data; the estimated noise and error bars assume white noise"
    )


def _correlation_matters(answer: Answer, correlation: float, understated: bool) -> bool:
    # The floor may stand in for the stated noise only if what it leaves looks like noise.
    if understated and answer.reason is StopReason.NOISE_FLOOR:
        return True
    # Nor is x a success if much of it would go, were the noise as correlated as the residuals.
    assert answer.x_if_correlated is not None
    return differs_much(answer.x, answer.x_if_correlated(correlation))


def _explains_nothing(answer: Answer, problem: StandardProblem) -> bool:
    """Whether Kx accounts for no more of b than a few directions of noise would."""
    noise = answer.noise
    if noise is None or not noise.std:
        return False
    explained = (norm(problem.b) / noise.std) ** 2 - (noise.floor / noise.std) ** 2
    undamped = problem.samples - problem.freedom
    return explained < STANDARD_ERRORS * undamped + statistics.CLEAR


def _is_extrapolated(answer: Answer, problem: StandardProblem, task: Task) -> bool:
    """Whether much of x lies in a run at either end that could be zero for all the data can tell.

    A penalty on differences continues x there as a constant or a line, however far.
    """
    # LSQR and RRGMRES spend no product on checks.
    if not problem.K.explicit and answer.method != "tikhonov":
        return False
    try:
        effect = np.abs(answer.x) * problem.K.column_norms()
    except NoTransposeError:
        return False
    std = answer.noise.std if answer.noise else task.stated_std or 0.0
    slight = min(std, statistics.UNSEEN * norm(problem.b))
    unseen = (np.cumsum(effect) < slight) | (np.cumsum(effect[::-1])[::-1] < slight)
    return differs_much(answer.x, np.where(unseen, 0.0, answer.x))
