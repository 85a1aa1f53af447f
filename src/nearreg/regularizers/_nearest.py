"""The nearest matrices L̃P and PL̃P of Section 2, and the two ways to split x for them."""

from functools import cached_property
from operator import methodcaller

import numpy as np

from nearreg.core import nearness, splittings
from nearreg.core.nearness import project
from nearreg.core.splittings import Splitting
from nearreg.core.vectors import Array, Map, norm
from nearreg.regularizers._base import Base
from nearreg.regularizers._operators import Checked
from nearreg.regularizers._penalty import Penalty
from nearreg.regularizers._regularizer import Regularizer


class Nearest(Regularizer):
    """L̃ P or P L̃ P. With no columns in V this is L̃ itself."""

    def __init__(self, base: Base, V: Array, symmetric: bool = False) -> None:
        super().__init__(base, V)
        self._symmetric = symmetric

    def _matmat(self, X: Array) -> Array:
        return nearness.nearest_product(self._base.matrix, self.null_space, self._symmetric, X)

    def _rmatmat(self, X: Array) -> Array:
        if self._symmetric:
            return self._matmat(X)
        return project(self.null_space, self._base.matrix.T @ X)

    @cached_property
    def distance(self) -> float:
        return nearness.distance(self._base.matrix, self.null_space, self._symmetric)

    def effective(self) -> Regularizer:
        if not self.null_space.size:
            return self
        used = RelativelyNearest(self._base, self._split("paper").N)
        return used._made_by((methodcaller("effective"), (self,)))

    def _split(self, transform: str) -> Splitting:
        V, inverse, n = self.null_space, self._inverse(), self.shape[1]
        if not V.size or transform == "paper":
            return splittings.of_nearest(inverse, V, self._symmetric)
        W = np.array([inverse.transpose(v) for v in V.T]).T  # L̃⁻ᵀV
        if self._symmetric:
            return Splitting(V, _symmetric_pseudoinverse(inverse, V, W), n)
        return Splitting(V, _one_sided_pseudoinverse(inverse, W), n)

    def _penalty(self, transform: str) -> Penalty | None:
        V, base = self.null_space, self._base.matrix
        if isinstance(base, Checked):
            return None
        if not V.size:
            return Penalty.of(base)
        if transform == "exact":
            return Penalty.of(base, W=V if self._symmetric else None, V=V)
        # The paper's transform forgives L̃N, and N is V or, for P L̃ P, V and L̃⁻¹V.
        forgiven = np.hstack([base @ V, V]) if self._symmetric else base @ V
        return Penalty.of(base, W=nearness.span(forgiven, 1e-10))


class RelativelyNearest(Nearest):
    """(I − WWᵀ) L̃, where W spans L̃V. The paper's transform of L̃P solves with just this matrix."""

    @cached_property
    def _forgiven(self) -> Array:
        return nearness.span(self._base.matrix @ self.null_space)

    @cached_property
    def distance(self) -> float:
        return norm(self._base.matrix.T @ self._forgiven)

    def _matmat(self, X: Array) -> Array:
        return project(self._forgiven, self._base.matrix @ X)

    def _rmatmat(self, X: Array) -> Array:
        return np.asarray(self._base.matrix.T @ project(self._forgiven, X))

    def _split(self, transform: str) -> Splitting:
        return super()._split("paper")

    def _penalty(self, transform: str) -> Penalty | None:
        return super()._penalty("paper")


def _one_sided_pseudoinverse(inverse: Map, W: Array) -> Map:
    """(L̃ P)† = L̃⁻¹ (I − UUᵀ), where U is an orthonormal basis of W = L̃⁻ᵀV."""
    U = np.asfortranarray(np.linalg.qr(W)[0])
    return Map(lambda z: inverse.apply(project(U, z)), lambda x: project(U, inverse.transpose(x)))


def _symmetric_pseudoinverse(inverse: Map, V: Array, W: Array) -> Map:
    """(P L̃ P)† = L̃⁻¹ − W (VᵀW)⁻¹ Wᵀ, where W = L̃⁻¹V."""
    U = np.linalg.qr(W)[0]
    if np.linalg.svd(V.T @ U, compute_uv=False)[-1] < 1e-12:
        raise ValueError(
            "L = P A P has a larger null space than V, because V.T @ inv(A) @ V is singular; "
            "pass L.toarray() as L"
        )
    oblique = np.asfortranarray(U @ np.linalg.inv(V.T @ U))

    def apply(z: Array) -> Array:
        y = inverse.apply(z)
        return y - oblique.dot(V.T.dot(y))

    return Map(apply, apply)
