"""The test of whether a projection has settled, so that more steps would not change its answer."""

import math

import numpy as np

from nearreg._linalg import Basis, norm
from nearreg._result import FAILURES, StopReason
from nearreg.solvers import diagnosis
from nearreg.solvers.krylov import LeastSquares
from nearreg.solvers.routes.spectral import SpectralPath
from nearreg.solvers.rules import RULES
from nearreg.solvers.task import Task
from nearreg.standard_form import StandardProblem

# The share of z below which the newest directions no longer matter. Arnoldi gains the last digits
# slowly. A rough z will do where μ rests on a random estimate, or is not the one returned.
GOLUB_KAHAN, ARNOLDI, _ROUGH = 1e-8, 1e-4, 1e-3
# The fraction by which a settled μ may still move between checks.
_SETTLED_MU = 2e-2


def needs_whole_spectrum(path: SpectralPath, task: Task) -> bool:
    by_rule = task.rule is not None and RULES[task.rule].whole_spectrum
    return by_rule or task.error_bars or path.choice.reason is StopReason.NOISE_FLOOR


def is_searching(path: SpectralPath, task: Task) -> bool:
    """Whether μ is the optimum of a criterion, of which later steps may show a better one."""
    if task.rule == "discrepancy":
        return needs_whole_spectrum(path, task)
    return task.rule is not None


def least_mu(path: SpectralPath, task: Task) -> float:
    """The smallest scaled μ that has to settle.

    A search is not over before it has seen the μ that fits all of the signal, the likeliest.
    """
    mu = path.choice.mu
    return min(mu, path.choice.likeliest or mu) if is_searching(path, task) else mu


def residual_norm(path: SpectralPath) -> float:
    if path.family is None or math.isinf(path.choice.mu):
        return norm(path.problem.c)
    return path.family.size * float(path.family.residual(np.array(path.choice.mu)))


class StoppingTest:
    """The projection has settled when nothing has moved at several checks in a row.

    `unpenalized` is the small problem without a penalty, whose residual is all that the space does
    not hold of c.
    """

    def __init__(
        self, problem: StandardProblem, task: Task, unpenalized: LeastSquares, U: Basis
    ) -> None:
        self.tolerance = GOLUB_KAHAN
        self.last_steps = 0
        self._problem, self._task, self._unpenalized, self._U = problem, task, unpenalized, U
        self._last_mu = task.mu
        self._last_leftover = unpenalized.residual
        self._quiet_checks = 0

    def passes(self, path: SpectralPath, steps: int) -> bool:
        top = path.family.top if path.family else 1.0
        mu = least_mu(path, self._task) * top * top if self._task.rule else self._task.mu
        searching = is_searching(path, self._task)
        quiet = (
            self._z_is_steady(path, self.last_steps, self.tolerance)
            and math.isclose(self._last_mu, mu, rel_tol=_SETTLED_MU)
            and (not searching or self._found_only_noise(steps))
        )
        self._quiet_checks = self._quiet_checks + 1 if quiet else 0
        self.last_steps = steps
        self._last_mu = mu
        self._last_leftover = self._unpenalized.residual
        if searching:
            return self._quiet_checks >= 4 and self._leaves_only_noise()
        return self._quiet_checks >= 2

    def passes_at_last(self, path: SpectralPath, steps: int) -> bool:
        """The same for a single look at the end: the last tenth of the steps has added little."""
        steady = self._z_is_steady(path, steps - 1 - steps // 10, _ROUGH)
        return steady and (not is_searching(path, self._task) or self._leaves_only_noise())

    def _z_is_steady(self, path: SpectralPath, since: int, tolerance: float) -> bool:
        if path.family is None or path.choice.reason in FAILURES:
            return False
        returned, deepest = (
            path.family.z(mu) for mu in (path.choice.mu, least_mu(path, self._task))
        )
        steady = norm(returned[since:]) < tolerance * norm(returned)
        return steady and norm(deepest[since:]) < _ROUGH * norm(deepest)

    def _found_only_noise(self, steps: int) -> bool:
        """Whether the new directions removed no more of the residual than noise would let them.

        Each removes about 1/(equations left) of pure noise. Ten times that, plus 1 %, is allowed.
        """
        equations_left = max(self._problem.freedom - self.last_steps, 1)
        by_chance = 0.01 + 10 * (steps - self.last_steps) / equations_left
        return self._unpenalized.residual >= (1 - by_chance) * self._last_leftover

    def _leaves_only_noise(self) -> bool:
        """A signal on a finer scale, such as the seasons beside a trend, shows as correlation."""
        leftover = self._unpenalized.residuals(len(self._unpenalized.columns), self._U)
        return not diagnosis.correlation(leftover, self._problem)
