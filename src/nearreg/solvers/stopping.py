"""When LSQR and RRGMRES stop: by the discrepancy principle, and at the noise floor.

The floor is the residual norm of the likeliest Tikhonov solution in the Krylov space so far. An
iterate that goes below it is fitting noise. It comes from the small projected problem, and so costs
no product.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from nearreg._linalg import Array, Basis, norm
from nearreg._result import StopReason
from nearreg.solvers import diagnosis
from nearreg.solvers.krylov import LeastSquares, check_is_due, record
from nearreg.solvers.likelihood import Likelihood
from nearreg.solvers.spectrum import Spectrum, projected_spectrum
from nearreg.solvers.task import Noise, Solution, Task, WhiteNoiseCheck
from nearreg.standard_form import Operator, StandardProblem

# The floor is trusted once the steps have gone half as far again beyond it, and this many more.
_STEPS_BEYOND = 8


class _Floor(NamedTuple):
    noise: Noise
    step: int
    spectrum: Spectrum


class Iteration:
    """A method that minimizes the residual over a growing set of orthonormal directions.

    The method supplies the image under A of each new direction, as coordinates in U, whose first
    vector is c/‖c‖. Its `recover` takes coordinates in the directions to x.
    """

    def __init__(
        self,
        problem: StandardProblem,
        task: Task,
        A: Operator,
        U: Basis,
        recover: Callable[[Array], Array],
    ) -> None:
        self._problem, self._task, self._A, self._U, self._recover = problem, task, A, U, recover
        self._history = [norm(problem.c)]
        self._small = LeastSquares(self._history[0])

    def run(self, method: str, images: Iterator[list[float]]) -> Solution:
        reason = self._take_steps(images)
        kept = len(self._history) - 1
        heeds = self._task.heed_floor
        floor = self._floor() if heeds or self._has_stalled() else None
        if heeds and floor and self._floor_decides(floor, reason):
            kept, reason = floor.step, StopReason.NOISE_FLOOR
        check = None
        if heeds and floor:
            check = WhiteNoiseCheck(
                self._small.residuals(kept, self._U),
                lambda correlation: self._x(min(kept, self._cautious_step(floor, correlation))),
            )
        y = self._small.solution(kept)
        return Solution(
            method,
            self._recover(y),
            self._history[: kept + 1],
            reason,
            rounding=self._A.roundoff * norm(y),
            noise=floor.noise if floor else None,
            check=check,
        )

    def _take_steps(self, images: Iterator[list[float]]) -> StopReason:
        history, task = self._history, self._task
        last_checked = _STEPS_BEYOND
        while history[-1] > task.target:
            steps = len(history) - 1
            if task.heed_floor and check_is_due(steps, last_checked) and self._has_stalled():
                last_checked = steps
                if self._is_past_the_floor():
                    return StopReason.NOISE_FLOOR
            if steps >= task.limit:
                return StopReason.ITERATION_LIMIT
            image = next(images, None)
            if image is None or not self._small.add(image, self._A.roundoff):
                return StopReason.BREAKDOWN
            record(history, self._small.residual)
        return StopReason.DISCREPANCY

    def _x(self, step: int) -> Array:
        return self._recover(self._small.solution(step))

    def _floor(self) -> _Floor | None:
        spectrum = projected_spectrum(self._small.columns, self._A.roundoff, self._problem)
        if spectrum is None or spectrum.sees_nothing():
            return None
        likelihood = Likelihood(spectrum)
        mu = likelihood.best_if_noisy(rough=True)
        return _Floor(likelihood.noise(mu), self._step_at(spectrum, mu), spectrum) if mu else None

    def _step_at(self, spectrum: Spectrum, mu: float) -> int:
        """Of the two iterates whose residuals enclose Tikhonov's, the one nearer to its solution.

        The later one takes in a whole direction of which Tikhonov may take only a trace. Where the
        singular values fall steeply, that one direction can ruin x.
        """
        residual, y = spectrum.size * float(spectrum.residual(np.array(mu))), spectrum.z(mu)
        below = sum(earlier > residual for earlier in self._history[:-1])

        def distance(step: int) -> float:
            return norm(y - np.pad(self._small.solution(step), (0, len(y) - step)))

        return min(below, max(below - 1, 0), key=distance)

    def _cautious_step(self, floor: _Floor, correlation: float) -> int:
        mu = Likelihood(floor.spectrum, correlation).best(rough=True).mu
        return self._step_at(floor.spectrum, mu)

    def _floor_decides(self, floor: _Floor, reason: StopReason) -> bool:
        """Whether the iteration, which has ended for this reason, goes back to the floor."""
        steps = len(self._history) - 1
        # Unless the iteration has come to its own end, more steps might still find a signal.
        final = reason in (StopReason.DISCREPANCY, StopReason.BREAKDOWN)
        if not final and steps < 1.5 * floor.step + _STEPS_BEYOND:
            return False
        met_target = reason is StopReason.DISCREPANCY
        if met_target and floor.noise.floor <= self._task.target:
            return False
        at_floor, last = self._x(floor.step), self._x(steps)
        # If only the last step went below the floor, it stands unless it has upset x.
        only_last = met_target and self._history[-2] > floor.noise.floor
        if only_last and not diagnosis.differs_much(last, at_floor):
            return False
        return diagnosis.floor_overrules(floor.noise, self._problem, self._task, at_floor, last)

    def _is_past_the_floor(self) -> bool:
        """Correlated residuals may hide a signal that later steps would find, so then go on."""
        floor = self._floor()
        if floor is None or not self._floor_decides(floor, StopReason.NOISE_FLOOR):
            return False
        return not diagnosis.correlation(self._small.residuals(floor.step, self._U), self._problem)

    def _has_stalled(self) -> bool:
        """Whether the last two steps removed no more than they might have of pure noise.

        If they removed more, the iteration is not far below the floor, which saves looking for it.
        """
        if self._task.stated_noise is None or len(self._history) < 3:
            return False
        removed = 1 - (self._history[-1] / self._history[-3]) ** 2
        return removed * self._problem.freedom < 25
