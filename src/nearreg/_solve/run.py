"""From a task to its answer, through the checks that every answer passes on its way out."""

import math
from dataclasses import replace
from functools import partial

from nearreg._result import StopReason
from nearreg._safeguards import checks, copies
from nearreg._solve import default
from nearreg._solve.methods import METHODS
from nearreg._standard_problem import StandardProblem
from nearreg._task import Answer, Task
from nearreg._tikhonov.solve import solve
from nearreg.core.vectors import norm

# Where rounding may have spoiled this share of the free residual norm, it is computed anew.
_SPOILED = 1e-6
# Single precision has so many times the rounding errors of double.
_SINGLE = 2**29


def run(problem: StandardProblem, task: Task, acts_on_image: bool) -> Answer:
    task = copies.counted(problem, task)
    if task.is_default:
        answer = solve(problem, task, partial(default.fit, acts_on_image=acts_on_image))
    else:
        answer = METHODS[task.method](problem, task)
    problem.parts[0].K.check_entries()
    if not math.isfinite(norm(answer.x)):
        raise ValueError("the solution overflows double precision; rescale K or b")
    rounding = answer.rounding * (_SINGLE if problem.parts[0].K.is_single else 1)
    if rounding > _SPOILED * answer.history[-1]:
        answer = _with_true_residual(answer, problem, task.target)
    return checks.checked(answer, problem, task)


def _with_true_residual(answer: Answer, problem: StandardProblem, target: float) -> Answer:
    """Spend a product on ‖Kx − b‖, and take back a success that it does not bear out."""
    residual = norm(problem.residuals(answer.x))
    # Tikhonov aims at the target itself, so rounding may put it on either side.
    slack = 1.0 if answer.mu is None else 1.001
    missed = answer.reason is StopReason.DISCREPANCY and residual > slack * target
    reason = StopReason.ROUNDING if missed else answer.reason
    return replace(answer, history=[*answer.history[:-1], residual], reason=reason)
