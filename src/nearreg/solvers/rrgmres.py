"""Section 4: range-restricted GMRES, stopped by the discrepancy principle.

Step k minimizes ‖A z − c‖ over span{Ac, …, Aᵏc}. Arnoldi from c gives A Vₖ = Vₖ₊₁ Hₖ, so with
Hₖ = Qₖ Rₖ that space has the orthonormal basis Vₖ₊₁ Qₖ, and A maps the basis to Vₖ₊₂ Hₖ₊₁ Qₖ.
Hence k steps cost k + 1 products, and the residual norm is that of a small problem.
(Neuman, Reichel and Sadok, Numerical Algorithms 59, 2012.)

The public entry is `nearreg.solve` with ``method="rrgmres"``.
"""

import math
import operator
from collections.abc import Iterator

from nearreg._linalg import Basis, norm, stack_columns
from nearreg._result import StopReason
from nearreg.solvers.krylov import LeastSquares, record, solution_in, stop_reason
from nearreg.solvers.task import Solution, Task
from nearreg.standard_form import Operator, StandardProblem

# Coordinates in the Arnoldi vectors. For so few numbers, lists are faster than arrays.
Coordinates = list[float]


def rrgmres(problem: StandardProblem, task: Task) -> Solution:
    """The first iterate with a residual of at most the target."""
    if problem.shape[0] != problem.shape[1]:
        raise ValueError(
            "RRGMRES cannot use a large sparse L with more rows than columns; use method='lsqr'"
        )
    A = problem.operator()
    V = Basis(len(problem.c))
    V.add(problem.c)
    history = [norm(problem.c)]
    small = LeastSquares(history[0])
    directions = _range_restricted_directions(A, V)
    Q: list[Coordinates] = []
    while not (reason := stop_reason(history, task.target, task.limit)):
        direction, image = next(directions, ([], []))
        if not direction or not small.add(image, A.roundoff):
            reason = StopReason.BREAKDOWN
            break
        Q.append(direction)
        record(history, small.residual)
    y = stack_columns(Q, len(Q) + 1).dot(small.solution())
    # After a breakdown the last coordinate belongs to no vector, and with no step there is none.
    y = y[: len(V.rows) if Q else 0]
    return solution_in(problem, A, V, y, "rrgmres", history, reason)


def _range_restricted_directions(
    A: Operator, V: Basis
) -> Iterator[tuple[Coordinates, Coordinates]]:
    """Extend V by Arnoldi, and yield each column q of Q with its image Hq, until breakdown.

    `spare` is the unit vector that completes Qₖ to a square orthogonal matrix. The next column h
    of H has two parts outside the range of Qₖ: one along `spare`, and one along the newest Arnoldi
    vector. A rotation of those two vectors turns the first into the direction of that remainder,
    which is the next q, and the second into the next `spare`. Their images rotate with them.
    """

    def arnoldi_step() -> Coordinates:
        product = A.matvec(V.rows[-1])
        return V.add(product, A.roundoff)

    h = arnoldi_step()
    spare, spare_image = [1.0], h
    while True:
        along_spare = math.fsum(map(operator.mul, spare, h))
        along_newest = h[-1]
        remainder = math.hypot(along_spare, along_newest)
        if remainder <= A.roundoff:
            return
        cos, sin = along_spare / remainder, along_newest / remainder
        newest = [0.0] * len(spare) + [1.0]
        # The image of the newest vector. In an invariant subspace there is none to compute.
        h = arnoldi_step() if along_newest else [0.0] * (len(h) + 1)
        q, spare = _rotated([*spare, 0.0], newest, cos, sin)
        q_image, spare_image = _rotated([*spare_image, 0.0], h, cos, sin)
        yield q, q_image


def _rotated(
    first: Coordinates, second: Coordinates, cos: float, sin: float
) -> tuple[Coordinates, Coordinates]:
    pairs = list(zip(first, second, strict=True))
    return [cos * a + sin * b for a, b in pairs], [cos * b - sin * a for a, b in pairs]
