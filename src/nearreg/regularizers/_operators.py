"""A base matrix that comes with its inverse. Either may be an operator, without any entries."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from nearreg import _validation as validation
from nearreg._kernel import operators
from nearreg.core.vectors import EPS, Array, Map, norm
from nearreg.regularizers import _base

# The share by which a product may be off, as one that an iterative solver computes is.
_TOLERANCE = 1e-3
# What rounding may add to that, as a multiple of the condition number that a test vector shows.
_ROUNDING = 1e3 * EPS


@dataclass(frozen=True)
class Checked:
    """A user's square operator, with the `@` and `.T` of a matrix. Each product is checked."""

    name: str
    source: Any
    symmetric: bool = False
    transposed: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return tuple(self.source.shape)

    @property
    def T(self) -> Self:
        return self if self.symmetric else replace(self, transposed=not self.transposed)

    def __matmul__(self, X: Array) -> Array:
        if X.ndim == 2:
            return np.transpose([self @ column for column in X.T])
        # The operator may overwrite its argument, and may use its result again.
        product = np.array(self._product(np.array(X, dtype=float)))
        if operators.is_real_to_rounding(product):
            product = product.real
        name = f"a product with {self.name}"
        product = validation.real_array(name, product).ravel()
        validation.require_finite(name, product)
        if len(product) != len(X):
            raise ValueError(f"{name} has {len(product)} entries, but its shape is {self.shape}")
        return product

    def _product(self, v: Array) -> Any:
        if not self.transposed:
            return self.source.matvec(v)
        try:
            return operators.transposed_product(self.source, v)
        except operators.NoTransposeError:
            raise _MissingTransposeError(
                f"{self.name} is not symmetric and has no transpose (rmatvec), which this needs; "
                "give it one, or solve with method='rrgmres'"
            ) from None


class _MissingTransposeError(ValueError):
    """Of the base or its inverse. A solver must not take it for that of K, and try another way."""


def base(A: Any, inverse: Any) -> _base.Base:
    """From the results of `square`. A few products test that `inverse` undoes A."""
    A, inverse = _checked("A", A), _checked("inverse", inverse)
    if A.shape != inverse.shape:
        raise ValueError(f"inverse has shape {inverse.shape}, but A has shape {A.shape}")
    u, v = np.random.default_rng(0).standard_normal((2, A.shape[0]))
    Av = A @ v
    _require_inverse(A, inverse, v, gain=norm(Av) / norm(v))
    if _agree(u, Av, v, A @ u, 1e-6):
        A, inverse = (_as_symmetric(own) for own in (A, inverse))
    try:
        if not _agree(u, inverse @ v, v, inverse.T @ u, _TOLERANCE):
            raise ValueError("the rmatvec of inverse is not the transpose of its matvec")
    except _MissingTransposeError:
        pass  # the paper's solver needs none
    return _base.with_inverse(A, Map(inverse.__matmul__, inverse.T.__matmul__))


def square(name: str, value: Any) -> Any:
    """The user's operator, or a copy of the user's matrix."""
    if hasattr(value, "matvec"):
        value = operators.completed(value)
    elif callable(value):
        raise TypeError(f"{name} is a function; pass LinearOperator((n, n), {name}, dtype=float)")
    else:
        value = validation.matrix(name, value).copy()
        validation.require_finite(name, value)
    if len(value.shape) != 2 or value.shape[0] != value.shape[1]:
        raise ValueError(f"with inverse=, {name} must be square, but its shape is {value.shape}")
    return value


def _checked(name: str, value: Any) -> Any:
    return Checked(name, value) if hasattr(value, "matvec") else value


def _as_symmetric(matrix: Any) -> Any:
    return replace(matrix, symmetric=True) if isinstance(matrix, Checked) else matrix


def _require_inverse(A: Any, inverse: Any, v: Array, gain: float) -> None:
    """For white noise, and then for what the inverse makes of it, which lies where A is weak."""
    for _ in range(2):
        w = inverse @ v
        miss = norm(A @ w - v)
        # A singular base must not hide behind its rounding errors.
        if miss > min(_TOLERANCE * norm(v) + _ROUNDING * gain * norm(w), norm(v) / 10):
            raise ValueError(
                f"inverse does not undo A: A @ (inverse @ v) differs from v by "
                f"{miss / norm(v):.2g} times its norm; check the scale, the shift and the boundary "
                "conditions, and that A is nonsingular"
            )
        v = w / norm(w)


def _agree(u: Array, Bv: Array, v: Array, Cu: Array, tolerance: float) -> bool:
    """Whether uᵀBv = vᵀCu, which for Gaussian u and v shows that C is the transpose of B."""
    return bool(abs(u @ Bv - v @ Cu) <= tolerance * norm(Bv))
