"""Section 4: what Krylov methods for A z ≈ c share, and the discrepancy principle (4.3).

Each step adds one direction for z, orthogonal to the earlier ones. The images of these directions
under A are U H, where U has orthonormal columns and starts with c/‖c‖. So if z has the coordinates
y in the directions, then ‖A z − c‖ = ‖H y − ‖c‖ e₁‖, and the best y comes from a small problem.
"""

import logging
from abc import ABC, abstractmethod

from nearreg.core.arnoldi import Basis, LeastSquares
from nearreg.core.standard_form import Operator
from nearreg.core.vectors import Array, norm, stack_columns

_log = logging.getLogger("nearreg")


class KrylovMethod(ABC):
    """A method defines its next direction, and `name`.

    Attributes
    ----------
    V : the vectors to which A has been applied. Unless the method says otherwise, they are the
        directions.
    columns : those of H.
    residual_norms : ‖A z − c‖ for each iterate, from z = 0 on.
    """

    name: str

    def __init__(self, A: Operator, c: Array) -> None:
        self.A, self.U = A, Basis(len(c))
        self.U.add(c)
        self.V = self.U
        self.columns: list[list[float]] = []
        self.residual_norms = [norm(c)]
        self._small = LeastSquares(self.residual_norms[0])

    @abstractmethod
    def _next_column(self) -> list[float] | None:
        """Add a direction, and return its column of H. None if the space has stopped growing."""

    def in_v(self, y: Array) -> Array:
        """The coordinates in V of the z that has the coordinates y in the directions."""
        return y

    @property
    def steps(self) -> int:
        return len(self.residual_norms) - 1

    def extend(self) -> bool:
        """Add a direction if there is one. It counts as a step if its image is new, too."""
        column = self._next_column()
        if column is None:
            return False
        self.columns.append(column)
        if self._small.add(column, self.A.roundoff):
            self.residual_norms.append(self._small.residual)
            _log.debug("step %d, residual %.3e", self.steps, self._small.residual)
        return True

    def projected_matrix(self) -> Array:
        """H."""
        return stack_columns(self.columns, len(self.columns[-1]) if self.columns else 1)

    def y(self, step: int) -> Array:
        """The iterate of this step, as coordinates in the directions."""
        return self._small.solution(step)

    def z(self, y: Array) -> tuple[Array, Array]:
        """The z that has the coordinates y in the directions, and its coordinates in V."""
        coordinates = self.in_v(y)
        return self.V.vector(coordinates), coordinates

    def residuals(self, step: int) -> Array:
        """c − A z for the iterate of this step, which is also b − K x."""
        return self.U.vector(self._small.residuals(step))


def iterate(method: KrylovMethod, target: float, limit: int) -> str:
    """Take steps until ‖A z − c‖ ≤ `target`, which is η‖e‖ in (4.3). Return why they ended."""
    while method.residual_norms[-1] > target:
        if (steps := method.steps) >= limit:
            return "iteration_limit"
        if not method.extend() or method.steps == steps:
            return "breakdown"
    return "discrepancy"
