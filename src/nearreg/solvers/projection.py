"""Tikhonov on a growing Krylov space.

With A V = U H and u₁ = c/‖c‖, the best z = V y solves the small problem
min ‖H y − ‖c‖ e₁‖² + μ‖y‖². That is solved again and again, with μ chosen anew, until y and μ have
settled.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nearreg._kernel import NoTransposeError
from nearreg._linalg import Basis, norm, stack_columns
from nearreg._result import FAILURES, StopReason
from nearreg.solvers.krylov import LeastSquares, flexible_arnoldi, golub_kahan, record, solution_in
from nearreg.solvers.svd import Decomposition, Fit, nothing_to_fit
from nearreg.solvers.task import Solution, Task
from nearreg.standard_form import Operator, StandardProblem

# The share of z below which the newest directions no longer matter. Arnoldi gains the last digits
# slowly, so it is asked for fewer.
_SETTLED_GOLUB_KAHAN = 1e-8
_SETTLED_ARNOLDI = 1e-4
# The fraction by which a settled μ may still move between checks.
_SETTLED_MU = 2e-2


def by_golub_kahan(problem: StandardProblem, task: Task) -> Solution | None:
    A, V = problem.operator(), Basis(problem.shape[1])
    try:
        return _project(problem, task, A, V, golub_kahan(A, problem.c, V), _SETTLED_GOLUB_KAHAN)
    except NoTransposeError:
        if problem.K.shape[0] != problem.K.shape[1]:
            raise
        return None


def by_arnoldi(problem: StandardProblem, task: Task) -> Solution:
    """For a square K that has no transpose."""
    A, V = problem.operator(), Basis(problem.shape[1])
    process = flexible_arnoldi(A, problem.c, V, A.precondition)
    return _project(problem, task, A, V, process, _SETTLED_ARNOLDI)


class _Check(NamedTuple):
    """The small problem after some steps: its fit, and its residual without any penalty."""

    steps: int
    fit: Fit
    least_residual: float


class _StoppingTest:
    """The projection has settled when nothing has moved at several checks in a row."""

    def __init__(self, start: _Check, task: Task, freedom: int, tolerance: float) -> None:
        self._last = start
        self._freedom = freedom
        self._tolerance = tolerance
        # A rule that does not know the noise searches all μ, and may yet find a better optimum.
        self._searching = task.rule not in (None, "discrepancy")
        self._quiet_checks = 0

    def is_due(self, steps: int) -> bool:
        """A check costs O(steps³), so they thin out to one for every tenth more steps."""
        return steps - self._last.steps > self._last.steps // 10

    def passes(self, check: _Check) -> bool:
        quiet = self._fit_is_steady(check)
        if self._searching:
            quiet = quiet and self._found_only_noise(check)
        self._quiet_checks = self._quiet_checks + 1 if quiet else 0
        self._last = check
        return self._quiet_checks >= (4 if self._searching else 2)

    def _fit_is_steady(self, check: _Check) -> bool:
        fit = check.fit
        new_part = norm(fit.z[self._last.steps :])
        return (
            fit.reason not in FAILURES
            and new_part < self._tolerance * norm(fit.z)
            and math.isclose(self._last.fit.mu, fit.mu, rel_tol=_SETTLED_MU)
        )

    def _found_only_noise(self, check: _Check) -> bool:
        """Whether the new directions removed no more of the residual than noise would let them.

        Each removes about 1/(equations left) of pure noise. Ten times that, plus 1 %, is allowed.
        """
        new_steps = check.steps - self._last.steps
        by_chance = 0.01 + 10 * new_steps / max(self._freedom - self._last.steps, 1)
        return check.least_residual >= (1 - by_chance) * self._last.least_residual


def _project(
    problem: StandardProblem,
    task: Task,
    A: Operator,
    V: Basis,
    process: Iterator[list[float]],
    tolerance: float,
) -> Solution:
    """Take the columns of H from `process`, which fills V, until the stopping test passes."""
    size = norm(problem.c)
    history = [size]
    columns: list[list[float]] = []
    unpenalized = LeastSquares(size)
    fit = nothing_to_fit(0, size, task)
    test = _StoppingTest(_Check(0, fit, size), task, problem.freedom, tolerance)

    def fit_small(growing: bool) -> Fit:
        H = stack_columns(columns, len(columns) + 1)
        right = size * np.eye(len(H))[0]
        return Decomposition(H, A.roundoff).fit(right, task, problem.freedom, growing)

    def answer(fit: Fit) -> Solution:
        solution = solution_in(problem, A, V, fit.z, "tikhonov", history, fit.reason)
        return replace(solution, mu=fit.mu, curve=fit.curve)

    if not task.limit:
        return answer(fit._replace(reason=StopReason.ITERATION_LIMIT))
    for steps, column in enumerate(process, start=1):
        columns.append(column)
        unpenalized.add(column.copy(), A.roundoff)
        settled = False
        if test.is_due(steps) or steps == task.limit:
            fit = fit_small(growing=True)
            settled = test.passes(_Check(steps, fit, unpenalized.residual))
        record(history, fit.residual)
        if settled:
            return answer(fit)
        if steps == task.limit < min(A.shape):
            return answer(fit._replace(reason=StopReason.ITERATION_LIMIT))
    # The space has stopped growing, so it holds the solution for every μ.
    if columns:
        fit = fit_small(growing=False)
        history[-1] = fit.residual
    return answer(fit)
