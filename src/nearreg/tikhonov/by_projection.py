"""The solutions within the space of a Krylov method.

With A V = U H and u₁ = c/‖c‖, the best z = V y solves the small problem
min ‖H y − ‖c‖ e₁‖² + μ‖y‖². So the SVD of H stands in for that of A.
"""

import numpy as np
from numpy.typing import NDArray

from nearreg._linalg import Array, unit_vector
from nearreg.krylov.method import KrylovMethod
from nearreg.tikhonov.by_svd import Decomposition, SvdSolutions

# z has settled roughly when the newest directions hold less than this share of it.
ROUGH = 1e-3


def next_check(steps: int) -> int:
    """The SVD of H costs O(steps³), so it is made anew only after a tenth more steps."""
    return steps + steps // 10 + 1


class ProjectedSolutions(SvdSolutions):
    """For the space as it is now. `growing` says that more steps would add to it."""

    route = "projection"

    def __init__(self, method: KrylovMethod, growing: bool = False) -> None:
        H = method.projected_matrix()
        c = method.residual_norms[0] * unit_vector(len(H))
        super().__init__(method.problem, Decomposition(H, method.A), c)
        self.method, self.growing = method, growing

    def _z(self, y: Array) -> Array:
        return self.method.V.vector(y)

    def residuals(self, mu: float) -> Array:
        return self.method.U.vector(super().residuals(mu))

    def unsettled(self, mu: Array) -> NDArray[np.bool_]:
        if not self.growing:
            return super().unsettled(mu)
        along_newest = self._inverse(mu).dot(self.sigma * self.beta * self.svd.Vt[:, -1])
        return abs(along_newest) > ROUGH * self.penalty(mu)
