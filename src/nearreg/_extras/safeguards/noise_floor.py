"""The noise floor: do not fit b more closely than the data support, whatever noise was stated.

The floor is the residual norm of the likeliest Tikhonov solution. The discrepancy principle goes
below it when the stated noise is too low, and then fits noise. The floor wins if the statement was
roughly right. But a rough x under a well-conditioned K makes data that look like white noise, and
then the floor lies far too high. So a statement far below it is believed until it is refuted, or x
blows up.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from nearreg._extras import statistics
from nearreg._extras.problem import StandardProblem
from nearreg._extras.task import Answer, Noise, Task
from nearreg._extras.tikhonov import solve
from nearreg._extras.tikhonov.choice import Choice, choose
from nearreg._extras.tikhonov.likelihood import Likelihood
from nearreg._extras.tikhonov.routes.by_projection import ProjectedSolutions, next_check
from nearreg._extras.tikhonov.solutions import Solutions
from nearreg._result import StopReason
from nearreg.core.krylov import KrylovMethod, iterate
from nearreg.core.vectors import Array, norm


def _is_roughly_right(task: Task, noise: Noise) -> bool:
    return noise.std <= statistics.ROUGHLY_RIGHT * (task.stated_std or 0.0)


def is_far_off(answer: Answer, task: Task) -> bool:
    """Whether the floor has taken the place of a stated noise that was not even roughly right."""
    noise = answer.noise if answer.reason is StopReason.NOISE_FLOOR else None
    return noise is not None and not _is_roughly_right(task, noise)


def tikhonov(problem: StandardProblem, task: Task) -> Answer:
    """Tikhonov's answer. If the task is guarded, the floor is a lower limit on μ."""
    chooser = choose
    if task.guarded:
        chooser = _choose_above_floor
    elif task.may_raise and task.stated_std and not task.absolute_sigma:
        chooser = _choose_by_estimate_or_statement
    return solve.solve(problem, task, partial(chooser, task=task))


def _choose_by_estimate_or_statement(solutions: Solutions, task: Task) -> Choice:
    """Error bars estimate the noise, but may overrule the stated one only where the floor would."""
    estimated = choose(solutions, task)
    if solutions.sees_nothing():
        return estimated
    floor = Likelihood(solutions, task).best_if_noisy(rough=True)
    if floor and _is_overruled(floor, solutions, task):
        return estimated
    stated = choose(solutions, replace(task, absolute_sigma=True))
    return estimated if floor and _blows_up(stated.mu, floor, solutions) else stated


def _choose_above_floor(solutions: Solutions, task: Task) -> Choice:
    stated = choose(solutions, task)
    floor = stated.likeliest
    if floor is None or (floor <= stated.mu and stated.reason is StopReason.DISCREPANCY):
        return stated
    if not (_is_overruled(floor, solutions, task) or _blows_up(stated.mu, floor, solutions)):
        return stated
    likelihood = Likelihood(solutions, task)
    # A statement that is far off tells nothing, so μ may then rise as it does without one.
    raised = None if _is_roughly_right(task, likelihood.noise(floor)) else likelihood.raised(floor)
    return stated._replace(mu=raised or floor, reason=StopReason.NOISE_FLOOR)


def _is_overruled(floor: float, solutions: Solutions, task: Task) -> bool:
    """Whether the stated noise is roughly that of the floor, or is refuted.

    Where K is ill-conditioned, no x can account for the residuals. They then stay clearly above
    the stated noise even at the μ that is likeliest for that noise.
    """
    if _is_roughly_right(task, Likelihood(solutions, task).noise(floor)):
        return True
    if not task.stated_std:
        return False
    believing = Likelihood(solutions, replace(task, absolute_sigma=True))
    left = believing.noise_in_residuals(believing.best(rough=True).mu)
    return statistics.clearly_above_one(left.std / task.stated_std, left.freedom)


def _blows_up(mu: float, floor: float, solutions: Solutions) -> bool:
    return statistics.has_blown_up(solutions.x(mu), solutions.x(floor), solutions.problem)


