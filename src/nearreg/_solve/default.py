"""What "auto" runs if it is given no more than the noise: a method that suits K.

    K has a transpose                      LSQR, or Tikhonov if the noise is unknown
    K is symmetric or persymmetric         the same with K in place of Kᵀ; with the noise unknown,
                                           the smooth modes come first, since they are cheaper
    any other K                            the smooth modes

The modes do not suit an image, or an x that needs very many of them. That leaves the methods that
build x from b.
"""

import math
from dataclasses import replace

from nearreg import _statistics as statistics
from nearreg._result import StopReason
from nearreg._safeguards import second_opinion, symmetry
from nearreg._solve.methods import METHODS
from nearreg._standard_problem import StandardProblem
from nearreg._task import Answer, Task
from nearreg._tikhonov.routes import prices

# Beyond so many modes another way may be the cheaper, unless all of them are not many more.
_FEW_MODES, _ALL_MODES = 60, 250
_FAR_FROM_SYMMETRIC = (
    "K has no transpose and is far from symmetric, and the smooth modes do not suit this x. So x "
    "was built from b by smoothed RRGMRES, which can fit b with a wrong x; give K a transpose "
    "(rmatvec), or check x against method='tikhonov'"
)


def answer(problem: StandardProblem, task: Task, acts_on_image: bool) -> Answer:
    K = problem.parts[0].K
    if K.has_own_transpose() or (K.symmetry and (task.method == "auto" or acts_on_image)):
        return _with_transpose(problem, task)
    if acts_on_image:
        return _from_the_data(problem, task, *symmetry.measured(K))
    few = task.limit if K.shape[1] <= _ALL_MODES else min(task.limit, _FEW_MODES)
    found = _by_modes(problem, replace(task, max_iterations=few))
    if found.reason is not StopReason.ITERATION_LIMIT or few == task.limit:
        return found
    if K.symmetry:
        return _with_transpose(problem, task)
    kind, distance = symmetry.measured(K)
    if distance > statistics.NEARLY_SYMMETRIC or not _is_square(problem):
        found = _by_modes(problem, task)
        has_other_way = _is_square(problem) or math.isfinite(prices.svd(problem.parts[0], task))
        if found.reason is not StopReason.ITERATION_LIMIT or not has_other_way:
            return found
    return _from_the_data(problem, task, kind, distance)


def _with_transpose(problem: StandardProblem, task: Task) -> Answer:
    if task.method == "tikhonov":
        return METHODS["tikhonov"](problem, task)
    return _reviewed(METHODS["lsqr"](problem, task), problem, task)


def _by_modes(problem: StandardProblem, task: Task) -> Answer:
    return METHODS["smooth-modes"](problem, _for_tikhonov(task))


def _from_the_data(problem: StandardProblem, task: Task, kind: str, distance: float) -> Answer:
    """LSQR keeps its true residual even if its transpose is only nearly right."""
    if task.method == "auto" and distance <= statistics.NEARLY_SYMMETRIC:
        problem.K.symmetry = kind
        found = METHODS["lsqr"](problem, task)
        problem.K.symmetry = None
        return _reviewed(found, problem, task)
    if task.method == "tikhonov" or not _is_square(problem):
        return METHODS["tikhonov"](problem, _for_tikhonov(task))
    found = _reviewed(METHODS["smoothed-rrgmres"](problem, task), problem, task)
    return replace(found, advice=(_FAR_FROM_SYMMETRIC,)) if found.mu is None else found


def _is_square(problem: StandardProblem) -> bool:
    """And has one column of data without gaps, so that b can serve as a direction."""
    return problem.width == 1 and problem.shape[0] == problem.shape[1] == problem.samples


def _for_tikhonov(task: Task) -> Task:
    return replace(task, method="tikhonov", rule=task.rule or "discrepancy")


def _reviewed(found: Answer, problem: StandardProblem, task: Task) -> Answer:
    """Ask Tikhonov's method about an iteration's x, or about the noise, if there is reason to."""
    if second_opinion.is_needed(found, problem, task):
        second = METHODS["tikhonov"](problem, _for_tikhonov(task))
        return second_opinion.better(found, second, problem, task)
    if second_opinion.may_hide_noise(found, problem, task):
        by_reml = replace(task, method="tikhonov", rule="reml", guarded=False)
        if noise := METHODS["tikhonov"](problem, by_reml).noise:
            return replace(found, noise=noise, noise_std=noise.std)
    return found
