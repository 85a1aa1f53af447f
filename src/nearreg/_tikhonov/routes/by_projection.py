"""The solutions within the space of a Krylov method.

With A V = U H and u₁ = c/‖c‖, the best z = V y solves the small problem
min ‖H y − ‖c‖ e₁‖² + μ‖y‖². So the SVD of H stands in for that of A.
"""

import numpy as np

from nearreg._linalg import unit_vector
from nearreg._standard_problem import StandardProblem
from nearreg._tikhonov.routes.by_svd import Decomposition, SvdSolutions
from nearreg.core.krylov import KrylovMethod
from nearreg.core.nearness import project
from nearreg.core.vectors import Array, norm, stack_columns

# z has settled roughly when the newest directions hold less than this share of it.
ROUGH = 1e-3


class ProjectedSolutions(SvdSolutions):
    """For the space as it is now. `growing` says that more steps would add to it."""

    route = "projection"

    def __init__(
        self, problem: StandardProblem, method: KrylovMethod, growing: bool = False
    ) -> None:
        H = stack_columns(method.columns, len(method.columns[-1]) if method.columns else 1)
        c = method.residual_norms[0] * unit_vector(len(H))
        super().__init__(problem, Decomposition(H, method.A, method.QtKMV, method.roundoff), c)
        self.method, self.growing = method, growing

    def _z(self, y: Array) -> Array:
        return self.method.V.vector(y)

    def _y(self, z: Array) -> Array:
        return self.method.V.rows[: self.svd.Vt.shape[1]] @ z

    def residuals(self, mu: float) -> Array:
        return self.method.U.vector(super().residuals(mu))

    def resolves(self, mu: float) -> bool:
        """Whether μ damps the weakest direction of the space, as it will all that follow."""
        return not self.growing or self.smallest < mu

    def settled(self, grid: Array) -> Array:
        if not self.growing:
            return grid
        along_newest = self._inverse(grid).dot(self.sigma * self.beta * self.svd.Vt[:, -1])
        moving = np.flatnonzero(abs(along_newest) > ROUGH * self.penalty(grid))
        # A search needs three points.
        return grid[min(moving.max(initial=0), len(grid) - 3) :]

    def unseen_squares(self) -> float:
        """The sum of the σ² outside the space, estimated by ‖A g‖² for a Gaussian g across it.

        This also finds repeated singular values, of which a Krylov space holds only one.
        """
        V = self.method.V.rows[: self.svd.Vt.shape[1]]
        g = np.random.default_rng(len(V)).standard_normal(size=(V.shape[1],))
        g = project(V.T, project(V.T, g))  # twice, because V is orthonormal only to 1e-9
        return (norm(self.problem.operator().matvec(g)) / self.top) ** 2

    def add_unseen_squares(self) -> None:
        """Share their sum out evenly, which gives the largest determinant that they can have."""
        count = max(self.problem.freedom - len(self.squares), 1)
        self.squares = np.append(self.squares, self.unseen_squares() / count)
        self.counts = np.append(self.counts, count)
