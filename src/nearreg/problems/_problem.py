"""The form of a test problem, and the pieces that several of them are built from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator

from nearreg import _pickling as pickling
from nearreg import _validation as validation
from nearreg._linalg import each_vector
from nearreg.core.vectors import Array

Product = Callable[[Array], Array]
Kernel = Callable[[Array, Array], Array]

_BLOCK_ENTRIES = 2**20


@dataclass(frozen=True, eq=False)
class Problem:
    """A discretized test problem. Its exact data are ``K @ x``.

    Attributes
    ----------
    K : (n, n) array, or with ``dense=False`` a `LinearOperator`
    x : (n,) array
        The exact solution, without the constant that the paper adds to it.
    t : (n,) array
        The points at which x is sampled.

    See Also
    --------
    nearreg.add_noise : Noisy data for it.
    """

    K: Any
    x: Array
    t: Array

    def __reduce__(self) -> pickling.Call:
        return pickling.call_with_fields("problems.Problem", self)


def boxes(start: float, end: float, n: int) -> tuple[Array, float]:
    """The midpoints and the width of n equal boxes."""
    h = (end - start) / validation.integer("n", n, 4)
    return start + (np.arange(n) + 0.5) * h, h


class MatrixFree(LinearOperator):
    """The K of the problem `name` with ``dense=False``. A simulation has no `transposed`."""

    def __init__(self, name: str, n: int, product: Product, transposed: Product | None) -> None:
        super().__init__(np.dtype(float), (n, n))
        self._name, self._product, self._transposed = name, product, transposed

    def _matvec(self, v: Any) -> Array:
        return each_vector(self._product, validation.real_array("the vector", v), self.shape[1])

    def _rmatvec(self, u: Any) -> Array:
        if self._transposed is None:
            raise NotImplementedError(f"the operator of {self._name} has no transpose")
        return each_vector(self._transposed, validation.real_array("the vector", u), self.shape[0])

    def __reduce__(self) -> pickling.Call:
        return pickling.call(f"problems.{self._name}", self.shape[1], dense=False, attribute="K")


def sampled(
    name: str, kernel: Kernel, s: Array, t: Array, weights: Array | float, dense: bool
) -> Any:
    """K_ij = κ(s_i, t_j) · weight_j, or a product that evaluates κ anew, a block at a time."""
    if dense:
        return weights * kernel(s[:, None], t)
    lazy = _Sampled(kernel, s, t, weights)
    return MatrixFree(name, len(t), lazy.product, lazy.transposed)


@dataclass(frozen=True)
class _Sampled:
    kernel: Kernel
    s: Array
    t: Array
    weights: Array | float

    def _blocks(self, points: Array) -> list[Array]:
        n = len(points)
        return np.array_split(points[:, None], min(n, 1 + n * n // _BLOCK_ENTRIES))

    def product(self, v: Array) -> Array:
        v = self.weights * v
        return np.concatenate([self.kernel(s, self.t) @ v for s in self._blocks(self.s)])

    def transposed(self, u: Array) -> Array:
        parts = [self.kernel(self.s, t) @ u for t in self._blocks(self.t)]
        return self.weights * np.concatenate(parts)
