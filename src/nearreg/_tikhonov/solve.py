"""Tikhonov from start to end: a route, a choice of μ, and then error bars and bounds."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from nearreg._result import RuleCurve, StopReason
from nearreg._standard_problem import StandardProblem
from nearreg._task import FITTED, Answer, Noise, Task
from nearreg._tikhonov.bounds import bounded
from nearreg._tikhonov.choice import Choice, Fit
from nearreg._tikhonov.error_bars import error_bars
from nearreg._tikhonov.likelihood import Likelihood
from nearreg._tikhonov.routes import by_svd, table
from nearreg._tikhonov.routes.by_columns import for_all_parts
from nearreg._tikhonov.rules import RULES, Rule
from nearreg.core.vectors import Array, norm

Route = Callable[[StandardProblem, Task], Fit]


def solve(problem: StandardProblem, task: Task, route: Route = table.fit) -> Answer:
    # Error bars need a route also where the undamped components meet the stated noise.
    if norm(problem.c) <= (FITTED * norm(problem.b) if task.error_bars else task.target):
        reason = StopReason.DISCREPANCY if task.rule == "discrepancy" else StopReason.SOLVED
        fit = Fit(for_all_parts(problem, by_svd.undamped_only), Choice(math.inf, reason, task))
    else:
        fit = route(problem, task)
    answer = _answer(fit)
    if task.error_bars:
        answer = replace(answer, x_std=_error_bars(fit, answer, task))
    return bounded.within_bounds(answer, problem, task) if task.bounds else answer


def _error_bars(fit: Fit, answer: Answer, task: Task) -> Array:
    """The default's projection ends too early for them, so they get a fit of their own."""
    if not (task.is_default and (answer.method, answer.route) == ("tikhonov", "projection")):
        return error_bars(fit, answer, around=answer.x)
    whole = table.fit(fit.solutions.problem, replace(task, is_default=False))
    return error_bars(whole, _answer(whole), around=answer.x)


def _answer(fit: Fit) -> Answer:
    """The solution at the chosen μ, with all that is known about it."""
    solutions, (mu, reason, task, *_) = fit
    rule = None if task.rule is None or math.isinf(mu) else RULES[task.rule]
    # These visit other μ. They come first, so that one factorization serves all the rest.
    noise, curve = _noise(fit), _curve(fit, rule) if rule else None
    residuals = solutions.residuals(mu)
    answer = Answer(
        solutions.method_name,
        solutions.x(mu),
        [*solutions.earlier, norm(residuals)],
        reason,
        solutions.rounding(mu),
        mu=task.mu,
        rule=task.rule,
        route=solutions.route,
        noise=noise,
        noise_std=task.stated_std if task.absolute_sigma else noise.std if noise else None,
        residuals=residuals if task.is_checked else None,
        deviation_along=partial(solutions.deviation_along, mu=mu),
    )
    if rule is None:
        return answer
    return replace(
        answer,
        mu=float(mu) * (solutions.top * solutions.top),
        curve=curve,
        cautious_x=partial(_cautious_x, fit),
        likeliest=partial(_likeliest, fit),
    )


def _curve(fit: Fit, rule: Rule) -> RuleCurve:
    solutions, choice = fit
    grid = rule.grid(solutions)
    if choice.raised and solutions.costly:
        # Each value of the risk takes factorizations of its own, so show only those near μ.
        grid = RULES["reml"].grid(solutions)
        grid = grid[abs(np.log10(grid / choice.mu)) < 2]
    elif choice.task.rule == "discrepancy" and solutions.costly:
        grid = grid[: grid.searchsorted(choice.mu) + 2]
    elif choice.task.rule == "reml":
        grid = Likelihood(solutions, choice.task).worth_trying(grid)
    return rule.curve(solutions, choice.task, grid)


def _noise(fit: Fit) -> Noise | None:
    """What the data say of their noise, if they show it. A given μ asks only for error bars."""
    solutions, choice = fit
    task = choice.task
    # What too few modes leave of b is signal, and says nothing of the noise.
    is_short = solutions.method_name != "tikhonov" and choice.reason is StopReason.ITERATION_LIMIT
    if is_short or solutions.sees_nothing():
        return None
    if choice.overruled:
        return choice.overruled
    likelihood = Likelihood(solutions, task)
    if task.rule is None:
        return likelihood.noise(choice.mu) if task.error_bars and not task.absolute_sigma else None
    if choice.raised:
        return likelihood.noise_in_residuals(choice.mu)
    if choice.likeliest is None:
        return None
    if task.absolute_sigma:
        # Here q is about fσ² whatever the data are, so only the residuals can contradict σ.
        return likelihood.noise_in_residuals(choice.likeliest)
    return likelihood.noise(choice.likeliest)


def _likeliest(fit: Fit) -> tuple[Array, float]:
    likelihood = Likelihood(fit.solutions, replace(fit.choice.task, absolute_sigma=False))
    mu = likelihood.best(rough=True).mu
    return fit.solutions.x(mu), likelihood.noise(mu).std


def _cautious_x(fit: Fit, correlation: float, estimate_size: bool) -> Array:
    solutions, choice = fit
    task = replace(choice.task, absolute_sigma=False) if estimate_size else choice.task
    mu = max(choice.mu, Likelihood(solutions, task, correlation).best(rough=True).mu)
    x = solutions.x(mu)
    if task.bounds is None:
        return x
    return bounded.minimizer(solutions.problem, mu * solutions.top**2, x, *task.bounds)[0]
