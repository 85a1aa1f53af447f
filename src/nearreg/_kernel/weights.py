"""The map that makes the noise white: weights on the rows, and a Cholesky factor after them."""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from nearreg._linalg import Band
from nearreg.core.vectors import EPS, Array

# Correlations above and below the diagonal may differ by this much, as in single precision.
_ASYMMETRY = 1e-5


class Weights:
    """Row i is multiplied by `scale[i]`, which is 1/σ, and 0 for a missing sample.

    With a covariance, the `observed` samples then have the sparse `correlation` matrix, and are
    multiplied by the inverse of its Cholesky factor. That is stored as a band, so a banded
    covariance costs time and memory in proportion to m.
    """

    def __init__(self, scale: Array, covariance: Any = None) -> None:
        self.scale, self.observed = scale, np.flatnonzero(scale)
        self.correlation = None
        if covariance is None:
            return
        self.given_entries = covariance.nnz
        deviations, self.correlation = _standardized(covariance[self.observed][:, self.observed])
        self.scale = np.zeros(len(scale))
        self.scale[self.observed] = 1 / deviations
        band = Band.of(self.correlation)
        self._rows = self.observed[band.order]
        self._factor = _band_cholesky(band.stored(self.correlation))

    @property
    def entries(self) -> int:
        """Those of the Cholesky factor, which each product has to go through."""
        return 0 if self.correlation is None else self._factor.size

    def apply(self, v: Array) -> Array:
        """For a vector, or for each column of a matrix."""
        return self._decorrelated((self.scale * v.T).T, "N")

    def transpose(self, u: Array) -> Array:
        return (self.scale * self._decorrelated(u, "T").T).T

    def _decorrelated(self, v: Array, transposed: str) -> Array:
        if self.correlation is None:
            return v
        result = np.zeros(v.shape)
        result[self._rows] = lapack.dtbtrs(self._factor, v[self._rows], "L", transposed)[0]
        return result


def same(first: Weights | None, second: Weights | None) -> bool:
    if first is None or second is None:
        return first is second
    if not np.array_equal(first.scale, second.scale):
        return False
    if first.correlation is None or second.correlation is None:
        return first.correlation is second.correlation
    return not (first.correlation != second.correlation).nnz


def _standardized(C: Any) -> tuple[Array, Any]:
    """The deviations and the correlation matrix."""
    if not np.isfinite(C.data).all():
        raise ValueError("noise_covariance contains NaN or infinity")
    variances = C.diagonal()
    if variances.min() <= 0:
        raise ValueError(
            f"noise_covariance is not positive definite: its diagonal holds {variances.min():g}"
        )
    R, inverse = C.copy(), variances**-0.5
    R.data *= inverse.repeat(np.diff(R.indptr)) * inverse[R.indices]
    # Far below rounding a correlation changes nothing, and without such tails R may be a band.
    R.data[abs(R.data) < EPS**2] = 0.0
    R.eliminate_zeros()
    mirror = R.T.tocsr()
    if (gap := abs(R - mirror).max()) > _ASYMMETRY:
        raise ValueError(
            f"noise_covariance is not symmetric: a correlation differs from its mirror image by "
            f"{gap:.2g}; pass the whole matrix, and not a triangle or a factor of it"
        )
    return np.sqrt(variances), (R + mirror) / 2


def _band_cholesky(band: Array) -> Array:
    factor, failed = lapack.dpbtrf(band, lower=True, overwrite_ab=True)
    # A pivot at the level of rounding belongs to a singular matrix.
    if failed or factor[0].min() ** 2 <= 10 * len(band) * EPS:
        raise ValueError(
            "noise_covariance is not positive definite: it gives some combination of the samples "
            "a variance of zero or less; if it is an estimate, add a little to its diagonal"
        )
    return factor
