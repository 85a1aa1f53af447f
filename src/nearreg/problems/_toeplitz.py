"""A Toeplitz matrix, or its product by the FFT."""

import math
from typing import Any

import numpy as np
from scipy import linalg

from nearreg.core.vectors import Array
from nearreg.problems._problem import MatrixFree


def toeplitz(name: str, column: Array, row: Array, dense: bool) -> Any:
    """The K of the problem `name`."""
    if dense:
        return linalg.toeplitz(column, row)
    circulant = _Circulant(column, row)
    return MatrixFree(name, len(column), circulant.product, circulant.transposed)


class _Circulant:
    """A circulant of order n + w holds a Toeplitz matrix of bandwidth w.

    So a narrow kernel needs much less than the usual 2n. SciPy's FFT is imported only where it is
    used, because that is slow and dense problems do without it.
    """

    def __init__(self, column: Array, row: Array) -> None:
        from scipy import fft

        self._n = len(column)
        width = int(np.flatnonzero((column != 0) | (row != 0))[-1])
        self._length = length = fft.next_fast_len(self._n + width, real=True)
        # One step of Cooley–Tukey turns the long FFT into two batches of short ones, which stay in
        # the cache. The spectrum comes out permuted, which does not matter to a convolution.
        # The benchmark `overhead` shows what that saves.
        self._height = height = max(d for d in range(1, math.isqrt(length) + 1) if length % d == 0)
        angles = np.outer(np.arange(height // 2 + 1), np.arange(length // height))
        self._twiddle = np.exp(angles * (-2j * math.pi / length))
        self._untwiddle = self._twiddle.conj()
        gap = np.zeros(length - 2 * width - 1)
        symbol = self._transform(np.concatenate([column[: width + 1], gap, row[width:0:-1]]))
        self._symbol = symbol.real.copy() if np.array_equal(column, row) else symbol
        self._conjugate = self._symbol.conj()

    def product(self, v: Array) -> Array:
        return self._convolve(v, self._symbol)

    def transposed(self, u: Array) -> Array:
        return self._convolve(u, self._conjugate)

    def _transform(self, v: Array) -> Any:
        from scipy import fft

        padded = np.empty(self._length)
        padded[: len(v)], padded[len(v) :] = v, 0
        spectrum = fft.rfft(padded.reshape(self._height, -1), axis=0)
        spectrum *= self._twiddle
        return fft.fft(spectrum, overwrite_x=True)

    def _convolve(self, v: Array, symbol: Any) -> Array:
        from scipy import fft

        spectrum = self._transform(v)
        spectrum *= symbol
        spectrum = fft.ifft(spectrum, overwrite_x=True)
        spectrum *= self._untwiddle
        return fft.irfft(spectrum, self._height, axis=0).ravel()[: self._n]
