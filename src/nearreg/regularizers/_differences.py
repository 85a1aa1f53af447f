"""The classical difference matrices L₁ and L₂, and their square forms L_{1,0} and L_{2,0}."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from nearreg.core import matrices, splittings
from nearreg.core.splittings import Splitting
from nearreg.core.vectors import Array, norm
from nearreg.regularizers._base import Base
from nearreg.regularizers._penalty import Penalty
from nearreg.regularizers._regularizer import Regularizer


class Difference(Regularizer):
    """The rows of L_{1,δ} or L̃₂ that hold a whole stencil, alone or padded with zero rows."""

    def __init__(self, base: Base, V: Array, padded: bool = False) -> None:
        n, order = V.shape
        super().__init__(base, V, n if padded else n - order)
        self._inner = matrices.inner_rows(n, order)

    @cached_property
    def _matrix(self) -> Any:
        if self.shape[0] < self.shape[1]:
            return self._base.matrix[np.flatnonzero(self._inner)]
        return sparse.diags_array(self._inner) @ self._base.matrix

    def _matmat(self, X: Array) -> Array:
        return self._matrix @ X

    def _rmatmat(self, X: Array) -> Array:
        return self._matrix.T @ X

    @cached_property
    def distance(self) -> float:
        return norm(self._base.matrix[np.flatnonzero(self._inner == 0)].data)

    def _split(self, transform: str) -> Splitting:
        # The pseudoinverse of the padded matrix serves both, and keeps the standard form square.
        return splittings.of_difference(self._inverse(), self.null_space)

    def _penalty(self, transform: str) -> Penalty:
        return Penalty.of(self._base.matrix[np.flatnonzero(self._inner)])
