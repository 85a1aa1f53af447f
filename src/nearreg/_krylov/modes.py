"""Smooth modes: directions for z that depend only on L, and cost no product with Kᵀ.

x is taken to be smooth, so K is asked about the smoothest vectors first. The directions are

    zⱼ = S cⱼ, orthonormalized,    S = Mᵀ(I − NNᵀ),    cⱼ(i) = cos(πj(i + ½)/n),

and each costs one product with K. This is regularization by projection (Natterer, Numerische
Mathematik 28, 1977), with a space that the paper's M and N supply.
"""

import threading

import numpy as np

from nearreg._krylov.smoothed import smoother
from nearreg.core.arnoldi import Basis
from nearreg.core.nearness import project
from nearreg.core.standard_form import Operator
from nearreg.core.vectors import Array, norm

# A cosine or a direction of which less than this share is new is skipped.
_DEPENDENT = 1e-11


class Modes:
    """A V = U H for the directions so far. They serve every b, and threads may share them.

    `columns`, `QtKMV` and `roundoffs` are as in a `KrylovMethod`, with an entry for each direction.
    `ranks` says how many vectors U had after each.
    """

    def __init__(self, shape: tuple[int, int]) -> None:
        self.U, self.V = Basis(shape[0]), Basis(shape[1])
        self.columns: list[list[float]] = []
        self.QtKMV: list[Array] = []
        self.roundoffs: list[float] = []
        self.ranks: list[int] = []
        self._cosines, self._stretch = 0, 0.0
        self._lock = threading.Lock()

    def reach(self, count: int, A: Operator) -> bool:
        """Make sure of so many directions, by products with this A. False if there are fewer."""
        with self._lock:
            while len(self.columns) < count:
                # A product that has failed leaves its direction behind, for the next attempt.
                if len(self.V.rows) == len(self.columns) and not self._add_direction(A):
                    return False
                product = A.apply(self.V.rows[-1])
                self._stretch = max(self._stretch, product.stretch)
                self.roundoffs.append(A.roundoff(self._stretch))
                self.QtKMV.append(product.QtKMz)
                self.columns.append(self.U.add(product.image, self.roundoffs[-1]))
                self.ranks.append(len(self.U.rows))
            return True

    def _add_direction(self, A: Operator) -> bool:
        N = A.reduction.N
        n, undamped = N.shape
        while self._cosines < n and len(self.V.rows) < n - undamped:
            cosine = np.cos(np.pi * self._cosines / n * (np.arange(n) + 0.5))
            self._cosines += 1
            if norm(project(N, cosine)) > _DEPENDENT * norm(cosine):
                z = smoother(A).apply(cosine)
                if self.V.add(z, _DEPENDENT * norm(z))[-1]:
                    return True
        return False
