"""From a task and the solutions for every μ to one μ."""

import math
from collections.abc import Callable
from typing import NamedTuple

from nearreg._result import StopReason
from nearreg._task import Task
from nearreg.tikhonov.likelihood import Likelihood
from nearreg.tikhonov.rules import RULES
from nearreg.tikhonov.solutions import Solutions

# Beyond this, μ² would overflow, and z is zero for all purposes.
_LARGEST_MU = 1e100


class Choice(NamedTuple):
    """The scaled μ, which is ∞ for z = 0, and whether it counts as a success.

    `likeliest` is the μ of greatest likelihood, at which the noise is estimated. It is None if it
    was not looked for, or if the data do not show their noise.
    """

    mu: float
    reason: StopReason
    likeliest: float | None = None


Chooser = Callable[[Solutions], Choice]


class Fit(NamedTuple):
    solutions: Solutions
    choice: Choice


def choose(solutions: Solutions, task: Task) -> Choice:
    if solutions.sees_nothing():
        reason = StopReason.UNREACHABLE if task.rule == "discrepancy" else StopReason.SOLVED
        return Choice(math.inf, reason)
    if task.rule is None:
        return Choice(min(task.mu / solutions.top / solutions.top, _LARGEST_MU), StopReason.SOLVED)
    mu, reason = RULES[task.rule].pick(solutions, task)
    if task.rule == "reml":
        return Choice(mu, reason, mu if reason is StopReason.SOLVED else None)
    # From an SVD the estimate of the noise is all but free, so it is made whatever the rule.
    if solutions.costly and not (task.guarded or task.error_bars):
        return Choice(mu, reason)
    # Where that μ may be returned in place of the rule's, it has to be accurate.
    return Choice(mu, reason, Likelihood(solutions, task).best_if_noisy(rough=not task.guarded))
