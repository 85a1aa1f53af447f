"""LSQR with full reorthogonalization, stopped by the discrepancy principle.

Step k minimizes ‖A z − c‖ over span{Aᵀc, …, (AᵀA)ᵏ⁻¹Aᵀc}, and costs one product with A and one
with Aᵀ. (Paige and Saunders, ACM Transactions on Mathematical Software 8, 1982.)
"""

from nearreg._linalg import Basis
from nearreg.solvers.krylov import golub_kahan
from nearreg.solvers.stopping import Iteration
from nearreg.solvers.task import Solution, Task
from nearreg.standard_form import StandardProblem


def lsqr(problem: StandardProblem, task: Task) -> Solution:
    A = problem.operator()
    U, V = Basis(A.shape[0]), Basis(A.shape[1])
    iteration = Iteration(problem, task, A, U, lambda y: problem.recover(A, V.vector(y), y))
    return iteration.run("lsqr", golub_kahan(A, problem.c, U, V))
