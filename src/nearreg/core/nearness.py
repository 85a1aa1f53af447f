"""Section 2: the nearest matrix with a prescribed null space, in the Frobenius norm.

With orthonormal columns in V and P = I − VVᵀ, the nearest matrix to A that annihilates V is A P
(Corollary 2.2, (2.2)). For symmetric A the nearest symmetric one is P A P (Corollary 2.6, (2.6)).
"""

import math
from typing import Any

import numpy as np

from nearreg.core.vectors import Array, norm

_DEPENDENT = 1e-13


def span(X: Array, tolerance: float = _DEPENDENT) -> Array:
    """An orthonormal basis of the range of X, judged after scaling each column."""
    largest = np.abs(X).max(axis=0)
    U, sigma, _ = np.linalg.svd(X / np.where(largest > 0, largest, 1), full_matrices=False)
    return np.asfortranarray(U[:, sigma > tolerance * sigma[0]])


def project(V: Array, x: Array) -> Array:
    """P x, for a vector or for the columns of a matrix."""
    return x - V.dot(V.T.dot(x))


def nearest_product(A: Any, V: Array, symmetric: bool, x: Array) -> Array:
    """A P x, or P A P x."""
    y = A @ project(V, x)
    return project(V, y) if symmetric else y


def distance(A: Any, V: Array, symmetric: bool) -> float:
    """‖A − AP‖ or ‖A − PAP‖, from ℓ products with A.

    A − PAP = A VVᵀ + VVᵀ A P is a sum of orthogonal terms, so no squares are subtracted.
    """
    AV = A @ V
    return math.hypot(norm(AV), norm(project(V, AV))) if symmetric else norm(AV)
