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

from nearreg._linalg import Array, Basis, stack_columns
from nearreg.solvers.stopping import Iteration
from nearreg.solvers.task import Solution, Task
from nearreg.standard_form import Operator, StandardProblem

# Coordinates in the Arnoldi vectors. For so few numbers, lists are faster than arrays.
Coordinates = list[float]


def rrgmres(problem: StandardProblem, task: Task) -> Solution:
    if problem.shape[0] != problem.shape[1]:
        raise ValueError(
            "RRGMRES cannot use a large sparse L with more rows than columns; use method='lsqr'"
        )
    if problem.samples < len(problem.b):
        raise ValueError(
            "RRGMRES cannot handle missing samples (inf in noise_std), because it builds x from "
            "vectors that are zero there; use method='tikhonov'"
        )
    A = problem.operator()
    V = Basis(len(problem.c))
    V.add(problem.c)
    Q: list[Coordinates] = []

    def recover(weights: Array) -> Array:
        steps = len(weights)
        y = stack_columns(Q[:steps], steps + 1).dot(weights)
        # After a breakdown the last coordinate belongs to no vector. With no step there is none.
        y = y[: len(V.rows) if steps else 0]
        return problem.recover(A, V.vector(y), y)

    return Iteration(problem, task, A, V, recover).run("rrgmres", _range_restricted_images(A, V, Q))


def _range_restricted_images(A: Operator, V: Basis, Q: list[Coordinates]) -> Iterator[Coordinates]:
    """Extend V by Arnoldi and Q by a column q, and yield the image Hq, until breakdown.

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
        Q.append(q)
        yield q_image


def _rotated(
    first: Coordinates, second: Coordinates, cos: float, sin: float
) -> tuple[Coordinates, Coordinates]:
    pairs = list(zip(first, second, strict=True))
    return [cos * a + sin * b for a, b in pairs], [cos * b - sin * a for a, b in pairs]
