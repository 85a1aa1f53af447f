"""From a task and a family of solutions to one μ."""

import math
from typing import NamedTuple

from nearreg._result import FAILURES, StopReason
from nearreg.solvers.family import Family
from nearreg.solvers.likelihood import Likelihood
from nearreg.solvers.rules import RULES
from nearreg.solvers.task import Task


class Choice(NamedTuple):
    """The scaled μ, which is ∞ for z = 0.

    `likeliest` is the μ at which the noise is estimated, if it is. `overruled` is that of the
    discrepancy principle, where the noise floor has taken its place.
    """

    mu: float
    reason: StopReason
    likeliest: float | None = None
    overruled: float | None = None


def choose(family: Family | None, task: Task) -> Choice:
    """`family` is None where A is zero."""
    if family is None or family.sees_nothing():
        # Aᵀc = 0, and so z = 0 for every μ.
        reason = StopReason.UNREACHABLE if task.rule == "discrepancy" else StopReason.SOLVED
        return Choice(math.inf, reason)
    if task.rule is None:
        mu = min(task.mu / family.top / family.top, 1e100)
        return Choice(mu, StopReason.SOLVED, mu if task.error_bars else None)
    rule = RULES[task.rule]
    mu, reason = rule.pick(family, rule, task)
    if task.rule == "reml":
        return Choice(mu, reason, mu if reason not in FAILURES or task.error_bars else None)
    # From an SVD the estimate of the noise is all but free, so it is made whatever the rule.
    if family.costly and not (task.heed_floor or task.error_bars):
        return Choice(mu, reason)
    likelihood = Likelihood(family)
    likeliest = likelihood.best_if_noisy(rough=not task.heed_floor)
    if likeliest is None:
        return Choice(mu, reason, likelihood.best().mu if task.error_bars else None)
    if task.heed_floor and (likeliest > mu or reason in FAILURES):
        return Choice(likeliest, StopReason.NOISE_FLOOR, likeliest, overruled=mu)
    return Choice(mu, reason, likeliest)