def krylov(kind: type[KrylovMethod], problem: StandardProblem, task: Task) -> Answer:
    """The answer of a Krylov method. If the task is guarded, it may go back to the floor."""
    method = kind(problem.operator(), problem.c)
    if task.guarded:
        reason = _iterate_until_past_the_floor(method, problem, task)
    else:
        reason = StopReason(iterate(method, task.target, task.limit))
    # A named method obeys the stated noise, but the floor still tells whether to warn about it.
    is_needed = task.guarded or _has_stalled(method, problem, task)
    solutions = ProjectedSolutions(problem, method) if is_needed else None
    floor = _Floor.of(solutions, task) if solutions else None
    step = method.steps
    if task.guarded and floor and floor.overrules(reason):
        step, reason = floor.step, StopReason.NOISE_FLOOR
    y = method.y(step)
    history, rounding = method.residual_norms[: step + 1], method.A.roundoff * norm(y)
    answer = Answer(method.name, problem.recover(method.A, *method.z(y)), history, reason, rounding)
    if floor:
        answer = replace(answer, noise=floor.noise, noise_std=floor.noise.std)
    if task.guarded and solutions:
        # Stopping at step k damps about as Tikhonov does with the k-th singular value for √μ.
        mu = solutions.squares[:step].min(initial=math.inf)
        answer = replace(
            answer,
            residuals=method.residuals(step),
            cautious_x=partial(floor.cautious_x, step) if floor else None,
            deviation_along=partial(solutions.deviation_along, mu=mu),
        )
    return answer


def _iterate_until_past_the_floor(
    method: KrylovMethod, problem: StandardProblem, task: Task
) -> StopReason:
    """The discrepancy principle, with pauses to see whether more steps would only fit noise."""
    pause = next_check(statistics.PLATEAU_STEPS)
    while True:
        reason = StopReason(iterate(method, task.target, min(pause, task.limit)))
        if reason is not StopReason.ITERATION_LIMIT or method.steps == task.limit:
            return reason
        if not _has_stalled(method, problem, task):
            pause += 1
            continue
        floor = _Floor.of(ProjectedSolutions(problem, method), task)
        # Correlated residuals may hide a signal that later steps would find.
        if floor and floor.overrules(reason) and floor.leaves_white_noise():
            return reason
        pause = next_check(pause)


def _has_stalled(method: KrylovMethod, problem: StandardProblem, task: Task) -> bool:
    """While the steps remove more than noise, they are above the floor, which saves finding it."""
    if task.stated_std is None or task.absolute_sigma or method.steps < 2:
        return False
    removed = 1 - (method.residual_norms[-1] / method.residual_norms[-3]) ** 2
    return removed * problem.freedom < statistics.STALLED


class _Floor:
    """The floor in the space that a Krylov method has built so far. It costs no product.

    `noise` is the estimate that comes with it, and `step` is the iterate that stands for it.
    """

    def __init__(self, solutions: ProjectedSolutions, task: Task, mu: float) -> None:
        self._solutions, self._method, self._task = solutions, solutions.method, task
        self._problem = solutions.problem
        self.noise = Likelihood(solutions, task).noise(mu)
        self.step = self._step_at(mu)

    @classmethod
    def of(cls, solutions: ProjectedSolutions, task: Task) -> "_Floor | None":
        """None if the steps so far do not show the noise."""
        if solutions.sees_nothing():
            return None
        mu = Likelihood(solutions, task).best_if_noisy(rough=True)
        return cls(solutions, task, mu) if mu else None

    def overrules(self, reason: StopReason) -> bool:
        """Whether to go back to the floor, if the iteration ends now for this reason."""
        method, floor = self._method, self.noise.floor
        steps_to_be_sure = statistics.PLATEAU_FACTOR * self.step + statistics.PLATEAU_STEPS
        if reason is StopReason.ITERATION_LIMIT and method.steps < steps_to_be_sure:
            return False
        met_target = reason is StopReason.DISCREPANCY
        if met_target and floor <= self._task.target:
            return False
        at_floor, below = self._x(self.step), self._x(method.steps)
        # If only the last step went below the floor, it stands unless it has upset x.
        only_last = met_target and method.residual_norms[-2] > floor
        if only_last and not statistics.differs_much(below, at_floor, self._problem):
            return False
        blown_up = statistics.has_blown_up(below, at_floor, self._problem)
        return blown_up or _is_roughly_right(self._task, self.noise)

    def leaves_white_noise(self) -> bool:
        return not statistics.correlation(self._method.residuals(self.step), self._problem)

    def cautious_x(self, last_step: int, correlation: float, estimate_size: bool) -> Array:
        """The floor always estimates the size of the noise."""
        mu = Likelihood(self._solutions, self._task, correlation).best(rough=True).mu
        return self._x(min(last_step, self._step_at(mu)))

    def _x(self, step: int) -> Array:
        method = self._method
        return self._problem.recover(method.A, *method.z(method.y(step)))

    def _step_at(self, mu: float) -> int:
        """Of the two iterates whose residuals enclose Tikhonov's, the one nearer to its solution.

        The later one takes in a whole direction of which Tikhonov may take only a trace. Where the
        singular values fall steeply, that one direction can ruin x.
        """
        residual, y = self._solutions.residual_norm(mu), self._solutions.y(mu)
        later = sum(earlier > residual for earlier in self._method.residual_norms[:-1])

        def distance(step: int) -> float:
            return norm(y - np.pad(self._method.y(step), (0, len(y) - step)))

        return min(later, max(later - 1, 0), key=distance)
