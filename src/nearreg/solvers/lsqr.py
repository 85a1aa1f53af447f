"""LSQR with full reorthogonalization, stopped by the discrepancy principle.

Step k minimizes ‖A z − c‖ over span{Aᵀc, …, (AᵀA)ᵏ⁻¹Aᵀc}, and costs one product with A and one
with Aᵀ. (Paige and Saunders, ACM Transactions on Mathematical Software 8, 1982.)
"""

from nearreg._linalg import Basis, norm
from nearreg._result import StopReason
from nearreg.solvers.krylov import LeastSquares, golub_kahan, record, solution_in, stop_reason
from nearreg.solvers.task import Solution, Task
from nearreg.standard_form import StandardProblem


def lsqr(problem: StandardProblem, task: Task) -> Solution:
    """The first iterate with a residual of at most the target."""
    A = problem.operator()
    V = Basis(A.shape[1])
    history = [norm(problem.c)]
    small = LeastSquares(history[0])
    columns = golub_kahan(A, problem.c, V)
    while not (reason := stop_reason(history, task.target, task.limit)):
        column = next(columns, None)
        if column is None or not small.add(column, A.roundoff):
            reason = StopReason.BREAKDOWN
            break
        record(history, small.residual)
    return solution_in(problem, A, V, small.solution(), "lsqr", history, reason)
