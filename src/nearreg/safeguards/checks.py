"""Checks of what the defaults assume: white noise of the stated size, and data that decide x.

A failed check becomes a warning or, where it puts x itself in doubt, takes back the success.
"""

from dataclasses import replace

from nearreg import _statistics as statistics
from nearreg._columns import joined, parts
from nearreg._kernel.operators import NoTransposeError
from nearreg._linalg import Array, norm
from nearreg._result import FAILURES, StopReason
from nearreg._task import Answer, Task
from nearreg.safeguards import doubts
from nearreg.safeguards.false_optimum import is_false_optimum
from nearreg.safeguards.noise_floor import is_far_off
from nearreg.standard_form import StandardProblem


def checked(answer: Answer, problem: StandardProblem, task: Task) -> Answer:
    """The answer with its doubts, and without a success that they rule out."""
    too_low = doubts.understated(answer, task)
    found = [doubts.copies(task), too_low]
    # How far x would move under each other reading of the data that the residuals suggest.
    moves, correlation = [], 0.0
    residuals = answer.residuals
    if residuals is not None and norm(residuals) > statistics.ROUNDING * norm(problem.b):
        relied_on = task.stated_std if task.guarded or answer.noise_std == task.stated_std else None
        correlation = statistics.correlation(residuals, problem)
        spikes = doubts.outliers(residuals, problem, relied_on)
        contradicted = task.absolute_sigma and bool(too_low or spikes)
        if answer.cautious_x and correlation and not contradicted:
            moves.append(norm(answer.x - answer.cautious_x(correlation, False)))
        if answer.cautious_x and task.absolute_sigma:
            cautious = answer.cautious_x(correlation, True)
            if contradicted or _has_chased(answer.x, cautious, problem):
                # A fit that has chased a spike hides it, or leaves large residuals all around it.
                spikes = doubts.outliers(problem.residuals(cautious), problem, relied_on)
            if contradicted or (spikes and statistics.has_blown_up(answer.x, cautious, problem)):
                moves.append(norm(answer.x - cautious))
        if task.stated_std is None and (period := doubts.period(residuals, problem)):
            found.append(doubts.wave(period))
            moves.append(_size_that_would_fit(residuals, problem))
        elif correlation:
            found.append(doubts.correlated(residuals, correlation, problem, relied_on))
        found.append(doubts.rounded(answer, problem, task))
        if answer.reason not in FAILURES:
            found += [spikes, doubts.unlike_columns(answer, problem)]
    if any(found):
        answer = replace(answer, doubts=(*answer.doubts, *filter(None, found)))
    if answer.reason not in FAILURES and is_false_optimum(answer, problem, task):
        return replace(answer, reason=StopReason.NO_OPTIMUM)
    if answer.reason in FAILURES or not task.is_checked:
        return answer
    # The floor may stand in for a far lower stated noise only if what it leaves looks like noise.
    if correlation and is_far_off(answer, task):
        return replace(answer, reason=StopReason.CORRELATED)
    if task.rule == "reml" and _explains_nothing(answer, problem):
        return replace(answer, reason=StopReason.NO_SIGNAL)
    if _is_extrapolated(answer, problem, task):
        return replace(answer, reason=StopReason.EXTRAPOLATED)
    if _is_mostly_noise(answer, task, moves):
        return replace(answer, reason=StopReason.UNDETERMINED)
    return answer


def _has_chased(x: Array, cautious: Array, problem: StandardProblem) -> bool:
    """Whether x is far from the cautious one, in a direction in which K is weak."""
    change = x - cautious
    if norm(change) <= statistics.MUCH * norm(cautious):
        return False
    in_data = norm(problem.residuals(x) - problem.residuals(cautious)) / norm(problem.c)
    return norm(change) > statistics.BLOWN_UP * in_data * statistics.least_size(problem)


def _is_mostly_noise(answer: Answer, task: Task, moves: list[float]) -> bool:
    """Whether x is within three times its own uncertainty of zero.

    Noise ends up where the data say least. So an x that is mostly noise points where its error
    bars are widest, and the error bar in its own direction tells, at the cost of one solve.
    """
    size, std = norm(answer.x), answer.noise_std or task.stated_std
    if answer.reason is StopReason.DISCREPANCY:
        std = task.stated_std
    if size and std and answer.deviation_along:
        moves = [*moves, std * answer.deviation_along(answer.x)]
    return statistics.STANDARD_ERRORS * max(moves, default=0.0) > size


def _size_that_would_fit(residuals: Array, problem: StandardProblem) -> float:
    """A lower bound for the norm of a change d of x that fits them: ‖r‖² = rᵀKd ≤ ‖Kᵀr‖ ‖d‖."""
    try:
        seen = norm(problem.K.apply_transpose(residuals / norm(residuals)))
    except NoTransposeError:
        seen = problem.K.gain
    return norm(residuals) / seen if seen else 0.0


def _explains_nothing(answer: Answer, problem: StandardProblem) -> bool:
    """Whether Kx accounts for no more of b than a few directions of noise would."""
    std = answer.noise_std
    if answer.noise is None or not std:
        return False
    size, floor = norm(problem.b), answer.noise.floor
    explained = (size - floor) / std * ((size + floor) / std)
    undamped = problem.samples - problem.freedom
    return explained < statistics.STANDARD_ERRORS * undamped + statistics.CLEAR


def _is_extrapolated(answer: Answer, problem: StandardProblem, task: Task) -> bool:
    """Whether much of x lies in a run at either end that could be zero for all the data can tell.

    A penalty on differences continues x there as a constant or a line, however far.
    """
    try:
        # The entries of Kᵀg are about as large as the columns of K.
        sizes = joined(problem, [p.K.random_product(transpose=True) for p in parts(problem)])
    except NoTransposeError:
        return False
    slight = min(answer.noise_std or task.stated_std or 0.0, statistics.UNSEEN * norm(problem.b))
    # One row for each column of b.
    x, sizes = answer.x.reshape(problem.width, -1), sizes.reshape(problem.width, -1)
    if abs(x[:, [0, -1]] * sizes[:, [0, -1]]).min() >= slight:
        return False
    effect = abs(x * sizes)
    unseen = (effect.cumsum(axis=1) < slight) | (effect[:, ::-1].cumsum(axis=1)[:, ::-1] < slight)
    # Short ends that only keep the level of the rest add as little as ends that die out.
    level = x[~unseen].mean() if unseen.mean() < statistics.SHORT_ENDS else 0.0
    return min(norm(x[unseen]), norm(x[unseen] - level)) > statistics.MUCH * norm(x[~unseen])
