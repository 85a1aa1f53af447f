"""Smooth modes: directions for z that depend only on L, and cost no product with Kᵀ.

x is taken to be smooth, so K is asked about the smoothest vectors first. The directions are

    zⱼ = S cⱼ, orthonormalized,    S = Mᵀ(I − NNᵀ),    cⱼ(i) = cos(πj(i + ½)/n),

and each costs one product with K. This is regularization by projection (Natterer, Numerische
Mathematik 28, 1977), with a space that the paper's M and N supply.
"""

import threading
from typing import NamedTuple

import numpy as np

from nearreg._krylov.smoothed import smoother
from nearreg.core.arnoldi import Basis
from nearreg.core.nearness import project
from nearreg.core.standard_form import Operator
from nearreg.core.vectors import Array, norm

# A cosine or a direction of which less than this share is new is skipped.
_DEPENDENT = 1e-11


class Step(NamedTuple):
    """What one direction has added, and the state after it.

    `column`, `QtKMv` and `roundoff` are as in a `KrylovMethod`. `rank` is the number of vectors in
    U, and `cosines` the number that have been used up.
    """

    column: list[float]
    QtKMv: Array
    roundoff: float
    rank: int
    cosines: int
    stretch: float
    gain: float


_START = Step([], np.empty(0), 0.0, 0, 0, 0.0, 0.0)


class Modes:
    """A V = U H for the directions so far. They serve every b, and threads may share them.

    A direction counts only once it stands in `steps`, so an interruption leaves no half of one.
    """

    def __init__(self, shape: tuple[int, int]) -> None:
        self.U, self.V = Basis(shape[0]), Basis(shape[1])
        self.steps: list[Step] = []
        self._lock = threading.Lock()

    def reach(self, count: int, A: Operator) -> bool:
        """Make sure of so many directions, by products with this A. False if there are fewer."""
        with self._lock:
            while len(self.steps) < count:
                last = self.steps[-1] if self.steps else _START
                self.U.rows, self.V.rows = self.U.rows[: last.rank], self.V.rows[: len(self.steps)]
                if not (cosines := self._add_direction(A, last.cosines)):
                    return False
                image, QtKMv, stretch = A.apply(self.V.rows[-1])
                roundoff = A.roundoff(stretch := max(stretch, last.stretch))
                column = self.U.add(image, roundoff)
                self.steps.append(
                    Step(column, QtKMv, roundoff, len(self.U.rows), cosines, stretch, A.K.gain)
                )
            A.K.raise_gain(self.steps[count - 1].gain)
            return True

    def _add_direction(self, A: Operator, first: int) -> int | None:
        """From the first cosine that gives one. Return the number of cosines that are used up."""
        N = A.reduction.N
        n, undamped = N.shape
        for j in range(first, n) if len(self.V.rows) < n - undamped else ():
            cosine = np.cos(np.pi * j / n * (np.arange(n) + 0.5))
            if norm(project(N, cosine)) > _DEPENDENT * norm(cosine):
                z = smoother(A).apply(cosine)
                if self.V.add(z, _DEPENDENT * norm(z))[-1]:
                    return j + 1
        return None
