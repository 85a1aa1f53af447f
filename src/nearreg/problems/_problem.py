"""The form of a test problem, and the pieces that several of them are built from."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator

from nearreg import _checks
from nearreg._linalg import Array

Product = Callable[[Array], Array]

_BLOCK_ENTRIES = 2**20


@dataclass(frozen=True, eq=False)
class Problem:
    """K, the exact solution x without any shift, and the points t at which x is sampled.

    K is an (n, n) array, or with ``dense=False`` a `LinearOperator` that needs O(n) memory.
    """

    K: Any
    x: Array
    t: Array


def boxes(start: float, end: float, n: int) -> tuple[Array, float]:
    """The midpoints and the width of n equal boxes."""
    h = (end - start) / _checks.integer("n", n, 4)
    return start + (np.arange(n) + 0.5) * h, h


def operator(n: int, product: Product, transposed: Product) -> LinearOperator:
    def checked(function: Product) -> Product:
        return lambda v: function(_checks.real_array("the vector", v).ravel())

    return LinearOperator((n, n), checked(product), checked(transposed), dtype=float)


def sampled(
    kernel: Callable[[Array, Array], Array], s: Array, t: Array, weights: Array | float, dense: bool
) -> Any:
    """K_ij = κ(s_i, t_j) · weight_j, or a product that evaluates κ anew, a block at a time."""
    if dense:
        return weights * kernel(s[:, None], t)
    n = len(t)
    blocks = np.array_split(np.arange(n)[:, None], min(n, 1 + n * n // _BLOCK_ENTRIES))
    return operator(
        n,
        lambda v: np.concatenate([kernel(s[block], t) @ (weights * v) for block in blocks]),
        lambda u: weights * np.concatenate([kernel(s, t[block]) @ u for block in blocks]),
    )


def toeplitz(column: Array, row: Array, dense: bool) -> Any:
    """A Toeplitz matrix, or its product by the FFT.

    A circulant of order n + w holds a Toeplitz matrix of bandwidth w, so a narrow kernel needs
    much less than the usual 2n.
    """
    if dense:
        return linalg.toeplitz(column, row)
    from scipy import fft  # slow to import, and dense problems do without it

    n = len(column)
    width = int(np.flatnonzero((column != 0) | (row != 0))[-1])
    length = fft.next_fast_len(n + width, real=True)
    # One step of Cooley–Tukey turns the long FFT into two batches of short ones, which stay in the
    # cache. The spectrum comes out permuted, which does not matter to a convolution.
    height = max(d for d in range(1, math.isqrt(length) + 1) if length % d == 0)
    angles = np.outer(np.arange(height // 2 + 1), np.arange(length // height))
    twiddle = np.exp(angles * (-2j * math.pi / length))
    untwiddle = twiddle.conj()

    def transform(v: Array) -> Any:
        padded = np.empty(length)
        padded[: len(v)], padded[len(v) :] = v, 0
        spectrum = fft.rfft(padded.reshape(height, -1), axis=0)
        spectrum *= twiddle
        return fft.fft(spectrum, overwrite_x=True)

    def convolve(v: Array, factor: Any) -> Array:
        spectrum = transform(v)
        spectrum *= factor
        spectrum = fft.ifft(spectrum, overwrite_x=True)
        spectrum *= untwiddle
        return fft.irfft(spectrum, height, axis=0).ravel()[:n]

    gap = np.zeros(length - 2 * width - 1)
    symbol = transform(np.concatenate([column[: width + 1], gap, row[width:0:-1]]))
    if np.array_equal(column, row):
        symbol = symbol.real.copy()
    conjugate = symbol.conj()
    return operator(n, lambda v: convolve(v, symbol), lambda u: convolve(u, conjugate))
