"""Tikhonov regularization in standard form, min ‖A z − c‖² + μ‖z‖²: the choice of a route."""

from collections.abc import Callable

from nearreg._linalg import norm
from nearreg._result import StopReason
from nearreg.solvers.projection import by_arnoldi, by_golub_kahan
from nearreg.solvers.svd import by_svd
from nearreg.solvers.task import Solution, Task
from nearreg.standard_form import StandardProblem


def _by_undamped_components(problem: StandardProblem, task: Task) -> Solution | None:
    """Where these alone meet the target, there is nothing to solve."""
    residual = norm(problem.c)
    if residual > task.target:
        return None
    reason = StopReason.DISCREPANCY if task.rule == "discrepancy" else StopReason.SOLVED
    return Solution("tikhonov", problem.undamped_fit(), [residual], reason, mu=task.mu)


# Tried in this order. A route returns None for a problem that it does not suit.
_ROUTES: tuple[Callable[[StandardProblem, Task], Solution | None], ...] = (
    _by_undamped_components,
    by_svd,
    by_golub_kahan,
    by_arnoldi,
)


def tikhonov(problem: StandardProblem, task: Task) -> Solution:
    attempts = (route(problem, task) for route in _ROUTES)
    return next(solution for solution in attempts if solution is not None)
