"""Tikhonov by the SVD of A, which is formed column by column and then serves every later b."""

from nearreg._linalg import columns_of
from nearreg.solvers.choice import choose
from nearreg.solvers.routes import work
from nearreg.solvers.routes.spectral import SpectralPath
from nearreg.solvers.spectrum import Decomposition, spectrum_of
from nearreg.solvers.task import Task
from nearreg.standard_form import StandardProblem

# With its factors and their workspace, an A of this many entries takes about 3 GiB.
_MOST_ENTRIES = 50_000_000


def offer(problem: StandardProblem, task: Task, rival: float) -> work.Offer | None:
    m, n = problem.shape
    if "svd" in problem.reduction.memo:
        return work.Offer(0.0, lambda: _solve(problem, task))
    # A limit on the steps is also a limit on the products with an operator.
    if m * n > _MOST_ENTRIES or (not problem.K.explicit and task.max_iterations is not None):
        return None
    return work.Offer(n * work.product(problem) + work.svd(m, n), lambda: _solve(problem, task))


def _solve(problem: StandardProblem, task: Task) -> SpectralPath:
    memo = problem.reduction.memo
    if "svd" not in memo:
        A = problem.operator()
        matrix = columns_of(A.matvec, A.shape[1])
        memo["svd"] = A, Decomposition(matrix, A.roundoff)
    A, decomposition = memo["svd"]
    spectrum = spectrum_of(decomposition, problem.c, problem)
    return SpectralPath(problem, A, spectrum, choose(spectrum, task))
