"""Tikhonov from start to end: a route, a choice of μ, and then error bars and bounds."""

import math
from dataclasses import replace
from functools import partial

from nearreg._linalg import Array, norm
from nearreg._result import StopReason
from nearreg._task import FITTED, Answer, Task
from nearreg.standard_form import StandardProblem
from nearreg.tikhonov import bounds, by_svd, routes
from nearreg.tikhonov.choice import Choice, Chooser, Fit
from nearreg.tikhonov.error_bars import error_bars
from nearreg.tikhonov.likelihood import Likelihood
from nearreg.tikhonov.rules import RULES


def solve(problem: StandardProblem, task: Task, choose: Chooser) -> Answer:
    # Error bars need a route also where the undamped components meet the stated noise.
    if norm(problem.c) <= (FITTED * norm(problem.b) if task.error_bars else task.target):
        reason = StopReason.DISCREPANCY if task.rule == "discrepancy" else StopReason.SOLVED
        fit = Fit(by_svd.undamped_only(problem), Choice(math.inf, reason))
    else:
        fit = routes.fit(problem, task, choose)
    answer = _answer(fit, task)
    return bounds.within_bounds(answer, problem, *task.bounds) if task.bounds else answer


def _answer(fit: Fit, task: Task) -> Answer:
    """The solution at the chosen μ, with all that is known about it."""
    solutions, (mu, reason, _) = fit
    x, residuals = solutions.x(mu), solutions.residuals(mu)
    noise_mu = _mu_for_the_noise(fit, task)
    answer = Answer(
        "tikhonov",
        x,
        [*solutions.earlier, norm(residuals)],
        reason,
        solutions.rounding(mu),
        mu=task.mu,
        rule=task.rule,
        route=solutions.route,
        noise=Likelihood(solutions, task).noise(noise_mu) if noise_mu else None,
        x_std=error_bars(solutions, task, x, noise_mu) if task.error_bars else None,
    )
    if task.rule is None or math.isinf(mu):
        return answer
    curve = RULES[task.rule].curve(solutions, task)
    answer = replace(answer, mu=float(mu) * (solutions.top * solutions.top), curve=curve)
    if task.rule == "reml" or task.guarded:
        cautious = partial(_x_if_correlated, fit, task)
        answer = replace(answer, residuals=residuals, x_if_correlated=cautious)
    return answer


def _mu_for_the_noise(fit: Fit, task: Task) -> float | None:
    """The likeliest μ. Error bars need an estimate of the noise also where there is none."""
    solutions, (mu, _, likeliest) = fit
    if likeliest or not task.error_bars or solutions.sees_nothing():
        return likeliest
    return Likelihood(solutions, task).best().mu if task.rule else mu


def _x_if_correlated(fit: Fit, task: Task, correlation: float) -> Array:
    solutions, choice = fit
    mu = max(choice.mu, Likelihood(solutions, task, correlation).best(rough=True).mu)
    x = solutions.x(mu)
    if task.bounds is None:
        return x
    return bounds.minimizer(solutions.problem, mu * solutions.top**2, x, *task.bounds)[0]
