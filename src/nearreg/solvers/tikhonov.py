"""Tikhonov regularization, min ‖A z − c‖² + μ‖z‖², by the route that needs the least work.

The price of a direct route is known beforehand. That of a projection depends on how fast the
singular values decay, which only an attempt shows. So the projection gets a share of the cheapest
direct route's price, and gives way if that is not enough.
"""

import math
from dataclasses import replace

import numpy as np

from nearreg._linalg import Array, norm
from nearreg._operators import NoTransposeError
from nearreg._result import StopReason
from nearreg.solvers.bounds import minimizer, within_bounds
from nearreg.solvers.choice import Choice
from nearreg.solvers.diagnosis import floor_overrules
from nearreg.solvers.error_bars import error_bars
from nearreg.solvers.likelihood import Likelihood
from nearreg.solvers.routes import factored, svd, work
from nearreg.solvers.routes.path import Path
from nearreg.solvers.routes.projection import Projection
from nearreg.solvers.routes.spectral import SpectralPath
from nearreg.solvers.rules import RULES
from nearreg.solvers.task import DEFAULT_LIMIT, FITTED, Solution, Task, WhiteNoiseCheck
from nearreg.standard_form import StandardProblem

# Each makes an offer, or none if it does not suit. It is told the best price so far.
_DIRECT_ROUTES = (svd.offer, factored.offer)

_PROJECTION_SHARE = 1 / 3
# A projection is not worth starting with fewer steps than this to spend.
_FEWEST_STEPS = 50
# A direct route is out of reach above this price, some minutes, plus ten full projections.
_AFFORDABLE = 5e11


def tikhonov(problem: StandardProblem, task: Task) -> Solution:
    path = _path(problem, task)
    if not _floor_stands(problem, task, path):
        path = _path(problem, replace(task, heed_floor=False))
    solution = _read_off(problem, task, path)
    return within_bounds(solution, problem, *task.bounds) if task.bounds else solution


def _read_off(problem: StandardProblem, task: Task, path: Path) -> Solution:
    """The solution at the μ that the path has chosen, with all that is known about it."""
    mu, reason, likeliest, _ = path.choice
    x, residuals = path.x(mu), path.residuals(mu)
    history = [*path.earlier, norm(residuals)]
    x_std = error_bars(problem, task, path, x) if task.error_bars else None
    solution = Solution(
        "tikhonov", x, history, reason, path.rounding(mu), task.mu, task.rule, x_std=x_std
    )
    if (family := path.family) is None or math.isinf(mu):
        return solution
    unit = family.top * family.top

    def cautious_x(correlation: float) -> Array:
        larger_mu = max(mu, Likelihood(family, correlation).best(rough=True).mu)
        x = path.x(larger_mu)
        return minimizer(problem, larger_mu * unit, x, *task.bounds)[0] if task.bounds else x

    if task.rule:
        solution = replace(solution, mu=float(mu) * unit, curve=RULES[task.rule].curve(family))
    if likeliest:
        solution = replace(solution, noise=Likelihood(family).noise(likeliest))
    if task.rule == "reml" or task.heed_floor:
        solution = replace(solution, check=WhiteNoiseCheck(residuals, cautious_x))
    return solution


def _floor_stands(problem: StandardProblem, task: Task, path: Path) -> bool:
    mu, _, _, overruled = path.choice
    if path.family is None or overruled is None:
        return True
    noise = Likelihood(path.family).noise(mu)
    return floor_overrules(noise, problem, task, path.x(mu), path.x(overruled))


def _path(problem: StandardProblem, task: Task) -> Path:
    # Error bars need the spectrum also where the undamped components meet the stated noise.
    if norm(problem.c) <= (FITTED * norm(problem.b) if task.error_bars else task.target):
        reason = StopReason.DISCREPANCY if task.rule == "discrepancy" else StopReason.SOLVED
        return SpectralPath(problem, problem.operator(), None, Choice(math.inf, reason))
    offers = _offers(problem, task)
    budget = _steps_worth_trying(problem, task, offers)
    projection = Projection(problem, task) if budget else None
    try:
        if projection and (path := projection.grow(budget)):
            return path
    except NoTransposeError:
        if not offers or problem.K.shape[0] != problem.K.shape[1]:
            raise
    for offer in offers:
        if direct := offer.solve():
            return direct
    projection = projection or Projection(problem, task)
    return (budget < task.limit and projection.grow(task.limit)) or projection.last_resort()


def _offers(problem: StandardProblem, task: Task) -> list[work.Offer]:
    """The direct routes that are within reach, the cheapest first."""
    reach = _AFFORDABLE + 10 * work.projection(problem, DEFAULT_LIMIT)[-1]
    offers: list[work.Offer] = []
    for route in _DIRECT_ROUTES:
        offer = route(problem, task, min((offer.work for offer in offers), default=math.inf))
        if offer and offer.work <= reach:
            offers.append(offer)
    return sorted(offers, key=lambda offer: offer.work)


def _steps_worth_trying(problem: StandardProblem, task: Task, offers: list[work.Offer]) -> int:
    # The products of an operator may be dear, and the SVD needs n of them.
    if not offers or (not problem.K.explicit and offers[0].work):
        return task.limit
    prices = work.projection(problem, task.limit)
    steps = int(np.searchsorted(prices, _PROJECTION_SHARE * offers[0].work))
    return steps if steps >= min(_FEWEST_STEPS, *problem.shape) else 0
