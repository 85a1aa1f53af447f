"""Small operations on vectors, written so that a million entries cost no needless copy."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

Array = NDArray[np.float64]
EPS = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Map:
    """A linear map and its transpose. Either may return its argument, so do not write to it."""

    apply: Callable[[Array], Array]
    transpose: Callable[[Array], Array]


def norm(v: Array) -> float:
    """The Euclidean or Frobenius norm, also where the squares would overflow or underflow."""
    square = float(np.vdot(v, v))
    if 1e-280 < square < 1e280:
        return math.sqrt(square)
    return float(linalg.norm(v.ravel(), check_finite=False))


def allocate(count: int, length: int) -> Array:
    """Room for `count` vectors. That for four keeps long ones off the heap of the temporaries."""
    return np.empty((count and max(count, 4), length))[:count]


def combine(weights: Array, rows: Array, out: Array | None = None) -> Array:
    """weights @ rows. On long rows `dot` clears its output first, and `matmul` is slow for one."""
    if len(rows) > 1 and rows.shape[1] > 1000:
        return np.matmul(weights, rows, out=out)
    return weights.dot(rows) if out is None else weights.dot(rows, out=out)


def unit_vector(length: int, place: int = 0) -> Array:
    return np.eye(1, length, place)[0]


def stack_columns(columns: list[list[float]], height: int) -> Array:
    """The matrix with these columns, each filled up with zeros."""
    matrix = np.zeros((height, len(columns)))
    for j, column in enumerate(columns):
        matrix[: len(column), j] = column
    return matrix
