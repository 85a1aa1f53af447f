"""The second stage: the package on a case. Other solvers run in run_solver.py."""

import warnings
from typing import Any, NamedTuple

import numpy as np

import nearreg
from lib.cases import Case, relative
from lib.job import Row
from lib.kernels import Array

# What it says is counted in the tables, and would only flood the logs.
warnings.simplefilter("ignore", nearreg.ConvergenceWarning)
warnings.simplefilter("ignore", nearreg.NoiseWarning)


class Run(NamedTuple):
    """The package on a case, for experiments on its options, its verdicts and its error bars."""

    case: Case
    result: nearreg.Result
    warnings: list[str]

    @property
    def error(self) -> float:
        return relative(self.result.x, self.case.x)

    @property
    def products(self) -> int:
        """Without those that all cases of its `Solver` share."""
        return self.result.matvecs - self.result.setup_matvecs

    def row(self, **more: Any) -> Row:
        outcome = {"error": self.error, "converged": int(self.result.converged)}
        return self.case.labels | outcome | {"covered": covered(self.result, self.case.x)} | more


def of_package(solver: nearreg.Solver, case: Case, **options: Any) -> Run:
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = solver.solve(case.b, **options)
    return Run(case, result, [str(warning.message) for warning in caught or []])


def covered(result: nearreg.Result, x: Array) -> float | str:
    """The share of x that lies within the 95% band, if there is one."""
    return "" if result.x_std is None else float(np.mean(abs(result.x - x) <= 1.96 * result.x_std))


def differences_beside(edge: int, n: int, order: int) -> Array:
    """A rival that knows of a jump just before the entry `edge`: no difference crosses it."""
    return np.delete(np.diff(np.eye(n), order, axis=0), edge - 1 - np.arange(order), axis=0)


class BestMu:
    """A yardstick: the least error of any Tikhonov solution, over ten values of μ a decade."""

    def __init__(self, K: Array, L: nearreg.Regularizer | str) -> None:
        self._form = form = nearreg.StandardForm(K, L)
        m, n = K.shape
        self.undamped = form.undamped.shape[1]
        self._zeros = np.zeros(n)
        self._U, sigma, Vt = np.linalg.svd(form.A @ np.eye(n), full_matrices=False)
        self._directions = np.array([form.recover(v, np.zeros(m)) for v in Vt])
        mu = sigma[0] ** 2 * np.logspace(-22, 4, 261)
        self._filters = sigma / np.add.outer(mu, sigma**2)

    def error(self, case: Case) -> float:
        offset = self._form.recover(self._zeros, case.b) - case.x
        along = self._filters * (self._form.project(case.b) @ self._U)
        errors = np.linalg.norm(along @ self._directions + offset, axis=1)
        return float(errors.min() / np.linalg.norm(case.x))
