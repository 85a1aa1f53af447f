"""The design of the study beyond the paper: its solutions, and the best that any μ could do."""

from collections.abc import Iterator

import numpy as np

import nearreg
from lib.experiment import Array, Experiment
from lib.job import Job


def solutions(job: Job) -> Iterator[tuple[str, Experiment]]:
    """The job's problem with each of the four solutions in `design.SOLUTIONS`."""
    shifted = Experiment(job, job["problem"])
    u = (np.arange(len(shifted.x)) + 0.5) / len(shifted.x)
    yield "shifted", shifted
    yield "unshifted", Experiment(job, job["problem"], multiple=0)
    yield "steps", shifted.with_solution(np.select([u < 0.25, u < 0.55, u < 0.8], [0.5, 2, 0], 1))
    peaks = np.exp(-(((u - 0.35) / 0.04) ** 2)) + 0.5 * np.exp(-(((u - 0.7) / 0.02) ** 2))
    yield "peaks", shifted.with_solution(peaks)


class BestMu:
    """The least error of any Tikhonov solution, over ten values of μ a decade."""

    def __init__(self, K: Array, L: nearreg.Regularizer | str) -> None:
        self._form = form = nearreg.StandardForm(K, L)
        m, n = K.shape
        self.undamped = form.undamped.shape[1]
        self._zeros = np.zeros(n)
        self._U, sigma, Vt = np.linalg.svd(form.A @ np.eye(n), full_matrices=False)
        self._directions = np.array([form.recover(v, np.zeros(m)) for v in Vt])
        mu = sigma[0] ** 2 * np.logspace(-22, 4, 261)
        self._filters = sigma / np.add.outer(mu, sigma**2)

    def error(self, b: Array, exact: Array) -> float:
        offset = self._form.recover(self._zeros, b) - exact
        errors = (self._filters * (self._form.project(b) @ self._U)) @ self._directions + offset
        return float(np.linalg.norm(errors, axis=1).min() / np.linalg.norm(exact))
