"""The table of methods, and the checks that every solution passes on its way out."""

import math
from collections.abc import Callable
from dataclasses import replace

from nearreg._linalg import norm
from nearreg._operators import NoTransposeError
from nearreg._result import StopReason
from nearreg.solvers.diagnosis import count_repeats, diagnosed, differs_much
from nearreg.solvers.lsqr import lsqr
from nearreg.solvers.rrgmres import rrgmres
from nearreg.solvers.task import Solution, Task
from nearreg.solvers.tikhonov import tikhonov
from nearreg.standard_form import StandardProblem

# An x this many times as large as b and ‖K‖ call for lies mostly where K is weak.
_SUSPICIOUS = 2.0


def _lsqr_or_rrgmres(problem: StandardProblem, task: Task) -> Solution:
    """Only an attempt shows whether an operator has a transpose."""
    try:
        return lsqr(problem, task)
    except NoTransposeError:
        if problem.shape[0] != problem.shape[1]:
            raise
    solution = rrgmres(problem, task)
    if norm(solution.x) * problem.K.gain <= _SUSPICIOUS * norm(problem.b):
        return solution
    # If K is far from symmetric, RRGMRES can fit b with a useless x. Tikhonov, which needs more
    # products, cannot, so it gives a second opinion.
    second = tikhonov(problem, replace(task, method="tikhonov", rule="discrepancy"))
    return second if differs_much(solution.x, second.x) else solution


METHODS: dict[str, Callable[[StandardProblem, Task], Solution]] = {
    "auto": _lsqr_or_rrgmres,
    "rrgmres": rrgmres,
    "lsqr": lsqr,
    "tikhonov": tikhonov,
}


def run(problem: StandardProblem, task: Task) -> Solution:
    problem.repeats = count_repeats(problem, task)
    solution = METHODS[task.method](problem, task)
    problem.K.check_entries()
    if not math.isfinite(norm(solution.x)):
        raise ValueError("the solution overflows double precision; rescale K or b")
    if solution.rounding > 1e-6 * solution.history[-1]:
        solution = _with_true_residual(solution, problem, task.target)
    return diagnosed(solution, problem, task)


def _with_true_residual(solution: Solution, problem: StandardProblem, target: float) -> Solution:
    """Spend a product on ‖Kx − b‖, and take back a success that it does not bear out."""
    residual = norm(problem.K.apply(solution.x)[0] - problem.b)
    # Tikhonov aims at the target itself, so rounding may put it on either side.
    slack = 1.0 if solution.mu is None else 1.001
    missed = solution.reason is StopReason.DISCREPANCY and residual > slack * target
    reason = StopReason.ROUNDING if missed else solution.reason
    return replace(solution, history=[*solution.history[:-1], residual], reason=reason)
