"""Tikhonov on a growing Krylov space.

With A V = U H and u₁ = c/‖c‖, the best z = V y solves the small problem
min ‖H y − ‖c‖ e₁‖² + μ‖y‖². That is solved again and again, with μ chosen anew, until y and μ have
settled.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nearreg._linalg import Basis, norm
from nearreg._operators import NoTransposeError
from nearreg._result import StopReason
from nearreg.nearness import project
from nearreg.solvers.choice import choose
from nearreg.solvers.krylov import LeastSquares, check_is_due, flexible_arnoldi, golub_kahan, record
from nearreg.solvers.routes import settling
from nearreg.solvers.routes.spectral import SpectralPath
from nearreg.solvers.routes.stochastic import agree, estimated_densities
from nearreg.solvers.spectrum import projected_spectrum
from nearreg.solvers.task import Task
from nearreg.standard_form import StandardProblem


class Projection:
    """Golub–Kahan or, for a square K that has no transpose, flexible Arnoldi.

    `grow` can be called again with a higher limit, and carries on where it stopped.
    """

    def __init__(self, problem: StandardProblem, task: Task) -> None:
        self._problem, self._task = problem, task
        self._A = problem.operator()
        self._U, self._V = Basis(problem.shape[0]), Basis(problem.shape[1])
        self._process = self._columns_of_h()
        self._has_transpose = True
        self._columns: list[list[float]] = []
        self._history = [norm(problem.c)]
        self._unpenalized = LeastSquares(self._history[0])
        self._test = settling.StoppingTest(problem, task, self._unpenalized, self._U)
        self._path = self._solve_small(growing=True)

    def _columns_of_h(self) -> Iterator[list[float]]:
        problem, A = self._problem, self._A
        try:
            yield from golub_kahan(A, problem.c, self._U, self._V)
        except NoTransposeError:
            # Arnoldi's directions would be zero at the missing samples.
            if not problem.K.shape[0] == problem.K.shape[1] == problem.samples:
                raise
            self._has_transpose = False
            self._test.tolerance = settling.ARNOLDI
            yield from flexible_arnoldi(A, self._U, self._V, A.precondition)

    def grow(self, limit: int) -> SpectralPath | None:
        """The path, if it settles within this many steps."""
        whole = limit >= min(self._problem.shape)
        while whole or len(self._columns) < limit:
            column = next(self._process, None)
            if column is None or (whole and len(self._columns) == limit):
                # The space has stopped growing, so it holds the solution for every μ.
                self._path = self._solve_small(growing=False)
                return self._path if self._sees_enough() else None
            self._columns.append(column)
            self._unpenalized.add(column, self._A.roundoff)
            steps = len(self._columns)
            record(self._history, self._history[-1])
            if check_is_due(steps, self._test.last_steps) or steps == limit:
                self._path = self._solve_small(growing=True)
                self._history[-1] = settling.residual_norm(self._path)
                if self._test.passes(self._path, steps) and self._sees_enough():
                    return self._path
        return None

    def last_resort(self) -> SpectralPath:
        """What there is when `grow` has failed, and no other route is open.

        If the singular values decay slowly, the projection's determinant and trace are too small,
        and its μ is wrong. With an estimate of them, z may turn out to have settled after all.
        """
        path, steps, task = self._path, len(self._columns), self._task
        spectrum = path.family
        could_help = settling.is_searching(path, task) or task.error_bars
        if spectrum and self._has_transpose and could_help:
            spectrum.density, upper = estimated_densities(self._problem, steps, spectrum.top)
            path = replace(path, choice=choose(spectrum, task), partial=True)
            settled = not spectrum.growing or self._test.passes_at_last(path, steps)
            if settled and agree(spectrum.density, upper, settling.least_mu(path, task)):
                return path
        return replace(path, choice=path.choice._replace(reason=StopReason.ITERATION_LIMIT))

    def _solve_small(self, growing: bool) -> SpectralPath:
        problem, A = self._problem, self._A
        spectrum = projected_spectrum(self._columns, A.roundoff, problem, growing)
        choice, earlier = choose(spectrum, self._task), tuple(self._history[:-1])
        return SpectralPath(problem, A, spectrum, choice, (self._U, self._V), earlier)

    def _sees_enough(self) -> bool:
        """Whether the singular values outside the space are too small to matter, where they could.

        For a Gaussian g across the space, ‖A g‖² estimates the sum of their squares. Over μ, that
        bounds what the trace and the log-determinant lack. It also finds repeated singular values,
        of which a Krylov space holds only one.
        """
        spectrum = self._path.family
        if spectrum is None or not settling.needs_whole_spectrum(self._path, self._task):
            return True
        V = self._V.rows[: len(self._columns)]
        g = np.random.default_rng(len(V)).standard_normal(size=(V.shape[1],))
        g = project(V.T, project(V.T, g))  # twice, because V is orthonormal only to 1e-9
        mu = settling.least_mu(self._path, self._task)
        lacking = (norm(self._problem.operator().matvec(g)) / spectrum.top) ** 2 / mu
        fitted = spectrum.density.fitted(mu)
        return lacking <= 1e-3 * (1 + min(fitted, spectrum.freedom - fitted))
