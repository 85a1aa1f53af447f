"""A user's own L, about which nothing is known: find its null space N and its pseudoinverse M.

The rows of such an L can differ in size by many powers of ten, as on a logarithmic grid. Scaling
them changes no null space, so the rank is always judged with rows of size 1. M is still that of
the unscaled L.
"""

from typing import Any

import numpy as np
from scipy import linalg, sparse

from nearreg._linalg import row_sizes
from nearreg.core.splittings import Splitting
from nearreg.core.vectors import EPS, Array, Map
from nearreg.regularizers import _own_sparse
from nearreg.regularizers._base import Base
from nearreg.regularizers._factor import row_scales

# Up to this many columns a singular L is decomposed as an array, even if it is sparse.
_DENSE_COLUMNS = 500


def split(L: Base) -> Splitting:
    n = L.shape[1]
    if L.inverse is not None:
        return Splitting(np.empty((n, 0)), L.inverse, n)
    padded = _padded(sparse.csr_array(L.matrix))
    if not padded.count_nonzero():
        raise ValueError("L is zero, so it regularizes nothing")
    if sparse.issparse(L.matrix) and n > _DENSE_COLUMNS:
        return _own_sparse.split(padded)
    return _split_dense(padded.toarray())


def _padded(L: Any) -> Any:
    """A wide L with zero rows added, half of them on top, as L_{1,0} and L_{2,0} have them.

    That keeps the standard form square for RRGMRES.
    """
    p, n = L.shape
    if p >= n:
        return L
    top, bottom = (n - p) // 2, (n - p + 1) // 2
    return sparse.vstack([sparse.csr_array((top, n)), L, sparse.csr_array((bottom, n))], "csr")


def _split_dense(L: Array) -> Splitting:
    """The SVD parts the null space from the rest, Z. Then L† = Z (L Z)†, which comes from QR."""
    p, n = L.shape
    scales = row_scales(L)
    _, sigma, Vt = np.linalg.svd(scales[:, None] * L, full_matrices=False)
    damped = sigma > p * EPS * sigma[0]
    N, Z = Vt[~damped].T, Vt[damped].T

    # With the largest rows first and with pivoting, QR is accurate in every row, however small.
    largest_first = np.argsort(-row_sizes(L), kind="stable")
    without_negligible_rows = L * (scales > 0)[:, None]
    LZ = without_negligible_rows[largest_first] @ Z
    Q, R, pivots = linalg.qr(LZ, mode="economic", pivoting=True)
    Z_over_R = linalg.solve_triangular(R, Z[:, pivots].T, trans="T").T

    if p == n:
        M = Z_over_R @ Q[np.argsort(largest_first)].T
    else:
        # A tall L gives way to the square (LᵀL)^½, which defines the same penalty. Its
        # pseudoinverse is the symmetric factor in the polar decomposition of Z R⁻¹.
        U, _, Wt = np.linalg.svd(Z_over_R, full_matrices=False)
        M = Z_over_R @ (U @ Wt).T
    return Splitting(N, Map(M.dot, M.T.dot), n)
