"""Checks of what the defaults assume: white noise of the stated size, and data that decide x."""

import math
from dataclasses import replace

import numpy as np

from nearreg._linalg import Array, norm
from nearreg._operators import NoTransposeError
from nearreg._result import FAILURES, StopReason
from nearreg.solvers.task import Noise, Solution, Task
from nearreg.standard_form import StandardProblem

# A deviation from the assumptions counts if it is this many standard errors, and not slight.
_STANDARD_ERRORS = 3
_SLIGHT_CORRELATION = 0.2
_SLIGHT_EXCESS = 0.05
# A stated noise within this factor of the estimate is roughly right, and an x that has grown by
# the second factor has blown up.
_ROUGHLY_RIGHT, _BLOWN_UP = 2.0, 3.0
# A change of x by this share of its norm is much.
_MUCH = 0.5


def count_repeats(problem: StandardProblem, task: Task) -> int:
    """The number of rows of (K, b) that repeat another. A repeat seems to prove b free of noise.

    It is looked for only where the data decide how much to regularize, or give error bars.
    """
    if not (task.heed_floor or task.error_bars or task.rule not in (None, "discrepancy")):
        return 0
    b = problem.b[problem.observed]
    _, value, counts = np.unique(b, return_inverse=True, return_counts=True)
    tied = np.flatnonzero(counts[value] > 1)
    if not len(tied):
        return 0
    marks = problem.K.fingerprints(np.arange(len(problem.b))[problem.observed][tied])
    order = np.lexsort((marks, b[tied]))
    b, marks = b[tied][order], marks[order]
    return int(np.sum((b[1:] == b[:-1]) & np.isclose(marks[1:], marks[:-1], rtol=1e-11, atol=0)))


def correlation(residuals: Array, problem: StandardProblem) -> float:
    """The correlation of each residual with the next, or 0 if it is not plainly positive."""
    observed = residuals[problem.observed]
    unit = observed / (norm(observed) or 1)
    value = float(unit[:-1] @ unit[1:])
    plain = value > max(_SLIGHT_CORRELATION, _STANDARD_ERRORS / math.sqrt(len(unit)))
    return value if plain else 0.0


def _stated_std(problem: StandardProblem, task: Task) -> float:
    return (task.stated_noise or 0.0) / math.sqrt(problem.samples)


def _over_stated(noise: Noise, problem: StandardProblem, task: Task) -> float:
    stated = _stated_std(problem, task)
    return noise.std / stated if stated else math.inf


def floor_overrules(
    noise: Noise, problem: StandardProblem, task: Task, at_floor: Array, below: Array
) -> bool:
    """Whether to stop at the noise floor, given x there and an x that fits b more closely.

    A rough x under a well-conditioned K makes data that look like white noise, and then the floor
    lies far too high. So a stated noise that is far below it is believed until x blows up.
    """
    if _over_stated(noise, problem, task) <= _ROUGHLY_RIGHT:
        return True
    least_size = norm(problem.b) / problem.K.gain
    return norm(below) > _BLOWN_UP * max(norm(at_floor), least_size)


def diagnosed(solution: Solution, problem: StandardProblem, task: Task) -> Solution:
    """The solution with its doubts, and without a success that they rule out."""
    too_low = _understatement(solution, problem, task)
    check, reason = solution.check, solution.reason
    correlated = correlation(check.residuals, problem) if check else 0.0
    doubts = [*solution.doubts, _repeats(problem, task), too_low]
    if check and correlated:
        doubts.append(
            f"neighbouring residuals are correlated ({correlated:.2f}): either the noise is, or x "
            "misses something in the data; the estimated noise and error bars assume white noise"
        )
        # The floor may stand in for the stated noise only if what it leaves looks like noise.
        stands_in = too_low and reason is StopReason.NOISE_FLOOR
        # Nor is x a success if much of it would go, were the noise as correlated as the residuals.
        if reason not in FAILURES and (
            stands_in or differs_much(solution.x, check.cautious_x(correlated))
        ):
            reason = StopReason.CORRELATED
    if task.rule == "reml" and reason is StopReason.SOLVED and _explains_nothing(solution, problem):
        reason = StopReason.NO_SIGNAL
    by_default = task.rule == "reml" or task.heed_floor
    if by_default and reason not in FAILURES and _is_extrapolated(solution, problem, task):
        reason = StopReason.EXTRAPOLATED
    if not any(doubts) and reason is solution.reason:
        return solution
    return replace(solution, reason=reason, doubts=tuple(filter(None, doubts)))


def _repeats(problem: StandardProblem, task: Task) -> str | None:
    if not problem.repeats:
        return None
    allowed_for = task.rule in (None, "discrepancy", "reml")
    remedy = "the estimate allows for that" if allowed_for else "remove them, or use rule='reml'"
    return (
        f"{problem.repeats} rows of K and b are exact repeats of other rows, which makes the data "
        f"look less noisy than they are; {remedy}"
    )


def _understatement(solution: Solution, problem: StandardProblem, task: Task) -> str | None:
    noise = solution.noise
    if noise is None or task.stated_noise is None or noise.floor <= task.target:
        return None
    ratio = _over_stated(noise, problem, task)
    by_chance = _STANDARD_ERRORS / math.sqrt(2 * max(problem.freedom, 1))
    if ratio <= 1 + max(_SLIGHT_EXCESS, by_chance):
        return None
    message = f"the stated noise seems too low: the data suggest {ratio:.3g} times as much"
    if solution.reason is StopReason.DISCREPANCY:
        message += "; x is fitted to noise, unless the true x is much rougher than L expects"
    return message


def differs_much(x: Array, reference: Array) -> bool:
    return norm(x - reference) > _MUCH * norm(reference)


def _explains_nothing(solution: Solution, problem: StandardProblem) -> bool:
    """Whether Kx accounts for no more of b than a few directions of noise would."""
    if solution.noise is None or not solution.noise.std:
        return False
    size, residual = (
        value / solution.noise.std for value in (norm(problem.b), solution.noise.floor)
    )
    undamped = problem.samples - problem.freedom
    return size**2 - residual**2 < _STANDARD_ERRORS * undamped + _STANDARD_ERRORS**2


def _is_extrapolated(solution: Solution, problem: StandardProblem, task: Task) -> bool:
    """Whether much of x lies in a run at either end that could be zero for all the data can tell.

    A penalty on differences continues x there as a constant or a line, however far.
    """
    # LSQR and RRGMRES spend no product on checks.
    if not problem.K.explicit and solution.method != "tikhonov":
        return False
    try:
        effect = np.abs(solution.x) * problem.K.column_norms()
    except NoTransposeError:
        return False
    std = solution.noise.std if solution.noise else _stated_std(problem, task)
    # Under noise as large as b nothing is seen, which is not the fault of the ends.
    slight = min(std, 0.01 * norm(problem.b))
    unseen = (np.cumsum(effect) < slight) | (np.cumsum(effect[::-1])[::-1] < slight)
    return differs_much(solution.x, np.where(unseen, 0.0, solution.x))
