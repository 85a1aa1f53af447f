"""The table of methods, and the checks that every answer passes on its way out."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from nearreg._extras.krylov.lsqr import LSQR
from nearreg._extras.problem import StandardProblem
from nearreg._extras.safeguards import checks, copies, noise_floor
from nearreg._extras.safeguards.second_opinion import by_tikhonov, reviewed
from nearreg._extras.task import Answer, Task
from nearreg._kernel.operators import NoTransposeError
from nearreg._result import StopReason
from nearreg.core.rrgmres import RRGMRES, SmoothedRRGMRES
from nearreg.core.vectors import norm

# Where rounding may have spoiled this share of the free residual norm, it is computed anew.
_SPOILED = 1e-6


def _rrgmres(kind: type[RRGMRES], problem: StandardProblem, task: Task) -> Answer:
    if kind is RRGMRES and problem.shape[0] != problem.shape[1]:
        raise ValueError(
            "RRGMRES cannot use a large sparse L with more rows than columns; use method='lsqr'"
        )
    if problem.samples < len(problem.b):
        raise ValueError(
            "RRGMRES cannot handle missing samples, because it builds x "
            "from vectors that are zero there; use method='tikhonov'"
        )
    return noise_floor.krylov(kind, problem, task)


def _lsqr_or_rrgmres(problem: StandardProblem, task: Task) -> Answer:
    """Only an attempt shows whether an operator has a transpose."""
    try:
        return reviewed(METHODS["lsqr"](problem, task), problem, task)
    except NoTransposeError:
        if not problem.shape[0] == problem.shape[1] == problem.samples:
            return by_tikhonov(problem, task)
    return reviewed(METHODS["smoothed-rrgmres"](problem, task), problem, task)


METHODS: dict[str, Callable[[StandardProblem, Task], Answer]] = {
    "auto": _lsqr_or_rrgmres,
    "rrgmres": partial(_rrgmres, RRGMRES),
    "smoothed-rrgmres": partial(_rrgmres, SmoothedRRGMRES),
    "lsqr": partial(noise_floor.krylov, LSQR),
    "tikhonov": noise_floor.tikhonov,
}


def run(problem: StandardProblem, task: Task) -> Answer:
    task = copies.counted(problem, task)
    answer = METHODS[task.method](problem, task)
    problem.parts[0].K.check_entries()
    if not math.isfinite(norm(answer.x)):
        raise ValueError("the solution overflows double precision; rescale K or b")
    if answer.rounding > _SPOILED * answer.history[-1]:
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
