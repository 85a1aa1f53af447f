"""The penalty that a standard form really carries, written with a sparse matrix."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import sparse

from nearreg.core.nearness import project
from nearreg.core.vectors import Array


@dataclass(frozen=True)
class Penalty:
    """‖B x‖ with B = (I − WWᵀ) S (I − VVᵀ): a CSR matrix S, and changes of low rank around it.

    W and V have orthonormal columns, or none.
    """

    S: Any
    W: Array
    V: Array

    @classmethod
    def of(cls, S: Any, W: Array | None = None, V: Array | None = None) -> Self:
        S = sparse.csr_array(S)
        if W is not None:
            untouched = np.abs(W).max(axis=1, initial=0) < 1e-12
            if np.count_nonzero(~untouched) == W.shape[1]:
                # W spans unit vectors, so I − WWᵀ only deletes rows, as for L1d_P1 and L2t_P2.
                S, W = S[np.flatnonzero(untouched)], None
        p, n = S.shape
        return cls(S, np.empty((p, 0)) if W is None else W, np.empty((n, 0)) if V is None else V)

    def apply(self, x: Array) -> Array:
        return _without(self.W, self.S @ _without(self.V, x))

    def transpose(self, u: Array) -> Array:
        return _without(self.V, self.S.T @ _without(self.W, u))


def _without(basis: Array, x: Array) -> Array:
    return project(basis, x) if basis.size else x
